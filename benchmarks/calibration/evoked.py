"""What `evoked` decides about one recording and about a group, on real EEG with events at random times."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from benchmarks.calibration import eeg
from benchmarks.calibration.design import PAPER, Line, Outcomes, Study, outcomes_of
from hypnoflow.core.notes import Adapter
from hypnoflow.core.seeds import generator
from hypnoflow.dsp.filters import butterworth
from hypnoflow.evoked.findings import inference
from hypnoflow.evoked.findings.paper import only_real_fits
from hypnoflow.evoked.measures.complexity import count_response, count_shams, score_pcist
from hypnoflow.evoked.measures.preprocessing import clean_trials
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.recording import measure_recording
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.paper import PAPER as PAPER_PROCEDURE
from hypnoflow.evoked.plan.pcist_settings import PcistSettings
from hypnoflow.evoked.plan.result_columns import RESPONSE_TESTS, measure_columns
from hypnoflow.evoked.plan.selection import Selection
from hypnoflow.evoked.plan.settings import EvokedSettings, FeatureSettings, PreprocessSettings
from hypnoflow.evoked.plan.trials import plan_trials
from hypnoflow.group.contrasts import run_contrasts
from hypnoflow.group.ranking import compare_with_zero
from hypnoflow.group.regressions import Regressions
from hypnoflow.io.signal import Signal
from hypnoflow.study.contrasts import Contrast

_N_CHANNELS, _N_TRIALS, _N_SUBJECTS = 10, 40, 6
# The paper's rats under propofol, in its series of intensities, and with a degree.
_N_PAIRED, _N_IN_SERIES, _N_WITH_DEGREE = 9, 5, 11
Response = Literal["none", "planted", "real"]
_CUT = {"epoch": (-2, 2), "artifact_window": None}
# The paper's masks test each frequency alone, so their error rates need all of its frequencies.
_BY_PAPER = EvokedSettings.model_validate(
    {**PAPER_PROCEDURE.settings, **_CUT, "wavelets": {"bands": {}}, "pcist": {"sliding": None}}
)
_SETTINGS = FeatureSettings.model_validate(
    {
        "wavelets": {"step_hz": 3, "frequencies": (2, 38), "n_surrogates": 199},
        "pcist": {"sliding": None, "n_shams": 99},
        "field": {"local": ["0", "1", "2"]},
        "peaks": {"late": {"window": (0.15, 0.3)}},
    }
)
_TMS = PcistSettings(baseline=(-0.4, -0.05), response=(0, 0.3), min_snr=1.1, sliding=None, n_shams=99)
_CONTROLS = {
    "pcist": "PCIst",
    "early_rms_uv": "early response",
    "slow_peak_uv": "slow peak",
    "hf_change_db": "HF change",
    "itpc_peak": "peak ITPC",
    "degree_late": "degree",
    "gmfp_uv": "global field power",
    "lmfp_uv": "local field power",
    "peak_late_gmfp_uv": "peak of the global field",
    "peak_late_uv": "peak of the local mean",
}
_OF_CHANNELS = {
    "degree_late": ("share of pairs connected", 0.025),
    "off_share": ("share of channels with an OFF period", 0.05),
    "late_hf_share": ("share with a late HF rise", 0.05),
    "itpc_drop_s": ("share with a drop time", 0.01),
}
_WITH_TMS = {"PCIst, TMS settings": slice(None), "PCIst, TMS settings, 10 trials": slice(10)}
_AGAINST_BASELINE = {"hf_power_db": "HF power against baseline", "slow_rms_uv": "slow RMS against baseline"}
_LOWEST_BAND = "alpha power against baseline"


def _plant(values_uv: np.ndarray, onsets: np.ndarray, rng: np.random.Generator) -> None:
    """Add an early wave, a slow wave and travelling rhythms, and halve and then double fast activity."""
    times_s = np.arange(eeg.SFREQ_HZ) / eeg.SFREQ_HZ

    def bump(centre_s: float, width_s: float) -> np.ndarray:
        return np.exp(-(((times_s - centre_s) / width_s) ** 2))

    early, slow = rng.normal(size=(2, len(values_uv), 1))
    lags = rng.uniform(0, 2 * np.pi, (2, len(values_uv), 1))
    rhythms = np.sin(2 * np.pi * 7 * times_s + lags[0]) + np.sin(2 * np.pi * 12 * times_s + lags[1])
    response = 20 * early * bump(0.025, 0.012) + 25 * slow * bump(0.2, 0.1) + 15 * rhythms * bump(0.27, 0.1)
    fast = butterworth(values_uv, eeg.SFREQ_HZ, 16, None, 3)
    for onset in onsets:
        after = slice(onset, onset + len(times_s))
        values_uv[:, after] += response + fast[:, after] * (bump(0.55, 0.08) - 0.8 * bump(0.12, 0.08))


def _signal(rng: np.random.Generator, response: Response, spread: float = 0, cut_s: Any = None) -> Signal:
    values_uv = eeg.some_channels(rng, _N_CHANNELS)
    if response == "real":
        onsets = eeg.real_onsets(rng, _N_TRIALS, 2)
    else:
        onsets = eeg.random_onsets(rng, values_uv.shape[1], _N_TRIALS, 4)
    if response == "planted":
        _plant(values_uv, onsets, rng)
    if spread:
        places = np.arange(_N_CHANNELS)
        values_uv = np.exp(-np.abs(np.subtract.outer(places, places)) / spread) @ values_uv
    return eeg.as_signal(values_uv, onsets, cut_s)


def _trials(signal: Signal, settings: PreprocessSettings | None = None) -> Trials:
    settings, adapter = settings or PreprocessSettings.model_validate(_CUT), Adapter("evoked")
    return clean_trials(
        signal, plan_trials(signal, None, Selection(), settings, adapter), Selection(), adapter
    )


def _measured(trials: Trials, rng: np.random.Generator) -> Measures:
    return measure_recording(
        trials, _SETTINGS, Adapter("evoked"), partial(generator, int(rng.integers(2**31)))
    )


def _shares(measures: Measures, rule: str = "") -> Outcomes:
    """Return the shares of channels, or of their pairs, in which something was found."""
    return {
        test + rule: np.mean(values > 0 if column == "itpc_drop_s" else values)
        for column, (test, _) in _OF_CHANNELS.items()
        if (values := measures.of_channels.get(column)) is not None
    }


def _by_paper(signal: Signal, rng: np.random.Generator) -> Outcomes:
    streams = partial(generator, int(rng.integers(2**31)))
    features = FeatureSettings(**_BY_PAPER.model_dump(include=set(FeatureSettings.model_fields)))
    measures = measure_recording(_trials(signal, _BY_PAPER), features, Adapter("evoked"), streams, "paper")
    return _shares(measures, PAPER)


def one_recording(rng: np.random.Generator, scratch: Path, *, response: Response) -> Outcomes:
    trials = _trials(signal := _signal(rng, response))
    measures = _measured(trials, rng)
    found = _shares(measures) | _by_paper(signal, rng.spawn(1)[0])
    for row in (row for row in measures.controls if row["measure"] in _CONTROLS):
        found |= outcomes_of(_CONTROLS[row["measure"]], row)
    for test, kept in _WITH_TMS.items():
        own, some = Measures([]), replace(trials, eeg_uv=trials.eeg_uv[kept])
        notes = Adapter("evoked").notes
        counted = count_response(some, _TMS, notes)
        del counted.transitions["pcist_full"]
        count_shams(some, _TMS, counted, rng)
        score_pcist(counted, _TMS, own, notes, rng)
        found |= outcomes_of(test, own.controls[0])
    return found


def _recordings(
    rng: np.random.Generator, n_subjects: int, conditions: dict[str, dict[str, Any]]
) -> pd.DataFrame:
    rows = []
    for subject in range(n_subjects):
        for condition, options in conditions.items():
            measures = _measured(_trials(_signal(rng, **options)), rng)
            means = pd.DataFrame(measures.of_channels).mean().to_dict()
            rows.append({"subject": subject, "condition": condition} | measures.of_recording | means)
    table = pd.DataFrame(rows)
    return table.reindex(columns=table.columns.union(measure_columns(())))


def _against_baseline(table: pd.DataFrame) -> Outcomes:
    none = pd.DataFrame(columns=["condition", "region", "subject", "degree_late"])
    tests = inference.condition_tests(table, none, none, None).set_index("measure")
    found = outcomes_of(_LOWEST_BAND, compare_with_zero(table["power_alpha_db"]))
    for measure, test in _AGAINST_BASELINE.items():
        found |= outcomes_of(test, tests.loc[measure])
    return found


def two_conditions(
    rng: np.random.Generator, scratch: Path, *, response: Response, n_subjects: int = _N_SUBJECTS
) -> Outcomes:
    """Without a response, the conditions differ only in how widely the channels are mixed."""
    first = {"response": "none", "spread": 4 if response == "none" else 0}
    table = _recordings(rng, n_subjects, {"first": first, "second": {"response": response}})
    tests = run_contrasts(
        table,
        ["pcist", "degree_late", "degree_late_paper"],
        {"both": Contrast(levels=("first", "second"), paired=True)},
        n_resamples=100,
        confidence=0.95,
        seed=0,
        response_tests=RESPONSE_TESTS,
    ).tests.set_index("measure")
    degree = {"p": tests.loc["degree_late", "p"], "p_paper": tests.loc["degree_late_paper", "p"]}
    found = outcomes_of("contrast of PCIst", tests.loc["pcist"]) | outcomes_of("contrast of degree", degree)
    return found | _against_baseline(table[table["condition"] == "second"])


def short_trials(
    rng: np.random.Generator, scratch: Path, *, response: Response, n_subjects: int = _N_SUBJECTS
) -> Outcomes:
    return _against_baseline(
        _recordings(rng, n_subjects, {"cut": {"response": response, "cut_s": (-0.5, 1)}})
    )


def slopes(rng: np.random.Generator, scratch: Path, *, slope: float, n_rats: int = 8) -> Outcomes:
    """Draw rats at four intensities. Each has its own level in every measure, and its own slope."""
    own = rng.normal(size=(3, n_rats, 1))
    x = np.arange(4) / 2 + own[0] + rng.normal(0, 0.3, (n_rats, 4))
    y = own[1] + (slope + 0.5 * own[2]) * x + rng.normal(0, 0.3, (n_rats, 4))
    table = pd.DataFrame(
        {"subject": np.repeat(range(n_rats), 4), "step": np.tile(range(4), n_rats), "condition": "one"}
    )
    table = table.assign(
        **dict.fromkeys(measure_columns(()), y.ravel())
        | dict.fromkeys(("slow_peak_uv", "degree_late"), x.ravel())
    )
    regressions = Regressions()
    inference.fit_off_periods(regressions, table, "step")
    inference.fit_degree(regressions, table.assign(condition=table["step"]))
    inference.fit_intensity(regressions, table, "step")
    fits = only_real_fits(regressions.fits).drop_duplicates(["regression", "group"])
    return {
        test: value
        for name, (_, row) in zip(_SLOPES, fits.iterrows(), strict=True)
        for test, value in outcomes_of(name, row).items()
    }


_SLOPES = (
    "slope of the OFF period",
    "PCIst on degree, pooled",
    "PCIst on degree, within",
    "slope on intensity",
)
SHAM = Study("real EEG, random events", partial(one_recording, response="none"), 400)
RESPONSE = Study("a planted response", partial(one_recording, response="planted"), 100)
MIXED = Study("real EEG, mixed in one condition", partial(two_conditions, response="none"), 100)
ONE_RESPONDS = Study("one condition responds", partial(two_conditions, response="planted"), 25)
SHORT = Study("real EEG, cut to −0.5 to 1 s", partial(short_trials, response="none"), 100)
SHORT_RESPONSE = Study("a response, cut alike", partial(short_trials, response="planted"), 25)
DIFFERING = Study("rats differ in their slopes", partial(slopes, slope=0), 400)
SLOPED = Study("a shared slope", partial(slopes, slope=1), 100)
REAL = Study("the EEG's own squares", partial(one_recording, response="real"), 50)
PAIRED, PAIRED_REAL, SHORT_PAIRED, SHORT_REAL = (
    Study(f"{name}, {response}, the paper's rats", partial(draw, response=response, n_subjects=_N_PAIRED), 20)
    for name, draw in (("two conditions", two_conditions), ("short trials", short_trials))
    for response in ("planted", "real")
)
IN_SERIES, WITH_DEGREE = (
    Study(f"a shared slope in {n_rats} rats", partial(slopes, slope=1, n_rats=n_rats), 100)
    for n_rats in (_N_IN_SERIES, _N_WITH_DEGREE)
)
LINES = [
    *(Line(test, SHAM, RESPONSE, real=REAL) for test in (*_CONTROLS.values(), *_WITH_TMS)),
    *(Line(test, SHAM, RESPONSE, nominal, real=REAL) for test, nominal in _OF_CHANNELS.values()),
    *(
        Line(test, MIXED, ONE_RESPONDS, paper_size=PAIRED, real=PAIRED_REAL)
        for test in ("contrast of PCIst", "contrast of degree", *_AGAINST_BASELINE.values())
    ),
    *(
        Line(test, SHORT, SHORT_RESPONSE, paper_size=SHORT_PAIRED, real=SHORT_REAL)
        for test in (_AGAINST_BASELINE["hf_power_db"], _LOWEST_BAND)
    ),
    *(
        Line(test, DIFFERING, SLOPED, paper_size=size)
        for test, size in zip(_SLOPES, (IN_SERIES, WITH_DEGREE, WITH_DEGREE, IN_SERIES), strict=True)
    ),
]
