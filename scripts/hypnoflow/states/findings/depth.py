"""The depth measures by recording, subject, condition and dose, and their contrasts within recordings."""

from typing import NamedTuple

import pandas as pd

from hypnoflow.core.notes import Notes
from hypnoflow.group.contrasts import run_contrasts
from hypnoflow.io.tables import IDENTIFIERS
from hypnoflow.states.plan.contrasts import contrasts_within
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.states.plan.window_columns import DEPTH_LEVELS, EVENT_CONDITION, OUTLIER, FurtherColumns
from hypnoflow.study.contrasts import Contrast

PEAK, PEAK_SHARE = "alpha_peak_hz", "alpha_peak_share"
_OF_THE_PEAK = (PEAK, "alpha_peak_power_db")


class Comparison(NamedTuple):
    """Some contrasts, and the table that they are applied to."""

    units: pd.DataFrame
    keys: list[str]
    """The columns that pick a row of `units`, whose windows are averaged."""
    contrasts: dict[str, Contrast]


def is_measured(windows: pd.DataFrame) -> pd.Series:
    """Flag the windows without artefacts. An outlier of the clustering is clean, only unlike the others."""
    return windows["left_out"].isna() | (windows["left_out"] == OUTLIER)


def with_clear_peaks(means: pd.DataFrame, peak_share: float) -> pd.DataFrame:
    """Return the means with an alpha peak only where enough of their windows show one."""
    return means.assign(
        **{name: means[name].where(means[PEAK_SHARE] >= peak_share) for name in _OF_THE_PEAK if name in means}
    )


def pooled_means(
    rows: pd.DataFrame, by: list[str], columns: list[str], peak_share: float = 0
) -> pd.DataFrame:
    """Join means over windows into the mean over all windows of each combination of `by`, the new index."""
    values, groups = rows.filter([*columns, PEAK_SHARE]).astype(float), [rows[name] for name in by]
    weights = values.notna().mul(rows["n_windows"], axis=0)
    weights = weights.assign(
        **{name: weights[name] * values[PEAK_SHARE] for name in _OF_THE_PEAK if name in values}
    )
    return with_clear_peaks(
        (values * weights).groupby(groups).sum() / weights.groupby(groups).sum(), peak_share
    )


def window_means(
    windows: pd.DataFrame, by: list[str], measures: list[str], peak_share: float
) -> pd.DataFrame:
    """Average the windows without artefacts, for each combination of `by`, which becomes the index."""
    grouped = windows[[*by, *measures]][is_measured(windows)].groupby(by, sort=False, dropna=False)
    means = grouped[measures].mean()
    means.insert(0, "n_windows", grouped.size())
    if PEAK in measures:
        means[PEAK_SHARE] = grouped[PEAK].count() / means["n_windows"]
        means = with_clear_peaks(means, peak_share)
    return means


def by_event_condition(
    windows: pd.DataFrame, labels: list[dict[str, str]], measures: list[str], peak_share: float
) -> pd.DataFrame:
    """Return the means in each of `states.conditions` of each recording, beside the sheet's columns."""
    means = window_means(windows, ["recording", EVENT_CONDITION], measures, peak_share)[measures]
    sheet = pd.DataFrame(labels) if labels else pd.DataFrame(columns=IDENTIFIERS)
    return sheet.merge(means.reset_index(), on="recording", suffixes=("", "_measured"))


def level_tables(windows: pd.DataFrame, measures: list[str], peak_share: float) -> dict[str, pd.DataFrame]:
    """Return each subject's means at each condition and dose, and their means over subjects."""
    of_subjects = window_means(windows, ["subject", *DEPTH_LEVELS], measures, peak_share).reset_index()
    long = of_subjects.melt(DEPTH_LEVELS, measures, "measure").astype({"value": float})
    grouped = long.groupby([*DEPTH_LEVELS, "measure"], sort=False, dropna=False)["value"]
    return {"depth": of_subjects, "depth_means": grouped.agg(n="count", mean="mean", sem="sem").reset_index()}


def event_comparisons(
    windows: pd.DataFrame, further: FurtherColumns, peak_share: float, contrasts: dict[str, Contrast]
) -> list[Comparison]:
    """Return each contrast between `states.conditions`, with the subjects' means that it compares."""
    measures, found = list(further.depth), []
    if not measures or windows.empty:
        return []
    of_sheet = windows.loc[is_measured(windows), "condition"].unique()
    for name, (contrast, kept) in contrasts_within(contrasts, further.conditions, of_sheet).items():
        own = windows if kept is None else windows[windows["condition"] == kept]
        by = ["subject", "condition", EVENT_CONDITION, *(["session"] if contrast.same_session else [])]
        found.append(
            Comparison(window_means(own, by, measures, peak_share).reset_index(), by, {name: contrast})
        )
    return found


def event_contrasts(
    windows: pd.DataFrame,
    further: FurtherColumns,
    settings: StatisticsSettings,
    seed: int,
    notes: Notes,
    comparisons: dict[str, Contrast] | None = None,
) -> dict[str, pd.DataFrame]:
    """Run the contrasts between `states.conditions`, and return the rows for the tables of contrasts."""
    intervals = settings.model_dump(include={"n_resamples", "confidence"})
    found = [
        run_contrasts(
            one.units, list(further.depth), one.contrasts, seed=seed, glossary=MEASURES, **intervals
        )
        for one in event_comparisons(windows, further, settings.peak_share, comparisons or {})
    ]
    if not found:
        return {}
    notes.unavailable.pop("contrasts", None)
    parts = {
        "contrasts": [one.tests for one in found],
        "contrast_values": [one.values for one in found],
        "contrast_densities": [one.densities for one in found],
    }
    return {name: pd.concat([one for one in own if len(one)] or own) for name, own in parts.items()}
