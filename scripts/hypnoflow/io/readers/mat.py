"""Files of named arrays: MATLAB, version 5 and 7.3, and NumPy."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pymatreader import read_mat

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.io.readers.arrays import TIME_NAME, to_signal
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal

_RATE_NAMES = ("fs", "sfreq", "srate", "fsample", "sampling_rate", "samplingrate", "sample_rate")
_LABEL_NAMES = ("label", "labels", "ch_names", "channels", "channel_names")
_AXES = ("trial", "channel", "time")


def read(path: Path, settings: ReadSettings) -> Signal:
    variables = dict(_flattened(read_mat(path))) if path.suffix.casefold() == ".mat" else _of_numpy(path)
    numeric = {name: value for name, value in variables.items() if _is_numeric(value) and value.ndim}
    name = settings.variable or _only_matrix(path, numeric, settings)
    values = _ordered(path, _variable(path, numeric, name, "variable"), settings)
    n_channels, n_times = values.shape[-2:]

    # Only what stands beside the signal describes it.
    parent = name.rpartition(".")[0]
    beside = {
        key.rpartition(".")[2]: value for key, value in variables.items() if key.rpartition(".")[0] == parent
    }
    rates = [value for key, value in beside.items() if key.casefold() in _RATE_NAMES and np.size(value) == 1]
    labels = [
        value for key, value in beside.items() if key.casefold() in _LABEL_NAMES and isinstance(value, list)
    ]
    times = [
        (key, value.astype(float))
        for key, value in beside.items()
        if TIME_NAME.fullmatch(key) and _is_numeric(value) and value.shape == (n_times,)
    ]
    names = settings.channel_names or next(iter(labels), [f"ch{number + 1}" for number in range(n_channels)])
    if len(names) != n_channels:
        raise InputError(
            f"{path}: '{name}' has {n_channels} channels and there are {len(names)} names; "
            "see read.channel_names and read.axes"
        )
    markers = None
    if settings.marker_column:
        markers = _variable(path, numeric, settings.marker_column, "marker_column")
        if markers.shape != (n_times,):
            raise InputError(
                f"{path}: read.marker_column '{settings.marker_column}' needs a value for each sample"
            )
    channels, time = [str(label) for label in names], next(iter(times), None)
    stated_hz = float(np.ravel(rates[0])[0]) if rates else None
    return to_signal(path, values, channels, settings, times=time, markers=markers, stated_hz=stated_hz)


def _of_numpy(path: Path) -> dict[str, Any]:
    saved = np.load(path, allow_pickle=False)
    arrays = {"array": saved} if isinstance(saved, np.ndarray) else dict(saved)
    return {name: one.tolist() if one.dtype.kind == "U" else one for name, one in arrays.items()}


def _flattened(struct: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in struct.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value


def _is_numeric(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "iuf"


def _variable(path: Path, numeric: dict[str, np.ndarray], name: str, key: str) -> np.ndarray:
    if name not in numeric:
        raise InputError(f"{path}: has no array '{name}' (read.{key}); {suggestion(name, numeric)}")
    return numeric[name]


def _only_matrix(path: Path, numeric: dict[str, np.ndarray], settings: ReadSettings) -> str:
    signals = [
        name
        for name in numeric
        if name != settings.marker_column and not TIME_NAME.fullmatch(name.rpartition(".")[2])
    ]
    candidates = [name for name in signals if numeric[name].ndim > 1] or signals
    if len(candidates) != 1:
        raise InputError(
            f"{path}: set read.variable to the array with the signal; it has: {listing(numeric)}"
        )
    return candidates[0]


def _ordered(path: Path, values: np.ndarray, settings: ReadSettings) -> np.ndarray:
    """As [trials ×] channels × times."""
    if values.ndim == 1:
        return values[np.newaxis]
    wanted = _AXES[-values.ndim :]
    if settings.axes is None and values.ndim == 2:
        return values.T if values.shape[0] > values.shape[1] else values
    if settings.axes is None or values.ndim > 3 or sorted(settings.axes) != sorted(wanted):
        raise InputError(
            f"{path}: the array is {values.shape}; set read.axes to the order of {listing(wanted)}"
        )
    return values.transpose([settings.axes.index(axis) for axis in wanted])
