"""One recording's spectrogram on disk, and the features that are read from it a chunk at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import scipy  # it loads `interpolate` on first use, which few datasets need

from hypnoflow.io.json_files import read_json
from hypnoflow.io.labels import channel_keys
from hypnoflow.io.tables import read_table
from hypnoflow.states.components import normalised_spectra

POWER_FILE, ABOUT_FILE, WINDOWS_FILE = "power_db.f32", "about.json", "windows.tsv"
BREATHING_FILE, TRANSITION_FILE = "breathing.tsv", "transition.npz"
TRACES_FILE, DISTANCES_FILE = "traces.npz", "distances.npz"
BREATHING_PEAKS_FILE = "breathing_peaks.tsv"
DEPTH_EXAMPLE_FILE, _COLUMNS_FILE = "depth_example.npz", "columns.npy"
CHANNELS_FILE, SPECTRA_FILE = "channels.tsv", "spectra.tsv"
ARTEFACTS_FILE = "artefacts.tsv"
POINTS_FILE, ELECTRODES_FILE = "points_mm.npy", "electrodes.npz"
POWER_UNIT = "dB re 1 µV²/Hz, one-sided"
_VALUES_AT_ONCE = 60_000  # few enough to stay in the processor's cache
Reader = Callable[[slice], np.ndarray]
"""From one of `Spectra.chunks` to its windows × features."""


@dataclass(frozen=True)
class Spectra:
    """One recording's spectrogram on disk."""

    folder: Path
    channels: list[str]
    frequencies_hz: np.ndarray
    window_s: float
    step_s: float
    awake_s: list[float]
    dose_changes: list[list[float]]

    @classmethod
    def open(cls, folder: Path) -> "Spectra":
        about = read_json(folder / ABOUT_FILE)
        return cls(folder, **about | {"frequencies_hz": np.array(about["frequencies_hz"])})

    @property
    def windows(self) -> pd.DataFrame:
        """The table of windows, with `time_s`, `dose` and `left_out`."""
        return read_table(self.folder / WINDOWS_FILE)

    def chunks(self, within: slice = slice(None)) -> list[slice]:
        """Return the rows of all windows, or of a range of them, in groups that are few enough to read."""
        n_values = len(self.channels) * len(self.frequencies_hz)
        first, stop, _ = within.indices((self.folder / POWER_FILE).stat().st_size // (4 * n_values))
        at_once = 1 + _VALUES_AT_ONCE // n_values
        return [slice(at, min(at + at_once, stop)) for at in range(first, stop, at_once)]

    def power_at(self, rows: slice) -> np.ndarray:
        """Return the power of consecutive windows, as windows × channels × frequencies."""
        shape = (rows.stop - rows.start, len(self.channels), len(self.frequencies_hz))
        offset = 4 * int(rows.start) * shape[1] * shape[2]
        return np.fromfile(self.folder / POWER_FILE, np.float32, math.prod(shape), offset=offset).reshape(
            shape
        )

    def power_db(self) -> Iterator[tuple[slice, np.ndarray]]:
        """Yield each chunk's rows and power."""
        return ((rows, self.power_at(rows)) for rows in self.chunks())

    def feature_reader(self, channels: list[str], frequencies_hz: np.ndarray) -> Reader:
        """Return a reader of these channels' spectra side by side, as shares of their power in dB.

        A channel that the recording lacks is NaN.
        """
        places = pd.Index(channel_keys(self.channels)).get_indexer(pd.Index(channel_keys(channels)))

        def read(rows: slice) -> np.ndarray:
            values = self.power_at(rows).take(places, axis=1).astype(float)
            if not np.array_equal(frequencies_hz, self.frequencies_hz):
                values = scipy.interpolate.make_interp_spline(self.frequencies_hz, values, 1, axis=-1)(
                    np.clip(frequencies_hz, *self.frequencies_hz[[0, -1]])
                )
            shares_db = normalised_spectra(values, frequencies_hz)
            shares_db[:, places < 0] = np.nan
            return shares_db.reshape(len(values), -1)

        return read

    def features(self, channels: list[str], frequencies_hz: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
        """Yield each chunk's rows, and what `feature_reader` reads there."""
        read = self.feature_reader(channels, frequencies_hz)
        return ((rows, read(rows)) for rows in self.chunks())


@dataclass(frozen=True)
class Space:
    """The features that all analysed recordings share, and their principal components."""

    channels: np.ndarray
    frequencies_hz: np.ndarray
    subjects: np.ndarray
    subject_means_db: np.ndarray
    loadings: np.ndarray
    window_s: float
    step_s: float

    def save(self, folder: Path) -> None:
        np.savez(folder / "space.npz", allow_pickle=False, **vars(self))

    @classmethod
    def load(cls, folder: Path) -> "Space | None":
        """Load the space, or return None if the dataset has none."""
        if not (folder / "space.npz").exists():
            return None
        with np.load(folder / "space.npz") as saved:
            return cls(**{name: values if values.ndim else values.item() for name, values in saved.items()})

    def deviation_reader(self, spectra: Spectra, subject: str) -> Reader:
        """Return a reader of a recording's features less its subject's mean.

        A channel that it lacks deviates as its others do on average.
        """
        mean_db = self.subject_means_db[self.subjects.tolist().index(subject)]
        features = spectra.feature_reader(self.channels.tolist(), self.frequencies_hz)

        def read(rows: slice) -> np.ndarray:
            values = features(rows)
            deviations = np.subtract(values, mean_db, out=values).reshape(len(values), len(self.channels), -1)
            if (is_lacking := np.isnan(deviations[0, :, 0])).any():
                deviations[:, is_lacking] = deviations[:, ~is_lacking].mean(axis=1, keepdims=True)
            return deviations.reshape(len(values), -1)

        return read

    def deviations(
        self, folder: Path, subject: str, is_wanted: np.ndarray | None = None
    ) -> Iterator[tuple[slice, np.ndarray]]:
        """Yield the rows and deviations of each chunk that has a window which `is_wanted`."""
        spectra = Spectra.open(folder)
        read = self.deviation_reader(spectra, subject)
        return ((rows, read(rows)) for rows in spectra.chunks() if is_wanted is None or is_wanted[rows].any())


def save_columns(folder: Path, columns: dict[str, np.ndarray]) -> None:
    """Save a recording's further columns of windows.tsv."""
    if columns:
        table = np.rec.fromarrays(
            list(columns.values()), [(name, one.dtype) for name, one in columns.items()]
        )
        np.save(folder / _COLUMNS_FILE, table, allow_pickle=False)


def load_columns(folder: Path) -> pd.DataFrame:
    """Load what `save_columns` saved."""
    return pd.DataFrame(np.load(folder / _COLUMNS_FILE) if (folder / _COLUMNS_FILE).exists() else None)


def steps_in(length_s: float, step_s: float) -> int:
    """Return how many steps it takes to cover a length of time, such as that of a window."""
    return math.ceil(length_s / step_s - 1e-9)
