"""The principal profiles as delays in seconds, and the tables that describe them."""

from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.waves.direction import correlation
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan.layout import Layout


def in_seconds(profile: np.ndarray, range_s: float) -> np.ndarray:
    """Return the profile scaled to span `range_s`. Without a wave there is no such range, and it spans 1."""
    return profile * np.nan_to_num(range_s, nan=1) / (np.nanmax(profile) - np.nanmin(profile))


def profile_rows(
    fit: record.Fit, layout: Layout, key: dict[str, Any], of_principal: dict[str, float]
) -> list[dict[str, Any]]:
    """Return a row of profiles.tsv for each component. Only the principal one gets `of_principal`."""
    rows = []
    for index, (component, share) in enumerate(zip(fit.components, fit.explained_variance, strict=True)):
        row = key | {"component": index + 1, "is_principal": index == fit.component}
        row |= {"n_profiles": fit.n_segments, "explained_variance": share}
        row["reference_r"] = np.nan if layout.reference is None else correlation(component, layout.reference)
        rows.append(
            row | ({"split_half_r": fit.split_half_r} | of_principal if index == fit.component else {})
        )
    return rows


def delay_table(layout: Layout, profile: np.ndarray, range_s: float) -> pd.DataFrame:
    """Return the delay of every position of the file, in its order. `loading` has a range of 1."""
    loading = layout.spread(profile) / np.nan_to_num(range_s, nan=1)
    return pd.DataFrame(
        {"position": layout.positions.names, "delay_s": loading * range_s, "loading": loading}
    )
