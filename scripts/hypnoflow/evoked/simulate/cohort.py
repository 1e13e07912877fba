"""Plan who is recorded, when and for how long, without making any signal."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.study.analysis import SimulatedStudy, Simulation
from hypnoflow.study.sheet import Recording

STANDARD_UA = 50
SERIES_UA = (40, 60, 80, 100)
DEGREES_PER_VOLT = 20.0
TRAIN = "train"
# Where each layer of the simulated cortex ends.
_LAYERS_MM = {"I": 0.15, "II/III": 0.7, "V": np.inf}
_DAYS = (("day1", "awake"), ("day1", "propofol"), ("day2", "ketamine"), ("day3", "sevoflurane"))
_SHORT_TRIALS = {
    "resample": 250,
    "epoch": [-1.2, 1.2],
    "spectrum": {"window": [-1.2, -0.2], "taper": True},
    "amplitude": {"slow_baseline": [-1.2, 0]},
    "response_test": {"n_permutations": 199},
}


@dataclass(frozen=True)
class Size:
    """The size of a simulated study, and the analysis settings that go with it."""

    n_rats: int
    n_with_series: int
    n_awake_twice: int
    sfreq_hz: int
    gap_s: float
    n_stimuli: int
    n_series_stimuli: int
    settings: dict[str, Any]
    n_with_trains: int = 0


SIZES = {
    "tiny": Size(
        2, 0, 0, 1000, 2.5, 23, 0, _SHORT_TRIALS | {"trials": 20, "wavelets": {"n_surrogates": 200}}
    ),
    "demo": Size(
        7, 3, 2, 1000, 2.5, 44, 34, _SHORT_TRIALS | {"trials": 40, "series_trials": 30}, n_with_trains=6
    ),
    "paper": Size(12, 5, 12, 10_000, 10.0, 96, 62, {}, n_with_trains=6),
}


def recordings_of(size: Size) -> list[Recording]:
    """Return the rows of the simulated sheet."""
    rows = []
    for rat, depth_mm in enumerate(np.linspace(0.1, 0.8, size.n_rats)):
        subject = f"rat{rat + 1:02}"
        # Symmetric about the middle rat, so that it is unrelated to the depth. It has no effect.
        rostral_mm = 3 + 2 * abs(2 * rat / (size.n_rats - 1) - 1)
        layer = next(name for name, end_mm in _LAYERS_MM.items() if depth_mm < end_mm)
        place = {"depth_mm": f"{depth_mm:.2f}", "rostral_mm": f"{rostral_mm:.2f}", "layer": layer}
        days = [*_DAYS, ("day2", "awake")] if rat < size.n_awake_twice else _DAYS
        rows += [_recording(subject, day, condition, place, STANDARD_UA) for day, condition in days]
        for condition in ("awake", "propofol") if rat < size.n_with_series else ():
            length_s = block_length_s(size.n_series_stimuli, size.gap_s)
            for block, intensity_ua in enumerate(SERIES_UA):
                row = _recording(subject, "day4", condition, place, intensity_ua)
                rows.append(
                    replace(row, run=str(block + 1), start_s=block * length_s, stop_s=(block + 1) * length_s)
                )
        if rat < size.n_with_trains:
            rows.append(_recording(subject, "day5", "awake", place, STANDARD_UA, TRAIN))
    return rows


def plan_simulation(simulation: Simulation) -> SimulatedStudy:
    """Return the simulated study's recordings, and the settings that are needed to analyse them."""
    size = SIZES[simulation.size]
    whisker = {"whisker_channel": "ADC1", "whisker": {"degrees_per_unit": DEGREES_PER_VOLT}}
    needed: dict[str, Any] = {"event": "TTL1", "line_hz": 50, **whisker}
    if size.n_with_trains:
        needed["trains"] = {"column": "stimulus", "levels": [TRAIN]}
    return SimulatedStudy(recordings_of(size), needed | size.settings)


def block_length_s(n_stimuli: int, gap_s: float) -> float:
    """Return the length of a block of stimuli, with one gap before the first and after the last."""
    return (n_stimuli + 1) * gap_s


def _recording(
    subject: str, day: str, condition: str, place: dict[str, str], intensity_ua: int, stimulus: str = "pulse"
) -> Recording:
    covariates = {"intensity": str(intensity_ua)} | place | {"stimulus": stimulus}
    path = Path(subject, f"{day}_{condition}")
    return Recording(subject, path, session=day, condition=condition, covariates=covariates)
