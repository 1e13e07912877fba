"""The maps of mean lag that the tests of the lag flip: one for each subject, or for each block of time."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Self

import numpy as np
from scipy import linalg

from hypnoflow.core.threads import Scatter
from hypnoflow.waves.agreement import unit_maps
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.findings.subjects import subject_delays
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan.layout import Layout

_FEWEST_SUBJECTS = 6  # the flips of five give no p below 0.0625
_MOST_BLOCKS = 10


@dataclass(frozen=True)
class Lags:
    """The maps of mean lag in one layout, reduced to their correlations.

    With enough subjects each has one map. Otherwise each subject's segments are cut into blocks in time, and
    only the blocks of one subject are compared.
    """

    is_by_subject: bool
    correlations: np.ndarray
    """Maps × maps, with NaN for a pair that is not compared."""
    reference_r: np.ndarray
    """Each map's correlation with the hierarchy."""
    mean_s: np.ndarray
    """The mean lag of each position, in which every subject weighs the same."""

    @classmethod
    def measure(
        cls, runs: dict[str, dict[Path, int | None]], band: str, layout: Layout, scatter: Scatter = map
    ) -> Self:
        """`runs` has the folders of each subject's runs."""
        whole = [one for one in scatter(partial(_block_means, band, 1), runs.values()) if len(one)]
        if is_by_subject := len(whole) >= _FEWEST_SUBJECTS:
            groups = [np.vstack(whole)]
        else:
            groups = list(scatter(partial(_block_means, band, _MOST_BLOCKS), runs.values()))
        hierarchy = np.full(len(layout.cortex), np.nan) if layout.hierarchy is None else layout.hierarchy
        return cls(
            is_by_subject,
            block_diagonal([maps @ maps.T for maps in map(unit_maps, groups)]),
            np.array([correlation(one, hierarchy) for maps in groups for one in maps]),
            np.ma.masked_invalid(np.vstack(whole)).mean(axis=0).filled(np.nan),
        )

    def save(self, folder: Path) -> None:
        np.savez(folder / record.LAGS_FILE, allow_pickle=False, **vars(self))

    @classmethod
    def load(cls, folder: Path) -> Self:
        with np.load(folder / record.LAGS_FILE) as saved:
            return cls(**saved)


def _block_means(band: str, n_blocks: int, runs: dict[Path, int | None]) -> np.ndarray:
    """Return the mean delay profile of each of up to `n_blocks` stretches of a subject's segments."""
    delays_s, never_valid = subject_delays(runs, band)
    delays_s[:, never_valid] = np.nan
    means = [block.mean(axis=0) for block in np.array_split(delays_s, n_blocks) if len(block)]
    return np.reshape(means, (-1, delays_s.shape[1]))


def block_diagonal(matrices: list[np.ndarray]) -> np.ndarray:
    """Join square matrices along the diagonal, with NaN between them."""
    is_within = linalg.block_diag(*(np.ones(one.shape, dtype=bool) for one in matrices))
    return np.where(is_within, linalg.block_diag(*matrices), np.nan)
