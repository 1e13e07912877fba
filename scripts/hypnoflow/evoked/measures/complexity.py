"""PCIst of one recording, with its course over time, its calibration and its shams.

Nearly all of the work is counting state transitions, on which `k` has no bearing. So the two halves of
`pcist`, `count_transitions` and `Transitions.excess`, are called apart, and the counts are kept between them.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.workers import run_all
from hypnoflow.dsp.windows import sample_window
from hypnoflow.evoked.complexity import (
    Transitions,
    calibrate_min_snr,
    count_transitions,
    sliding_windows,
    transitions_of_each,
)
from hypnoflow.evoked.measures.record import SHAM_CONTROL, Measures
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.pcist_settings import CountingSettings, PcistSettings
from hypnoflow.evoked.plan.windows import adapt_pcist_windows
from hypnoflow.evoked.shams import sham_signs
from hypnoflow.group.controls import control_row
from hypnoflow.study.procedure import Procedure

_FILE = "transitions.npz"
_OF_FIELD = ("gmfp_", "lmfp_", "peak_")
_COUNTING = {"baseline", "min_snr", "max_var", "n_steps"}


@dataclass
class Counted:
    """A recording's state transitions, before they are scored."""

    transitions: dict[str, list[Transitions]] = field(default_factory=dict)
    """Those of `pcist`, of `pcist_full`, of the shams of either, and of the `sliding` windows, as far as the
    recording gives them."""
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    """The mean response with its times, its kept components, and the sliding windows."""

    def maps(self, k: float) -> dict[str, np.ndarray]:
        """Return the arrays that belong among the recording's maps."""
        if "pcist" not in self.transitions:
            return {}
        excess = self.transitions["pcist"][0].excess(k)
        return {"components_uv": self.arrays["components_uv"], "component_transitions": excess}

    def save(self, folder: Path) -> None:
        named = [(name, one) for name, own in self.transitions.items() for one in own]
        counts = np.concatenate([one.counts for _, one in named]) if named else np.empty(0, int)
        np.savez(
            folder / _FILE,
            allow_pickle=False,
            names=np.array([name for name, _ in named], dtype=bytes),
            sizes=np.array([(len(one.counts), *one.n_samples) for _, one in named]),
            counts=counts.astype(np.min_scalar_type(counts.max(initial=0))),
            **self.arrays,
        )

    @classmethod
    def load(cls, folder: Path) -> "Counted":
        with np.load(folder / _FILE) as file:
            arrays = dict(file)
        names, sizes, counts = (arrays.pop(key) for key in ("names", "sizes", "counts"))
        transitions, first = defaultdict(list), 0
        for name, (n_components, n_before, n_after) in zip(names.astype(str), sizes.tolist(), strict=True):
            transitions[str(name)].append(
                Transitions(counts[first : first + n_components], (n_before, n_after))
            )
            first += n_components
        return cls(dict(transitions), arrays)


def count_recording(
    trials: Trials,
    settings: CountingSettings,
    adapter: Adapter,
    streams: Callable[[str], np.random.Generator],
    procedure: Procedure = "calibrated",
    threads: int = 1,
) -> Counted:
    """Count the transitions of the mean response and of any shams, and note why any are n/a."""
    settings = adapt_pcist_windows(settings, trials.facts.limits, adapter)
    counted = count_response(trials, settings, adapter.notes)
    if procedure == "calibrated" and "pcist" in counted.transitions and not trials.facts.is_average:
        with adapter.notes.attempt("sham responses"):
            count_shams(trials, settings, counted, streams("shams"), threads)
    return counted


def count_shams(
    trials: Trials, settings: CountingSettings, counted: Counted, rng: np.random.Generator, threads: int = 1
) -> None:
    """Add the transitions of shams, in each response window in which the real ones were counted."""
    windows = {"pcist": settings.response, "pcist_full": settings.full_response}
    edges = [*settings.baseline, *settings.response, *settings.full_response]
    used = sample_window(trials.times_s, (min(edges), max(edges)))
    count = partial(transitions_of_each, times=trials.times_s[used], **settings.model_dump(include=_COUNTING))
    for shams in trials.shams(sham_signs(len(trials.eeg_uv), settings.n_shams, rng), used):
        # Counting is made of small operations, which threads cannot share.
        names = [name for name in windows if name in counted.transitions]
        parts = list(product(names, np.array_split(shams, threads)))
        tasks = [partial(count, some, response=windows[name]) for name, some in parts]
        for (name, _), found in zip(parts, run_all(tasks, threads), strict=True):
            counted.transitions.setdefault(f"{name}_shams", []).extend(found)


def score_pcist(
    counted: Counted, settings: PcistSettings, measures: Measures, notes: Notes, rng: np.random.Generator
) -> None:
    """Add PCIst, its shams, its course over time and the calibration of its SNR to the measures."""
    scores = {name: [one.excess(settings.k) for one in own] for name, own in counted.transitions.items()}
    found, controls = measures.of_recording, []
    for name in (name for name in ("pcist", "pcist_full") if name in scores):
        found[name] = value = float(scores[name][0].sum())
        if shams := scores.get(f"{name}_shams"):
            row = control_row(SHAM_CONTROL, name, value, np.array([sum(one.tolist(), 0.0) for one in shams]))
            controls.append(row)
            found |= {f"{name}_sham": row["expected"], f"{name}_p": row["p"]}
    # In controls.tsv they stand between those of the field and those of the amplitudes.
    place = sum(row["measure"].startswith(_OF_FIELD) for row in measures.controls)
    measures.controls[place:place] = controls
    if "pcist" in scores:
        found["pcist_components"] = len(headline := scores["pcist"][0])
        if len(headline) and "pcist_full" in scores:
            found["pcist_transitions"] = float(headline.mean())
    measures.arrays |= counted.maps(settings.k)
    for (start_s, stop_s), excess in zip(
        counted.arrays["windows_s"], scores.get("sliding", ()), strict=False
    ):
        measures.over_time.append({"start_s": start_s, "stop_s": stop_s, "pcist": float(excess.sum())})
    if calibration := settings.calibration:
        with notes.attempt("calibration of min_snr"):
            found["calibrated_min_snr"] = calibrate_min_snr(
                counted.arrays["evoked_uv"],
                counted.arrays["times_s"],
                quiet_after_s=calibration.quiet_after,
                segment_s=calibration.segment,
                n_surrogates=calibration.n_surrogates,
                rng=rng,
                **settings.model_dump(include={"k", "max_var", "n_steps"}),
            )


def measure_complexity(
    trials: Trials, settings: PcistSettings, measures: Measures, notes: Notes, rng: np.random.Generator
) -> None:
    """Add PCIst, its course over time and the calibration of its SNR to the measures, without shams."""
    score_pcist(count_response(trials, settings, notes), settings, measures, notes, rng)


def count_response(trials: Trials, settings: CountingSettings, notes: Notes) -> Counted:
    """Count the transitions of the mean response, in both response windows and in the sliding ones."""
    evoked_uv, times_s, sliding = trials.evoked_uv, trials.times_s, settings.sliding
    windows = sliding_windows(sliding.span, sliding.width, sliding.step) if sliding else []
    counted = Counted(arrays={"evoked_uv": evoked_uv, "times_s": times_s, "windows_s": np.array(windows)})
    options = settings.model_dump(include=_COUNTING)

    def count(name: str, response: tuple[float, float]) -> np.ndarray:
        for window in (settings.baseline, response):
            sample_window(times_s, window)
        components_uv, _, transitions = count_transitions(evoked_uv, times_s, response=response, **options)
        counted.transitions.setdefault(name, []).append(transitions)
        return components_uv

    with notes.attempt("PCIst"):
        counted.arrays["components_uv"] = count("pcist", settings.response)
        count("pcist_full", settings.full_response)
        with notes.attempt("transitions per component"):
            if not len(counted.arrays["components_uv"]):
                raise UnavailableError("no component exceeds evoked.pcist.min_snr, so PCIst is 0")
    with notes.attempt("PCIst over time"):
        for window in windows:
            count("sliding", window)
    return counted
