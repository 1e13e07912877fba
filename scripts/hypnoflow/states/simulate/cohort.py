"""Plan who is recorded and for how long, without making any signal."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hypnoflow.study.analysis import SimulatedStudy, SimulationRequest
from hypnoflow.study.sheet import Recording

DOSES = (1.75, 1.5, 1.25, 1.0, 0.75)
CHANNELS = ("DC", "SC", "DR", "SR", "T")


@dataclass(frozen=True)
class Size:
    """The size of a simulated study, and the analysis settings that go with it."""

    n_rats: int
    sfreq_hz: int
    dose_s: int
    dwell_s: float
    settings: dict[str, Any]


_SHORT: dict[str, Any] = {
    "resample": None,
    "window": 10,
    "frequencies": [1, 80],
    "n_frequencies": 60,
    "n_starts": 10,
    "n_distance_sets": 10,
    "n_dip_surrogates": 300,
    "walk": {"max_steps": 20_000},
    "respiration": {"window": 30, "step": 5},
}
SIZES = {
    "tiny": Size(2, 200, 120, 40, _SHORT),
    "demo": Size(6, 200, 720, 70, _SHORT),
    # Visits last six windows, so no transition reaches the paper's 0.003 a second. The results say so.
    "paper": Size(6, 1000, 3600, 360, {"edge_probability": 0.0005}),
}


def plan_simulation(request: SimulationRequest) -> SimulatedStudy:
    """Return the simulated study's recordings, and the settings that are needed to analyse them."""
    size = SIZES[request.simulation.size]
    subjects = [f"rat{number + 1:02}" for number in range(size.n_rats)]
    rows = [
        Recording(name, Path(name, "lfp.edf"), files={"events": Path(name, "events.tsv")})
        for name in subjects
    ]
    return SimulatedStudy(rows, size.settings)
