"""Each subject's own delay profile and mean lag, and the mean lag of the group."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.threads import Scatter
from hypnoflow.io.json_files import read_json
from hypnoflow.waves.decomposition import own_profile
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan.layout import Layout


@dataclass(frozen=True)
class Subjects:
    """The subjects of one layout, in the main band. Each array has a row for each, with NaN for no result."""

    names: np.ndarray
    n_profiles: np.ndarray
    lags_s: np.ndarray
    """The mean of all delay profiles: how long after the global peak each position peaks."""
    profiles: np.ndarray
    """The principal profile. It spans 1, and is signed to agree with that of the group."""
    explained_variance: np.ndarray
    split_half_r: np.ndarray
    group_r: np.ndarray

    @classmethod
    def measure(
        cls, runs: dict[str, dict[Path, int | None]], band: str, fit: record.Fit, scatter: Scatter = map
    ) -> Self:
        """`runs` has the folders of each subject's runs, each with its half of the data."""
        rows = scatter(lambda own: _measure_subject(own, band, fit, len(runs) > 1), runs.values())
        return cls(np.array(list(runs)), *map(np.array, zip(*rows, strict=True)))

    def save(self, folder: Path) -> None:
        np.savez(folder / record.SUBJECTS_FILE, allow_pickle=False, **vars(self))

    @classmethod
    def load(cls, folder: Path) -> Self:
        with np.load(folder / record.SUBJECTS_FILE) as saved:
            return cls(**saved)

    def rows(self, layout: Layout) -> Iterator[dict[str, Any]]:
        """Yield the rows of subject_profiles.tsv."""
        for index, (name, profile) in enumerate(zip(self.names, self.profiles, strict=True)):
            columns = ("n_profiles", "explained_variance", "split_half_r", "group_r")
            row = {"subject": str(name)} | {column: getattr(self, column)[index] for column in columns}
            if np.isnan(profile).all():
                row["reason"] = "too few of its segments have a delay profile"
            elif layout.reference is not None:
                row["reference_r"] = correlation(profile, layout.reference)
            yield row

    def mean_lag(self, layout: Layout) -> pd.DataFrame:
        """Return each position's mean lag. Every subject weighs the same, and the error is over subjects."""
        lags_s = pd.DataFrame(layout.spread(self.lags_s))
        columns = {"lag_s": lags_s.mean(), "sem_s": lags_s.sem(), "n_subjects": lags_s.count()}
        return pd.DataFrame({"position": layout.positions.names} | columns)

    def map_table(self, layout: Layout) -> pd.DataFrame:
        """Return each subject's profile and mean lag at each position."""
        keys = pd.MultiIndex.from_product([self.names, layout.positions.names], names=["subject", "position"])
        columns = {
            "loading": layout.spread(self.profiles).ravel(),
            "lag_s": layout.spread(self.lags_s).ravel(),
        }
        return pd.DataFrame(columns, keys).reset_index()


def subject_delays(runs: dict[Path, int | None], band: str) -> tuple[np.ndarray, list[int]]:
    """Return the delay profiles of all of a subject's runs, and the positions that are valid in none."""
    delays_s = np.vstack([np.load(record.profiles_file(one, band)) for one in runs], dtype=np.float32)
    invalid = [set(read_json(one / record.FACTS_FILE)["invalid"]) for one in runs]
    return delays_s, sorted(set.intersection(*invalid))


def _measure_subject(
    runs: dict[Path, int | None], band: str, fit: record.Fit, has_others: bool
) -> tuple[int, np.ndarray, np.ndarray, float, float, float]:
    delays_s, never_valid = subject_delays(runs, band)
    lags_s, profile = np.full((2, delays_s.shape[1]), np.nan, dtype=np.float32)
    share = split_half_r = np.nan
    if len(delays_s):
        lags_s = delays_s.mean(axis=0)
    with suppress(UnavailableError):
        profile, share = own_profile(delays_s, fit.component)
        halves = [own_profile(half, fit.component)[0] for half in np.array_split(delays_s, 2)]
        split_half_r = abs(correlation(*halves))
    lags_s[never_valid] = profile[never_valid] = np.nan
    span = np.fmax.reduce(profile) - np.fmin.reduce(profile)
    profile = (profile / np.copysign(span, correlation(profile, fit.profile))).astype(np.float32)
    # The profile of the whole group holds this subject's data, so it would agree with any noise.
    group_r = correlation(profile, fit.held_out[next(iter(runs.values())) or 0]) if has_others else np.nan
    return len(delays_s), lags_s, profile, share, split_half_r, abs(group_r)
