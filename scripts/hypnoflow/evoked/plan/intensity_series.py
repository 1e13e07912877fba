"""Which recordings belong to an intensity series."""

from collections import defaultdict

import pandas as pd

from hypnoflow.study.sheet import Recording


def series_ids(recordings: list[Recording], intensity_column: str | None) -> set[str]:
    """Return the ids of recordings that share subject, session and condition, and differ in intensity."""
    groups: dict[tuple[str, str, str], dict[str, float]] = defaultdict(dict)
    for one in recordings:
        intensity = None if intensity_column is None else one.number(intensity_column)
        if intensity is not None:
            groups[one.subject, one.session, one.condition][one.id] = intensity
    return {name for group in groups.values() if len(set(group.values())) > 1 for name in group}


def split_series(recordings: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of recordings.tsv that contrasts use, and the rows of intensity series.

    If every recording is in a series, contrasts use them all.
    """
    in_series = recordings["in_series"].astype(bool)
    return recordings if in_series.all() else recordings[~in_series], recordings[in_series]
