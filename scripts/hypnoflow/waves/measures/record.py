"""What the steps hand on to each other."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hypnoflow.waves.direction import correlation
from hypnoflow.waves.plan.settings import BOLD_BAND

SEGMENTS_FILE = "segments.tsv"
JUDGED_FILE = "judged.tsv"
AVERAGES_FILE = "averages.npz"
REGIONS_FILE = "regions.npz"
EXAMPLE_FILE = "example.npz"
CENSORING_FILE, SUBJECTS_FILE, MEAN_LAG_FILE = "censoring.npz", "subjects.npz", "mean_lag.npz"
FACTS_FILE, FOLDS_FILE = "facts.json", "folds.json"
LAGS_FILE, SESSIONS_FILE = "lags.npz", "sessions.json"
SESSION_MAPS_FILE, COMPONENTS_FILE, OTHER_MAPS_FILE = "sessions.npz", "components.npz", "other_maps.npz"
CHANCE_FILE, FILTER_FILE = "chance.npz", "filter.npz"
# The bins in which that file counts the heights of global peaks, and the delays.
PEAK_EDGES_Z, DELAY_EDGES_S = np.linspace(-3, 6, 181), np.linspace(-15.25, 15.25, 62)
DIRECTIONS = {1: "forward", -1: "backward"}
CONTROLS = ("second_gradient", "front_back", "top_bottom", "rotated")
WITH_REFERENCE = {"forward": "bottom-up", "backward": "top-down"}


def profiles_file(folder: Path, band: str) -> Path:
    """Return the file of a run's delay profiles, which holds segments × positions in seconds."""
    return folder / f"profiles_{band}.npy"


def example_name(recording: str) -> str:
    """Return the file name of a run's example among the data of the figures."""
    return f"example_{recording}.npz"


def main_band(is_power: bool, chosen: str) -> str:
    """Return the band of the principal profile. BOLD has only one."""
    return chosen if is_power else BOLD_BAND


def folds_of(fold: int | None, peaks: np.ndarray) -> np.ndarray:
    """Return each segment's half of the data: that of its run, or in a lone run whether it is late."""
    return (
        np.full(len(peaks), fold)
        if fold is not None
        else (np.arange(len(peaks)) >= len(peaks) / 2).astype(int)
    )


@dataclass(frozen=True)
class Fit:
    """The principal profile of one band of one layout."""

    components: np.ndarray
    explained_variance: np.ndarray
    component: int
    """Which of the components, from 0, is the principal profile."""
    held_out: np.ndarray
    """For each half of the data, the profile fitted to the other half; NaN if that has too few segments."""
    threshold: float
    """NaN, since each run has a limit of its own: see `threshold_r` in segments.tsv."""
    n_segments: int

    @property
    def profile(self) -> np.ndarray:
        return np.asarray(self.components[self.component])

    @property
    def has_halves(self) -> bool:
        return bool(np.isfinite(self.held_out).any(axis=1).all())

    @property
    def split_half_r(self) -> float:
        return correlation(*self.held_out)

    def save(self, folder: Path, band: str) -> None:
        np.savez(folder / f"fit_{band}.npz", allow_pickle=False, **vars(self))

    @classmethod
    def load_all(cls, folder: Path) -> dict[str, "Fit"]:
        """Load the fit of each band that has one."""
        fits = {}
        for file in sorted(folder.glob("fit_*.npz")):
            with np.load(file) as saved:
                fits[file.stem.removeprefix("fit_")] = cls(
                    **{name: one if one.ndim else one.item() for name, one in saved.items()}
                )
        return fits
