"""The measures of depth by channel and region, the spectra and the lost windows of all recordings."""

from pathlib import Path

import pandas as pd

from hypnoflow.io.labels import channels_alike
from hypnoflow.io.tables import IDENTIFIERS, read_table
from hypnoflow.states.measures import record
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.plan.window_columns import EVENT_CONDITION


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


def artefact_table(windows: pd.DataFrame, folders: dict[str, Path]) -> pd.DataFrame:
    """Return artefacts.tsv, for the recordings that have windows."""
    labels = windows[list(IDENTIFIERS)].drop_duplicates("recording").to_dict("records")
    return _gathered(labels, folders, record.ARTEFACTS_FILE).reindex(columns=MEASURES.columns_of("artefacts"))


def _gathered(labels: list[dict[str, str]], folders: dict[str, Path], name: str) -> pd.DataFrame:
    files = ((label, folders[label["recording"]] / name) for label in labels)
    parts = [read_table(file, [EVENT_CONDITION]).assign(**label) for label, file in files if file.exists()]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
