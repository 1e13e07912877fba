"""One cohort's saved results, as figures read them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.burst.measures.record import ARRAYS_FILE
from hypnoflow.burst.plan.settings import ViewSettings
from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import why_unavailable
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.dsp.volumes import Volume
from hypnoflow.io.images import read_labels, read_volume
from hypnoflow.io.surfaces import read_mesh
from hypnoflow.io.text import find_name
from hypnoflow.plot.labels import recording_title, spaced
from hypnoflow.plot.results import SavedResults
from hypnoflow.plot.slices import Slices
from hypnoflow.plot.style import colours_of

WIDTH_INCHES = 7.2
_DEFAULT_VIEW = ViewSettings()


def region_words(name: str) -> str:
    """Return a region's name for a figure, such as `Olfactory bulb` or `V1`."""
    return spaced(name[:1].upper() + name[1:])


@dataclass(frozen=True)
class Cohort(SavedResults):
    """One dataset's saved results of `burst`."""

    analysis = "burst"
    threshold: float
    bandpass: tuple[float, float] | None
    seeds: tuple[str, ...]
    regions: dict[str, tuple[int, ...]]
    surface: tuple[Path, ...] | None
    margin: float | None = None
    figures: ViewSettings = _DEFAULT_VIEW

    @property
    def label(self) -> str:
        return self.name + " (simulated)" * self.simulated

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The rows of recordings.tsv, by recording."""
        runs = self.table("recordings").set_index("recording", drop=False)
        if runs.empty:
            raise UnavailableError("every run is excluded")
        return runs

    @cached_property
    def selected(self) -> pd.DataFrame:
        if not self.runs["selected"].any():
            raise UnavailableError("no run is selected")
        return self.runs[self.runs["selected"]]

    def of_shown_subject(self, rows: pd.DataFrame, what: str) -> pd.DataFrame:
        """Return the rows of the subject that the config names, or else of the first who has any."""
        if not (wanted := self.figures.subject):
            if rows.empty:
                raise UnavailableError(f"no subject has {what}")
            return rows[rows["subject"] == rows["subject"].iloc[0]]
        if not (subject := find_name(wanted, rows["subject"])):
            raise UnavailableError(
                f"subject {wanted}, whom burst.figures.subject names, does not have {what}"
            )
        return rows[rows["subject"] == subject]

    def example(self, runs: pd.DataFrame | None = None, what: str = "a selected run") -> str:
        """Return the shown subject's most asymmetric run among these, which are by default the selected."""
        return str(
            self.of_shown_subject(self.selected if runs is None else runs, what)["max_median_r"].idxmax()
        )

    def symmetric_example(self) -> str:
        """Return a run of the shown subject in which no component is asymmetric."""
        runs = self.runs[~self.runs["selected"] & (self.runs["max_median_r"] <= self.threshold)]
        return self.example(runs, "a run without an asymmetric component")

    def named_regions(self, names: tuple[str, ...] | None) -> list[str]:
        """Return those of the names that are regions, or all regions for None."""
        found = (find_name(name, self.regions) for name in (self.regions if names is None else names))
        return [name for name in found if name]

    @cached_property
    def seed_colours(self) -> dict[str, str]:
        return colours_of(self.seeds)

    @cached_property
    def measured_seeds(self) -> list[str]:
        if not (seeds := [seed for seed in self.seeds if self.runs[f"sd_{seed}"].notna().any()]):
            raise why_unavailable([f"seed {seed}" for seed in self.seeds], self.work)
        return seeds

    @cached_property
    def brain_mm(self) -> np.ndarray:
        tsnr = self.image("tsnr")
        return tsnr.grid.points_mm(np.isfinite(tsnr.values))

    @cached_property
    def slices(self) -> Slices:
        return Slices.through(self.brain_mm)

    @cached_property
    def meshes(self) -> list[Mesh]:
        if not self.surface:
            raise UnavailableError("the config names no burst.surface")
        return [read_mesh(file) for file in self.surface]

    @cached_property
    def components(self) -> pd.DataFrame:
        return self.table("components")

    @cached_property
    def _titles(self) -> dict[str, str]:
        return {row["recording"]: recording_title(row) for _, row in self.table("recordings").iterrows()}

    def title(self, recording: str) -> str:
        """Return a run's subject, session, run and condition in words."""
        return self._titles.get(recording, recording)

    def arrays(self, recording: str) -> dict[str, np.ndarray]:
        with np.load(self.maps / "runs" / recording / ARRAYS_FILE) as file:
            return dict(file)

    def image(self, name: str, recording: str | None = None) -> Volume:
        """Return a map of the group or, given a recording, of that run."""
        file = (self.maps / "runs" / recording if recording else self.maps) / f"{name}.nii.gz"
        if not file.exists():
            regressor = name.rpartition("_")[0]
            raise self.why_not(f"group map {regressor}", f"thresholded map {regressor}")
        return read_volume(file)

    @cached_property
    def _atlas(self) -> Volume | None:
        file = self.maps / "atlas.nii.gz"
        return read_labels(file, may_be_empty=True) if file.exists() else None

    @cached_property
    def outlined(self) -> Volume | None:
        """What maps outline for want of seeds: the named regions, or else all labels of any atlas."""
        if (atlas := self._atlas) is None:
            return None
        # Slices are drawn in single precision, which would merge large labels.
        ranks = np.searchsorted(np.union1d(0, atlas.values), atlas.values)
        numbers = np.zeros_like(ranks) if self.regions else ranks
        # The largest come first, so that a region within another keeps its outline.
        for number, labels in enumerate(sorted(self.regions.values(), key=len, reverse=True), start=1):
            numbers[np.isin(atlas.values, labels)] = number
        return Volume(numbers, atlas.grid)

    def region(self, name: str) -> Volume:
        if (atlas := self._atlas) is None:
            raise UnavailableError("it needs burst.atlas, and a run that can be analysed")
        return Volume(np.isin(atlas.values, self.regions[name]), atlas.grid)
