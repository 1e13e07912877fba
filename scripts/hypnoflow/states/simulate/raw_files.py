"""One simulated rat's EDF recording and table of events."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.core.seeds import generator
from hypnoflow.io.edf_writer import write_edf
from hypnoflow.states.simulate import cohort, model
from hypnoflow.study.simulation import SimulatedPart

_DRIFT_STEP_S = 30
_DROPOUT_S = 3


def write_rat(folder: Path, part: SimulatedPart) -> dict[str, Any]:
    """Write the raw files into the folder, and return the truth that was planted in them."""
    size, rng = cohort.SIZES[part.size], generator(part.seed, "simulate", "states", part.name)
    planned, tilt = model.state_sequence(size, rng), rng.normal(0, 0.04)
    edges = np.flatnonzero(np.diff(planned, prepend=-1, append=-1))
    wakings_s = [
        (first + last) / 2
        for first, last in pairwise(edges)
        if planned[first] == model.AWAKE and last > len(planned) - size.dose_s
    ]
    if part.has_effect:
        states, places = planned, model.PLACES[planned] + rng.normal(0, 0.04, model.PLACES.shape)[planned]
    else:
        states = np.full_like(planned, model.SECOND_HUB)
        places = np.outer(np.linspace(-0.3, 0.3, len(planned)), [1, 0, 0])
        edges = np.arange(0, len(planned) + 1, _DRIFT_STEP_S)
    stretches = [
        (places[first], last - first, states[first] < model.FIRST_HUB) for first, last in pairwise(edges)
    ]
    lfp_uv = np.hstack(
        [model.lfp_uv(place, n_s, size.sfreq_hz, tilt, is_deep, rng) for place, n_s, is_deep in stretches]
    )
    lfp_uv += rng.uniform(1, 3, (len(lfp_uv), 1)) * np.sin(
        2 * np.pi * 60 * np.arange(lfp_uv.shape[1]) / size.sfreq_hz
    )
    dropout_s = int(rng.integers(size.dose_s, 2 * size.dose_s))
    lfp_uv[
        rng.integers(len(lfp_uv)), dropout_s * size.sfreq_hz : (dropout_s + _DROPOUT_S) * size.sfreq_hz
    ] = 0

    traces = dict(zip(cohort.CHANNELS, lfp_uv, strict=True)) | {
        "ECG": model.ecg_uv(np.repeat(cohort.DOSES, size.dose_s), size.sfreq_hz, rng)
    }
    write_edf(folder / "lfp.edf", traces, size.sfreq_hz)
    events = [(index * size.dose_s, f"dose {dose:g}") for index, dose in enumerate(cohort.DOSES)] + [
        (time_s, "awake") for time_s in wakings_s
    ]
    lines = ["onset\tduration\ttrial_type", *(f"{onset_s:g}\t0\t{label}" for onset_s, label in events)]
    (folder / "events.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return {"state_each_second": states.tolist(), "dropout_s": dropout_s}
