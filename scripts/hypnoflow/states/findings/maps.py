"""Each recording's arrays that figures show: its spectrogram, its mean spectrum and its examples."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from hypnoflow.io.labels import channel_keys
from hypnoflow.io.links import link_or_copy
from hypnoflow.states.measures import record

_SHOWN_WINDOWS = 1500


def save_maps(windows: pd.DataFrame, space: record.Space, folders: dict[str, Path], maps: Path) -> None:
    """Save the loadings, and each spectrogram thinned to what a picture can show."""
    space.save(maps)
    for _, of_subject in windows.groupby("subject"):
        opened = {name: record.Spectra.open(folders[name]) for name in of_subject["recording"].unique()}
        means = {recording: _means(spectra) for recording, spectra in opened.items()}
        for recording, own in means.items():
            mean_db = _subject_mean_db(own, list(means.values()))
            np.savez(
                maps / f"{recording}.npz", allow_pickle=False, **own, **_thinned(opened[recording], mean_db)
            )
            for name in (record.TRANSITION_FILE, record.TRACES_FILE, record.DEPTH_EXAMPLE_FILE):
                if (example := folders[recording] / name).exists():
                    link_or_copy(example, maps / f"{recording}_{name}")


def _thinned(spectra: record.Spectra, mean_db: np.ndarray) -> dict[str, np.ndarray]:
    """Return some evenly spaced windows of a spectrogram, as they are and less a mean. Artefacts are NaN."""
    windows = spectra.windows
    shown = windows[:: -(-len(windows) // _SHOWN_WINDOWS)]
    power_db, deviation_db = np.full((2, len(shown), *mean_db.shape), np.nan, np.float16)
    for place in np.flatnonzero(shown["left_out"].isna()):
        (own_db,) = spectra.power_at(slice(shown.index[place], shown.index[place] + 1))
        power_db[place], deviation_db[place] = own_db, own_db - mean_db
    return {"times_s": shown["time_s"].to_numpy(), "spectrogram_db": power_db, "deviation_db": deviation_db}


def _means(spectra: record.Spectra) -> dict[str, np.ndarray]:
    """Return a recording's means over all windows without artefacts, and their axes."""
    is_clean = spectra.windows["left_out"].isna().to_numpy()
    totals = np.zeros((2, len(spectra.channels), len(spectra.frequencies_hz)))
    for rows, power_db in spectra.power_db():
        clean_db = power_db[is_clean[rows]]
        totals += np.sum(np.exp(clean_db * (math.log(10) / 10)), 0, float), np.sum(clean_db, 0, float)
    mean_power, mean_db = totals / is_clean.sum()
    return {
        "power_db": 10 * np.log10(mean_power),
        "mean_db": mean_db,
        "n_windows": is_clean.sum(),
        "power_unit": np.array(record.POWER_UNIT),
        "channels": np.array(spectra.channels),
        "frequencies_hz": spectra.frequencies_hz,
    }


def _subject_mean_db(own: dict[str, np.ndarray], of_subject: list[dict[str, np.ndarray]]) -> np.ndarray:
    """Return the mean in dB at one recording's channels and frequencies, over all that have them."""
    hz, keys = own["frequencies_hz"], pd.Index(channel_keys(own["channels"].tolist()))
    total_db, n_windows = np.zeros((2, *own["mean_db"].shape))
    for other in of_subject:
        other_hz = other["frequencies_hz"]
        rows = pd.Index(channel_keys(other["channels"].tolist())).get_indexer(keys)
        weights = other["n_windows"] * np.outer(rows >= 0, hz <= other_hz[-1])
        line = make_interp_spline(other_hz, other["mean_db"][rows], min(len(other_hz) - 1, 1), axis=1)
        total_db, n_windows = total_db + weights * line(np.clip(hz, *other_hz[[0, -1]])), n_windows + weights
    return total_db / n_windows
