"""Plan who is recorded and how drowsy they are, without making any signal."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from hypnoflow.io.standard_cortex import N_VERTICES, SurfaceName
from hypnoflow.study.analysis import SimulatedStudy, SimulationRequest
from hypnoflow.study.sheet import Recording
from hypnoflow.waves.simulate import nuclei

SURFACE: SurfaceName = "fsLR32k"
TR_S = 0.72
# Each run's condition and drowsiness.
HUMAN_RUNS = (("awake", 0.0), ("awake", 0.5), ("asleep", 1.0))
# Each condition's label in Condition.mat, and its drowsiness.
MONKEY_PERIODS = {
    "eyes-open": ("AwakeEyesOpened", 0.0),
    "eyes-closed": ("AwakeEyesClosed", 0.5),
    "sleep": ("Sleeping", 1.0),
}
PAUSE_S = 5.0


@dataclass(frozen=True)
class Size:
    """The size of the simulated human and monkey studies, and the settings that go with it."""

    n_humans: int
    n_vertices: int
    n_volumes: int
    n_monkeys: int
    electrodes: tuple[int, int]
    sfreq_hz: int
    period_s: float
    settings: dict[str, Any]

    @property
    def period_starts_s(self) -> dict[str, float]:
        """Return the time at which each condition's period starts in a monkey's session."""
        return {
            name: PAUSE_S + index * (self.period_s + PAUSE_S) for index, name in enumerate(MONKEY_PERIODS)
        }


_FEWER_DRAWS = {"n_spins": 200, "n_permutations": 10_000, "n_shifts": 30}
SIZES = {
    "tiny": Size(2, 300, 400, 2, (6, 4), 250, 200, _FEWER_DRAWS),
    "demo": Size(6, 700, 700, 6, (8, 5), 250, 400, _FEWER_DRAWS),
    "paper": Size(460, 32_492, 1200, 4, (16, 8), 1000, 1500, {}),
}


def subjects(count: int, prefix: str) -> list[str]:
    """Return `count` numbered names, such as `sub01` and `sub02`."""
    return [f"{prefix}{number + 1:02}" for number in range(count)]


def bold_path(subject: str, run: int) -> Path:
    """Return the path of a human's run, relative to the folder of simulated recordings."""
    return Path("human", subject, f"rest{run}.dtseries.nii")


def plan_simulation(request: SimulationRequest) -> SimulatedStudy:
    """Return the recordings of the monkey or the human cohort, with the settings that point to its maps."""
    size = SIZES[request.simulation.size]
    if request.cohort == "ecog":
        rows = []
        for subject, (name, start_s) in product(
            subjects(size.n_monkeys, "monkey"), size.period_starts_s.items()
        ):
            path, stop_s = Path("monkeys", subject, "Session1"), start_s + size.period_s
            rows.append(Recording(subject, path, condition=name, start_s=start_s, stop_s=stop_s))
        needed: dict[str, Any] = {"reference_map": request.folder / "monkeys" / "myelin.tsv"}
        if size != SIZES["paper"]:  # the grid is half as wide as the paper's, and so is the smoothing
            needed["smooth"] = 2.5
        return SimulatedStudy(rows, needed | size.settings, {"cohort": "ecog"})
    rows = [
        Recording(subject, bold_path(subject, run), run=str(run), condition=condition)
        for subject in subjects(size.n_humans, "sub")
        for run, (condition, _) in enumerate(HUMAN_RUNS, start=1)
    ]
    space = request.folder / "human" / "space"
    needed = {
        name: space / f"{name}.dscalar.nii"
        for name in ("reference_map", "second_gradient", "arousal_template", "eccentricity")
    }
    needed |= {name: [space / f"{name}.{side}.surf.gii" for side in "LR"] for name in ("surfaces", "spheres")}
    needed |= {
        "atlas": space / "atlas.tsv",
        "subcortical_atlas": space / "nuclei.nii.gz",
        "somatotopy": space / "somatotopy.tsv",
        "structures": nuclei.LABELS,
        "outlines": None,
    }
    if size.n_vertices < N_VERTICES[SURFACE]:
        needed["registered_to"] = SURFACE
    else:
        needed["inflated"] = SURFACE
    needed["other_maps"] = {"vascular_lag": space / "vascular_lag.dscalar.nii"}
    return SimulatedStudy(rows, needed | size.settings, {"cohort": "hcp"})
