"""The time–position correlation of a run's global segments along each direction."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.io.tables import read_table
from hypnoflow.study.procedure import Procedure
from hypnoflow.waves.delay import fine_peak_samples, peak_samples
from hypnoflow.waves.direction import Travel, crossing_samples, time_position_correlation, time_position_graph
from hypnoflow.waves.measures.record import SEGMENTS_FILE, folds_of
from hypnoflow.waves.measures.signals import Signals
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import SignalSettings
from hypnoflow.waves.surrogates import surrogate_scores


def global_segments(folder: Path, band: str, fold: int | None) -> pd.DataFrame:
    """Return one band's global segments from a run's folder, each with its half of the data."""
    return global_rows(read_segments(folder), band, fold)


def read_segments(folder: Path) -> pd.DataFrame:
    return read_table(folder / SEGMENTS_FILE, ["band"])


def global_rows(table: pd.DataFrame, band: str, fold: int | None) -> pd.DataFrame:
    """Return the `global_segments` of a run whose segments are already read."""
    table = table[(table["band"] == band) & table["is_global"]]
    return table.assign(fold=folds_of(fold, table["peak"].to_numpy()))


class SegmentScorer:
    """Gives the time–position correlation of the segments of one band of one run."""

    def __init__(
        self,
        signals: Signals,
        band: str,
        table: pd.DataFrame,
        layout: Layout,
        settings: SignalSettings,
        procedure: Procedure = "calibrated",
    ) -> None:
        self._series, self._valid, self._share = signals.bands[band], signals.valid, settings.min_peak_share
        self._n_bins, self._folds = layout.n_bins(settings.bins), table["fold"].to_numpy()
        self.global_mean = self._series.sum(axis=0) / int(self._valid.sum())
        self._is_clear, self._whole_samples = signals.for_surrogates, procedure == "paper"
        self.segments = table[["first_sample", "peak", "last"]].to_numpy(dtype=int)

    def graph(self, along: np.ndarray) -> np.ndarray:
        return time_position_graph(self._series, np.where(self._valid, along, np.nan), self._n_bins)

    def peaks(self, graph: np.ndarray, index: int) -> np.ndarray:
        """Return the sample of the run at which each bin peaks in one segment, as scoring finds it."""
        first, _, last = self.segments[index]
        find = peak_samples if self._whole_samples else fine_peak_samples
        return np.asarray(first + find(graph[:, first : last + 1]))

    def along(self, direction: np.ndarray) -> Travel:
        """Score every segment along one map."""
        return time_position_correlation(
            self.graph(direction), self.segments, self._share, whole_samples=self._whole_samples
        )

    def along_each(self, of_folds: list[np.ndarray | None]) -> Travel:
        """Score each segment along the map of its own half of the data."""
        return Travel(
            *self._by_half(of_folds, (2,), partial(time_position_correlation, min_share=self._share))
        )

    def crossing_samples(self, of_folds: list[np.ndarray | None]) -> np.ndarray:
        """Return how long each segment takes to cross the map of its own half, in signed samples."""
        return self._by_half(of_folds, (), partial(crossing_samples, min_share=self._share))

    def surrogate_scores(
        self, of_folds: list[np.ndarray | None], shifts: np.ndarray, min_samples: float
    ) -> np.ndarray:
        """Score each segment and its surrogates along the map of its own half."""
        return self._by_half(
            of_folds,
            (2, len(shifts)),
            lambda graph, own: surrogate_scores(
                graph, self.global_mean, own, shifts, self._share, min_samples, self._is_clear
            ),
        )

    def _by_half(
        self,
        of_folds: list[np.ndarray | None],
        shape: tuple[int, ...],
        score: Callable[[np.ndarray, np.ndarray], Any],
    ) -> np.ndarray:
        found = np.full((*shape, len(self.segments)), np.nan)
        for fold, direction in enumerate(of_folds):
            own = self._folds == fold
            if direction is not None and own.any():
                found[..., own] = score(self.graph(direction), self.segments[own])
        return found


def fitted_directions(directions: np.ndarray) -> list[np.ndarray | None]:
    """Return the held-out profiles, with None for a half that has none."""
    return [one if np.isfinite(one).any() else None for one in directions]
