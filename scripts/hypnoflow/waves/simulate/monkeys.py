"""Neurotycho folders whose gamma envelope carries the waves. The other bands swell everywhere at once."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import savemat

from hypnoflow.core.seeds import generator
from hypnoflow.waves.simulate import cohort, cortex, macaque, model

_SPACING_MM, _PIXELS_PER_MM = 5, 9
_SLOW_STEP_S = 0.25
# Each rhythm's band and RMS in µV. The last carries the waves.
_RHYTHMS = (((0.5, 8), 60), ((8, 35), 25), ((35, 120), 10))
_SLOW_POTENTIAL_UV = 40
_NOISY_CHANNEL = 7


def write_monkeys(folder: Path, size: cohort.Size, has_effect: bool, seed: int) -> dict[str, Any]:
    """Write a Neurotycho folder for each monkey, and return the true events of each period.

    The events' times count from the start of the session.
    """
    truth, myelin = {}, ["subject\tposition\tvalue"]
    for subject in cohort.subjects(size.n_monkeys, "monkey"):
        rng = generator(seed, "simulate", "waves", subject)
        points_mm = _SPACING_MM * np.indices((*size.electrodes, 1)).reshape(3, -1).T + rng.normal(
            0, 0.3, (np.prod(size.electrodes), 3)
        ) * (1, 1, 0)
        x, y = ((points_mm - points_mm.mean(axis=0)) / np.ptp(points_mm[:, 0]))[:, :2].T
        # As in the paper's monkeys it has several poles, so that a turned copy is not the same axis again.
        axis = cortex.uniform(rng.choice([-1, 1]) * x + rng.normal(0, 0.5) * y + 1.5 * y**2 + 4.5 * x * y)
        myelin += [
            f"{subject}\tch{row + 1}\t{value:.4f}"
            for row, value in enumerate(1.6 - 0.6 * axis + rng.normal(0, 0.08, len(axis)))
        ]

        slow_s = np.arange(0, len(cohort.MONKEY_PERIODS) * (size.period_s + cohort.PAUSE_S), _SLOW_STEP_S)
        levels = np.array(
            [0.25 * model.patchy_noise(points_mm, 4, len(slow_s), _SLOW_STEP_S, rng) for _ in _RHYTHMS]
        )
        labels, marks_s = [], []
        for condition, (label, drowsiness) in cohort.MONKEY_PERIODS.items():
            start_s = size.period_starts_s[condition]
            labels += [f"{label}-Start", f"{label}-End"]
            marks_s += [start_s, start_s + size.period_s]
            for band, level in enumerate(levels):
                travels = has_effect and band == len(levels) - 1
                events = model.Events.draw(size.period_s, drowsiness if travels else None, rng)
                level += events.activity(axis, slow_s - start_s)
            truth[f"{subject}/{condition}"] = {
                "times_s": (start_s + events.times_s).tolist(),
                "directions": events.directions.tolist(),
            }

        session = folder / subject / "Session1"
        session.mkdir(parents=True)
        times_s = np.arange(round(len(slow_s) * _SLOW_STEP_S * size.sfreq_hz)) / size.sfreq_hz
        hum = np.sin(2 * np.pi * 50 * times_s)
        for row in range(len(axis)):
            trace_uv = rng.normal(0, 100) + rng.uniform(5, 20) * hum
            courses = [np.interp(times_s, slow_s, level) for level in levels[:, row]]
            trace_uv += _SLOW_POTENTIAL_UV * courses[0]
            for (band_hz, rms_uv), course in zip(_RHYTHMS, courses, strict=True):
                envelope = np.exp(0.45 * course)
                trace_uv += rms_uv * envelope * model.band_noise(len(times_s), size.sfreq_hz, band_hz, rng)
            if row + 1 == _NOISY_CHANNEL and subject.endswith("02"):
                trace_uv += rng.normal(0, 900, len(times_s))
            savemat(session / f"ECoG_ch{row + 1}.mat", {f"ECoGData_ch{row + 1}": trace_uv.astype(np.float32)})
        savemat(session / "ECoGTime.mat", {"ECoGTime": times_s})
        marks = {"ConditionLabel": np.array(labels, dtype=object), "ConditionTime": marks_s}
        savemat(
            session / "Condition.mat", marks | {"ConditionIndex": np.multiply(marks_s, size.sfreq_hz) + 1}
        )
        picture, pixels = macaque.sketch_around(_PIXELS_PER_MM * points_mm[:, :2] * (1, -1))
        savemat(folder / subject / f"{subject}Map.mat", {"I": picture, "X": pixels[:, 0], "Y": pixels[:, 1]})
        np.save(folder / subject / "axis.npy", axis)
    (folder / "myelin.tsv").write_text("\n".join(myelin) + "\n", encoding="utf-8")
    return truth
