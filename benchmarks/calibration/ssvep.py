"""Whether `ssvep` finds a response in real EEG, and its tests over flies."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.calibration import eeg
from benchmarks.calibration.design import Line, Outcomes, Study, outcomes_of
from hypnoflow.core.notes import Adapter
from hypnoflow.ssvep.findings import inference
from hypnoflow.ssvep.measures.preprocessing import cut_block
from hypnoflow.ssvep.measures.responses import BlockMeasurer
from hypnoflow.ssvep.plan.blocks import SheetRow, plan_block
from hypnoflow.ssvep.plan.settings import FeatureSettings
from hypnoflow.study.claims import ALPHA

_N_FLIES, _N_CHANNELS = 8, 8
_IN_CHANNELS = "share of channels with p_response < 0.05"
_OF_BLOCK = ("a block's SNR over neighbours", "a block's phase consistency")
_TERMS = ("drug", "drug:location", "drug:harmonic", "drug:location:harmonic")


def one_block(
    rng: np.random.Generator, scratch: Path, *, tags_hz: tuple[float, float], amplitude_uv: float
) -> Outcomes:
    """Analyse 30 trials of 4 s of the real EEG, at a random tag."""
    values_uv, tag_hz = eeg.some_channels(rng, _N_CHANNELS), rng.uniform(*tags_hz)
    onsets, steps = eeg.random_onsets(rng, values_uv.shape[1], 30, 4.1), np.arange(4 * eeg.SFREQ_HZ)
    values_uv[:, onsets[:, np.newaxis] + steps] += amplitude_uv * np.sin(
        2 * np.pi * tag_hz * steps / eeg.SFREQ_HZ
    )
    settings = FeatureSettings.model_validate(
        {"stimuli": {"stim": {"tag": tag_hz}}, "trial": (0, 4), "reference": None, "line_hz": None}
    )
    signal, adapter = eeg.as_signal(values_uv, onsets), Adapter("ssvep")
    plan = plan_block(signal, SheetRow(), settings, adapter)
    measurer = BlockMeasurer(
        cut_block(signal, plan, SheetRow(), settings, adapter.notes), plan.top_hz, settings, adapter
    )
    measurer.responses()
    measurer.controls(rng)
    measures = measurer.found
    found = {
        _IN_CHANNELS: np.mean([row["p_response"] < ALPHA for row in measures.power if row["harmonic"] == 1])
    }
    for test, row in zip(_OF_BLOCK, measures.controls[:2], strict=True):
        found |= outcomes_of(test, row)
    return found


def flies(rng: np.random.Generator, scratch: Path, *, shared: float) -> Outcomes:
    """Each fly has its own size of every term, with an SD of 1 about `shared`, and one dead channel."""
    levels = {
        "subject": range(_N_FLIES),
        "role": ["control", "drug"],
        "channel": range(_N_CHANNELS),
        "harmonic": [1, 2],
    }
    table = pd.MultiIndex.from_product(list(levels.values()), names=list(levels)).to_frame(index=False)
    drug, depth, harmonic = (
        (table["role"] == "drug") - 0.5,
        table["channel"] / 3.5 - 1,
        2 * table["harmonic"] - 3,
    )
    own = rng.normal(shared, 1, (5, _N_FLIES))[:, table["subject"]]
    table["db"] = own[0] + drug * (own[1] + own[2] * depth + own[3] * harmonic + own[4] * depth * harmonic)
    table["db"] += rng.normal(0, 0.3, len(table))
    table = table[table["channel"] != rng.integers(_N_CHANNELS, size=_N_FLIES)[table["subject"]]]
    measure = inference.Measure("power", table.assign(side="ipsi", shown=True), "db", "db", "db", "channel")
    models, found = inference.mixed_models(measure, None).query("model == 'drug'").set_index("term"), {}
    for term in _TERMS:
        found |= outcomes_of(
            term, {"p": models.loc[term, "p_uncorrected"], "p_paper": models.loc[term, "p_paper"]}
        )
    subjects = np.repeat(range(_N_FLIES), 28)
    x_level, y_level, slope = rng.normal(size=(3, _N_FLIES))[:, subjects]
    x = x_level + rng.normal(size=len(subjects))
    points = pd.DataFrame(
        {"fit": "control", "subject": subjects, "x": x, "y": y_level + (shared + slope) * x / 2}
    )
    points["y"] += rng.normal(0, 0.3, len(x))
    return found | outcomes_of("On/Off slope", next(inference.on_off_fits(points, 0.95, None)))


ALPHA_RHYTHM = Study(
    "real EEG, random events, tag in its alpha", partial(one_block, tags_hz=(9, 11), amplitude_uv=0), 400
)
ANY_TAG = Study("real EEG, random events, any tag", partial(one_block, tags_hz=(4, 30), amplitude_uv=0), 400)
IN_ALPHA = Study("5 µV in alpha", partial(one_block, tags_hz=(9, 11), amplitude_uv=5), 100)
AT_ANY_TAG = Study("1.5 µV at any tag", partial(one_block, tags_hz=(4, 30), amplitude_uv=1.5), 100)
DIFFERING = Study("flies differ in every term", partial(flies, shared=0), 400)
SHARING = Study("flies share every term", partial(flies, shared=2), 100)
LINES = [
    *(
        Line(test, *studies)
        for test in (_IN_CHANNELS, *_OF_BLOCK)
        for studies in ((ALPHA_RHYTHM, IN_ALPHA), (ANY_TAG, AT_ANY_TAG))
    ),
    *(Line(test, DIFFERING, SHARING) for test in (*_TERMS, "On/Off slope")),
]
