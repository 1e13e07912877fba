"""The tables of recordings and of breathing."""

from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.io.tables import IDENTIFIERS, read_table, recording_table
from hypnoflow.io.text import MISSING
from hypnoflow.states.findings import network
from hypnoflow.states.measures import record
from hypnoflow.states.plan.measures import MEASURES, compared_measures
from hypnoflow.states.plan.window_columns import EVENT_CONDITION, FurtherColumns
from hypnoflow.study.glossary import Use
from hypnoflow.study.procedure import Procedure


def breathing_table(
    labels: list[dict[str, str]], folders: list[Path], procedure: Procedure = "calibrated"
) -> pd.DataFrame:
    """Return the rate of breathing in each window, also of recordings that have no states."""
    table = record.BREATHING_PEAKS_FILE if procedure == "paper" else record.BREATHING_FILE
    files = ((label, folder / table) for label, folder in zip(labels, folders, strict=True))
    parts = [
        read_table(file).assign(**{name: label[name] for name in IDENTIFIERS})
        for label, file in files
        if file.exists()
    ]
    return (pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()).reindex(
        columns=MEASURES.columns_of("respiration")
    )


def with_further_columns(
    windows: pd.DataFrame, folders: dict[str, Path], further: FurtherColumns
) -> pd.DataFrame:
    """Return the windows with their conditions, depth measures and covariates."""
    numeric = [*further.depth, *further.covariates]
    values, conditions = np.full((len(numeric), len(windows)), np.nan), np.full(len(windows), MISSING, object)
    for recording, rows in windows.groupby("recording", sort=False).indices.items():
        own = record.load_columns(folders[str(recording)]).reindex(
            range(len(rows)), columns=[EVENT_CONDITION, *numeric]
        )
        values[:, rows] = own[numeric].to_numpy(float).T
        is_named = own[EVENT_CONDITION].isin(further.conditions).to_numpy()
        conditions[rows[is_named]] = own[EVENT_CONDITION][is_named]
    joined = windows.copy(deep=False)  # a large cohort has millions of windows
    for name, column in zip([EVENT_CONDITION, *numeric], [conditions, *values], strict=True):
        joined.insert(joined.shape[1], name, column)
    return joined


def summarise_recordings(
    labels: list[dict[str, str]],
    windows: pd.DataFrame,
    rates: pd.DataFrame,
    summary: pd.DataFrame,
    space: record.Space | None,
    depth: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Return recordings.tsv, with a row for each recording that has windows or a rate of breathing.

    `depth` holds the depth measures, indexed by recording.
    """
    depth = pd.DataFrame() if depth is None else depth
    rows, awake, has_search = [], next(iter(summary["awake_state"]), np.nan), "state" in windows
    for label in labels:
        own = windows[windows["recording"] == label["recording"]]
        row = {
            "breaths_per_min": rates.loc[rates["recording"] == label["recording"], "breaths_per_min"].median()
        }
        if len(own) and space:
            is_outlier = own["left_out"] == "outlier"
            row |= {
                "n_windows": len(own),
                "outlier_share": is_outlier.mean(),
                "artifact_share": own["left_out"].notna().mean() - is_outlier.mean(),
            }
        if len(own) and space and has_search:
            states, links = network.state_sequence(own, "visit_state")
            row["changes_per_min"] = 60 / space.step_s * pd.Series(np.diff(states)[links] != 0).mean()
            row["awake_share"] = np.nan if pd.isna(awake) else own["state"].dropna().eq(awake).mean()
        if label["recording"] in depth.index:
            row |= depth.loc[label["recording"]].to_dict()
        if len(own) or pd.notna(row["breaths_per_min"]):
            rows.append(label | row)
    return recording_table(rows, labels, MEASURES.names(Use.FACT), [*compared_measures(has_search), *depth])
