"""The measures of depth by channel and region, the spectra and the lost windows of all recordings."""

from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.dsp.channels import flatten_cap
from hypnoflow.io.labels import channels_alike
from hypnoflow.io.tables import IDENTIFIERS, read_table
from hypnoflow.io.text import MISSING
from hypnoflow.states.findings.depth import pooled_means
from hypnoflow.states.measures import record
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.plan.window_columns import EVENT_CONDITION, FurtherColumns

# How far from the vertex a 10–20 cap ends, as seen from between the ears.
_RIM_RADIANS = 1.3


def channel_tables(
    windows: pd.DataFrame, folders: dict[str, Path], measures: list[str]
) -> dict[str, pd.DataFrame]:
    """Return channels.tsv and spectra.tsv, for the recordings that have windows.

    As in depth.tsv, the windows that lie in none of `states.conditions` have the `event_condition` n/a.
    The alpha peak is still given however few windows show one, so that rows can be pooled.
    """
    labels = windows[list(IDENTIFIERS)].drop_duplicates("recording").to_dict("records")
    channels = _gathered(labels, folders, record.CHANNELS_FILE).reindex(
        columns=[*MEASURES.columns_of("channels"), *measures, "alpha_peak_share"]
    )
    if len(channels):
        own = channels[channels["kind"] == "channel"]
        channels.loc[own.index, "channel"] = channels_alike(own["recording"], own["channel"])
    spectra = _gathered(labels, folders, record.SPECTRA_FILE).reindex(columns=MEASURES.columns_of("spectra"))
    return {"channels": channels, "spectra": spectra}


def mean_tables(
    channels: pd.DataFrame, spectra: pd.DataFrame, further: FurtherColumns, peak_share: float
) -> dict[str, pd.DataFrame]:
    """Return the means over subjects of the tables of `channel_tables`, in the order of the conditions."""
    found = {}
    for name, rows, places, measures in (
        ("channel_means", channels, ["channel", "kind"], list(further.depth)),
        ("spectrum_means", spectra, ["frequency_hz"], ["power_db"]),
    ):
        by = ["condition", EVENT_CONDITION, *places]
        if rows.empty:
            found[name] = pd.DataFrame(columns=MEASURES.columns_of(name))
            continue
        long = (
            pooled_means(rows, ["subject", *by], measures, peak_share)
            .reset_index()
            .melt(by, measures, "measure")
        )
        orders = {column: rows[column].unique() for column in by} | {"measure": measures}
        orders[EVENT_CONDITION] = [*further.conditions, MISSING]
        if "channel" in by:  # in the order of the recording that lacks the fewest
            fullest = rows.groupby("recording", sort=False)["channel"].nunique().idxmax()
            orders["channel"] = list(
                dict.fromkeys([*rows["channel"][rows["recording"] == fullest], *orders["channel"]])
            )
        groups = [pd.Categorical(long[column], order) for column, order in orders.items()]
        means = long["value"].groupby(groups, observed=True).agg(n="count", mean="mean", sem="sem")
        found[name] = means.rename_axis(list(orders)).reset_index()
    return found


def save_electrodes(channels: pd.DataFrame, folders: dict[str, Path], maps: Path) -> None:
    """Save where to draw each channel of channels.tsv that has a place: its mean over the recordings."""
    places = [
        pd.DataFrame(np.load(file), own["channel"].unique())
        for recording, own in channels[channels["kind"] == "channel"].groupby("recording", sort=False)
        if (file := folders[recording] / record.POINTS_FILE).exists()
    ]
    if places and len(points_mm := pd.concat(places).groupby(level=0, sort=False).mean().dropna()):
        arrays = {
            "channels": points_mm.index.to_numpy(str),
            "positions_mm": flatten_cap(points_mm.to_numpy()),
        }
        arrays["rim_mm"] = _RIM_RADIANS * np.linalg.norm(points_mm, axis=1).mean()
        np.savez(maps / record.ELECTRODES_FILE, allow_pickle=False, **arrays)


def artefact_table(windows: pd.DataFrame, folders: dict[str, Path]) -> pd.DataFrame:
    """Return artefacts.tsv, for the recordings that have windows."""
    labels = windows[list(IDENTIFIERS)].drop_duplicates("recording").to_dict("records")
    return _gathered(labels, folders, record.ARTEFACTS_FILE).reindex(columns=MEASURES.columns_of("artefacts"))


def _gathered(labels: list[dict[str, str]], folders: dict[str, Path], name: str) -> pd.DataFrame:
    files = ((label, folders[label["recording"]] / name) for label in labels)
    parts = [read_table(file, [EVENT_CONDITION]).assign(**label) for label, file in files if file.exists()]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
