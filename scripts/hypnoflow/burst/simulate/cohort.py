"""Plan who is scanned and in which state, without making any image."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.study.analysis import SimulatedStudy, SimulationRequest
from hypnoflow.study.sheet import Recording

TR_S = 2.0
REGIONS = {
    "cortex": 1,
    "visual": 2,
    "v1": 3,
    "cingulate": 4,
    "striatum": 5,
    "cerebellum": 6,
    "ventricles": 7,
    "lateral": 8,
    "motor": 12,
    "premotor": 13,
    "somatosensory": 14,
    "auditory": 15,
    "thalamus": 16,
    "pallidum": 17,
    "hippocampus": 18,
    "amygdala": 19,
    "brainstem": 20,
    "olfactory_bulb": 21,
}
CORTICAL_AREAS = ("v1", "visual", "motor", "premotor", "somatosensory", "auditory", "cingulate", "lateral")
_DEEP = (
    "striatum",
    "pallidum",
    "thalamus",
    "hippocampus",
    "amygdala",
    "cerebellum",
    "brainstem",
    "ventricles",
)
HUMAN_HALF_WIDTH_MM = 70.0
_RODENT_WIDTH = 1.16  # its cerebrum is flat, and so wider than a ball of its volume
DOSES = ("low", "intermediate", "high")


@dataclass(frozen=True)
class Species:
    """The scan geometry and the burst-suppression of one simulated cohort."""

    voxel_mm: tuple[float, float, float]
    n_in_paper: int
    spares_visual: bool
    phase_s: float
    """The mean length of a burst, and of a suppression."""
    burst_percent: float
    """The SD of the signal that bursts cause."""
    has_doses: bool = False
    is_human: bool = False

    @property
    def regions(self) -> dict[str, int]:
        """Return the regions that the species' brain has."""
        absent = ["lateral" if self.spares_visual else "premotor", *["olfactory_bulb"] * self.is_human]
        return {name: label for name, label in REGIONS.items() if name not in absent}

    @property
    def slowing_s(self) -> float:
        """Return the time constant, in seconds, with which the response slows down within a burst."""
        return self.phase_s / 2


SPECIES = {
    "human": Species((2, 2, 2), 20, True, 22, 1.1, has_doses=True, is_human=True),
    "macaque": Species((1, 1, 1), 13, True, 14, 0.6),
    "marmoset": Species((0.4, 0.4, 0.4), 20, True, 10, 0.6),
    "rat1": Species((0.2, 0.5, 0.2), 11, False, 7, 0.5),
    "rat2": Species((0.2, 0.5, 0.2), 6, False, 7, 0.5),
    "mouse": Species((0.2, 0.2, 0.2), 6, False, 7, 0.5),  # not in the paper; they burst as its rats do
}
# The sexes, and the ranges over which subjects are spread. Those of the paper's cohorts are from its table 1.
_SUBJECTS: dict[str, tuple[str, dict[str, tuple[float, float]]]] = {
    "human": ("M", {"age_years": (20, 36), "weight_kg": (65, 90), "dose_percent": (3.9, 4.6)}),
    "macaque": ("F", {"age_years": (6.8, 19.8), "weight_kg": (3.6, 8.1), "dose_percent": (0.95, 1.5)}),
    "marmoset": ("FM", {"age_years": (1.9, 14.2), "weight_g": (337, 517), "dose_percent": (0.6, 1.1)}),
    "rat1": ("F", {"weight_g": (350, 450), "dose_percent": (1.5, 2.5)}),
    "rat2": ("M", {"weight_g": (265, 350), "dose_percent": (1.3, 1.3)}),
    "mouse": ("FM", {"weight_g": (20, 30), "dose_percent": (1.2, 1.8)}),
}
_LOWER_DOSES_PERCENT = {"low": "2", "intermediate": "3"}


@dataclass(frozen=True)
class Size:
    """The size of a simulated study. If `n_subjects` is None, it has as many as the paper."""

    n_subjects: int | None
    n_volumes: int
    radii_voxels: tuple[int, int, int]
    """An animal's cerebrum has about the volume of this ellipsoid, and so is smaller than in life."""
    human_voxel_mm: float = 2.0
    """A human's brain has its true size, and so gets coarser voxels."""


SIZES = {
    "tiny": Size(2, 100, (10, 12, 9), 7.0),
    "demo": Size(6, 130, (13, 15, 11), 5.0),
    "paper": Size(None, 350, (35, 42, 30)),
}


def radii_mm(species: Species, size: Size) -> np.ndarray:
    """Return the length in mm of the phantom's unit, half the brain's width, along each axis."""
    if species.is_human:
        return np.full(3, HUMAN_HALF_WIDTH_MM)
    # An axis with coarser voxels gets fewer of them.
    ellipsoid_mm = size.radii_voxels * np.sqrt(min(species.voxel_mm) * np.array(species.voxel_mm))
    return np.full(3, (1 if species.spares_visual else _RODENT_WIDTH) * np.cbrt(ellipsoid_mm.prod()))


def voxel_mm(species: Species, size: Size) -> np.ndarray:
    """Return the size of a run's voxels."""
    return np.full(3, size.human_voxel_mm) if species.is_human else np.array(species.voxel_mm, dtype=float)


def runs_of(species: Species, size: Size) -> list[tuple[Recording, bool]]:
    """List each simulated run, with whether it is one of the runs that have bursts."""
    runs = []
    for index in range(size.n_subjects or species.n_in_paper):
        subject = f"{index + 1:02}"
        stem = Path("bids", f"sub-{subject}")
        anatomy = {"anat": stem / "anat" / f"sub-{subject}_T1w.nii.gz"}
        # Among the animals, the first bursts twice and every second one has a run without.
        states = (
            [False, False, True]
            if species.has_doses
            else [True, *[True] * (index == 0), *[False] * (index % 2)]
        )
        for number, bursts in enumerate(states, start=1):
            name = f"sub-{subject}_task-rest_run-{number}"
            eeg = {"eeg": stem / "eeg" / f"{name}_eeg.edf"} if species.has_doses else {}
            condition = DOSES[number - 1] if species.has_doses else "isoflurane"
            path = stem / "func" / f"{name}_bold.nii.gz"
            runs.append(
                (Recording(subject, path, run=str(number), condition=condition, files=anatomy | eeg), bursts)
            )
    return runs


def plan_simulation(request: SimulationRequest) -> SimulatedStudy:
    """Return the simulated study's recordings, with the settings that point to its template and atlas."""
    cohort = request.cohort if request.cohort in SPECIES else "human"
    species, size = SPECIES[cohort], SIZES[request.simulation.size]
    template = request.folder / "bids" / "derivatives" / "template"
    settings: dict[str, Any] = {
        name: template / f"{name}.nii.gz" for name in ("template", "brain_mask", "cortex_mask", "atlas")
    }
    regions = species.regions
    settings |= {"surface": [template / name for name in surface_files(species)], "regions": regions}
    settings["figures"] = {
        "cortical_areas": [name for name in CORTICAL_AREAS if name in regions],
        "deep_structures": list(_DEEP),
    }
    if species.is_human and request.settings.preprocess == "full":
        settings["grid"] = voxel_mm(species, size).tolist()
    # From the right edge to the midline, through a lateral ventricle.
    ends = np.array(
        [[0.9, -0.15, 0.3], [0, -0.15, 0.3]] if species.spares_visual else [[0.9, 0.1, 0.2], [0, 0.1, 0.2]]
    )
    settings["line_profile"] = np.round(ends * radii_mm(species, size), 2).tolist()
    options = {"cohort": cohort, "preprocess": request.settings.preprocess}
    rows = [row for row, _ in runs_of(species, size)]
    return SimulatedStudy([_described(row, cohort, int(rows[-1].subject)) for row in rows], settings, options)


def surface_files(species: Species) -> list[str]:
    """Return the names of the template's surfaces: a primate's two hemispheres, or a rodent's whole brain."""
    return ["left.surf.gii", "right.surf.gii"] if species.spares_visual else ["cortex.surf.gii"]


def _described(row: Recording, cohort: str, n_subjects: int) -> Recording:
    """Add the subject's sex, age, weight and dose to a row. None of them changes the signal."""
    (sexes, ranges), index = _SUBJECTS[cohort], int(row.subject) - 1
    cells = {"sex": sexes[index % len(sexes)]}
    for shift, (name, limits) in enumerate(ranges.items()):  # shifted, so that they do not rise together
        cells[name] = f"{np.roll(np.linspace(*limits, n_subjects), 2 * shift)[index]:.3g}"
    cells["dose_percent"] = _LOWER_DOSES_PERCENT.get(row.condition, cells["dose_percent"])
    return replace(row, covariates=cells)
