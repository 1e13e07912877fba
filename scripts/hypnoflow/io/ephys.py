"""Open any electrophysiology file, with its channels named and typed and its unit checked."""

import warnings
from pathlib import Path

import mne
import numpy as np

from hypnoflow.core.errors import InputError, UnreadableFileError, unreadable
from hypnoflow.io.readers import mne_formats
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, plain_unit
from hypnoflow.io.signal import VOLTAGE_TYPES, Signal, channel_type, find_channel, new_name
from hypnoflow.io.sources import OPEN_EPHYS_SUFFIXES, bids_sidecars, is_neurotycho, is_tdt
from hypnoflow.io.text import read_rows

_PLAUSIBLE_VOLTS = (2e-8, 2e-2)
_PROBE_S = 10
_TYPES_OF_BIDS = {"heog": "eog", "veog": "eog", "trig": "stim", "resp": "resp"} | {
    kind: kind for kind in VOLTAGE_TYPES
}


def open_signal(path: Path, settings: ReadSettings) -> Signal:
    """Open an electrophysiology recording in any supported format.

    Where the format allows it, only the header, the events and a few seconds of signal are read.

    Parameters
    ----------
    path : Path
        The recording's file or folder.
    settings : ReadSettings
        The dataset's `read:` block, which supplies or corrects rates, units, channel names and types.

    Returns
    -------
    signal : Signal
        The recording, with its channels renamed and typed, its events, and notices for the user.

    Raises
    ------
    InputError
        If the path is missing or the settings do not fit. A damaged file raises UnreadableFileError.
    """
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_file() and not path.stat().st_size:
        raise UnreadableFileError(f"{path}: the file is empty")
    try:
        with mne.use_log_level("ERROR"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            signal = _read_by_format(path, settings)
            _apply_channel_table(path, signal)
            _label_channels(path, signal, settings)
            if signal.kind == "continuous":
                signal.events = sorted({*signal.events, *mne_formats.stim_events(signal, path)})
                signal.data.get_data(start=signal.data.n_times - 1)  # fails if the file is cut short
            _check_unit(signal, settings)
    except InputError:
        raise
    except Exception as error:  # readers raise anything at all on a damaged file
        raise unreadable(path, error) from error
    signal.notices = list(dict.fromkeys(signal.notices))
    return signal


def _read_by_format(path: Path, settings: ReadSettings) -> Signal:
    # The readers are imported on demand, because each one's library costs a job up to a second.
    suffix = path.suffix.casefold()
    if is_neurotycho(path):
        from hypnoflow.io.readers import neurotycho

        return neurotycho.read(path, settings)
    if is_tdt(path):
        from hypnoflow.io.readers import tdt

        return tdt.read(path, settings)
    if suffix in (".plx", ".pl2"):
        from hypnoflow.io.readers import plexon

        return plexon.read(path, settings)
    if suffix == ".nwb":
        from hypnoflow.io.readers import nwb

        return nwb.read(path, settings)
    if suffix in OPEN_EPHYS_SUFFIXES or (path.is_dir() and suffix not in (".mff", ".ds", ".mefd")):
        from hypnoflow.io.readers import open_ephys

        return open_ephys.read(path, settings)
    if suffix == ".hea":
        from hypnoflow.io.readers import physionet

        return physionet.read(path, settings)
    if suffix in (".mat", ".npy", ".npz"):
        from hypnoflow.io.readers import mat

        return mat.read(path, settings)
    if suffix in (".csv", ".tsv", ".txt"):
        from hypnoflow.io.readers import delimited

        return delimited.read(path, settings)
    return mne_formats.read(path, settings)


def _apply_channel_table(path: Path, signal: Signal) -> None:
    """Mark bad channels and set channel types from BIDS's `channels.tsv`, if there is one."""
    for file in bids_sidecars(path, "channels.tsv")[-1:]:
        types = {}
        for row in read_rows(file, required=("name", "type"))[1]:
            name = find_channel(row.required("name"), signal.channels)
            if name and "type" in row.cells:
                types[name] = _TYPES_OF_BIDS.get(row.cells["type"].casefold(), "misc")
            if name and row.cells.get("status", "").casefold() == "bad":
                signal.data.info["bads"] = list(dict.fromkeys([*signal.data.info["bads"], name]))
        signal.data.set_channel_types(types, on_unit_change="ignore")


def _label_channels(path: Path, signal: Signal, settings: ReadSettings) -> None:
    names = {name: new_name(name, settings) for name in signal.channels}
    if len(set(names.values())) != len(names):
        raise InputError(f"{path}: read.rename gives two channels the same name")
    signal.data.rename_channels(names)
    stated = dict(zip(signal.channels, signal.data.get_channel_types(), strict=True))
    types = {name: channel_type(name, kind, settings, signal.notices) for name, kind in stated.items()}
    changed = {name: kind for name, kind in types.items() if kind != stated[name]}
    signal.data.set_channel_types(changed, on_unit_change="ignore")


def _check_unit(signal: Signal, settings: ReadSettings) -> None:
    """Set the gains that `read.unit` calls for, and add a notice if units or amplitudes are doubtful."""
    if not signal.brain_channels:
        return
    low, high = _PLAUSIBLE_VOLTS
    spread_volts = _typical_spread(signal)
    if signal.stored_unit:
        units = _stated_units(signal)
        unnamed = [name for name in signal.brain_channels if units[name] not in VOLTS_PER_UNIT]
        if settings.unit:
            doubted = unnamed if low < spread_volts < high else list(units)
            wanted = VOLTS_PER_UNIT[settings.unit]
            gains = {name: wanted / VOLTS_PER_UNIT.get(units[name], 1) for name in doubted}
            signal.gains = {name: gain for name, gain in gains.items() if gain != 1}
            spread_volts = _typical_spread(signal)
            if not signal.gains and settings.unit not in units.values():
                signal.notices.append(
                    "read.unit is not applied: the file's own unit gives plausible amplitudes"
                )
        elif unnamed:
            signal.notices.append(
                f"{len(unnamed)} channels name no known unit and are taken as V; set read.unit"
            )
    if spread_volts and not low < spread_volts < high:
        signal.notices.append(
            f"the signal varies by {spread_volts * 1e6:.3g} µV, which is implausible; see read.unit"
        )


def _stated_units(signal: Signal) -> dict[str, str]:
    """Return the unit in which each voltage channel was read."""
    in_header = getattr(signal.data, "_orig_units", None) or {}
    return {
        name: str(plain_unit(in_header.get(name, signal.stored_unit)))
        for name in signal.of_types(VOLTAGE_TYPES)
    }


def _typical_spread(signal: Signal) -> float:
    """Return the median SD in volts over the brain channels that are not flat, in a short stretch."""
    names = signal.brain_channels
    if signal.kind == "continuous":
        middle, half = signal.data.n_times // 2, round(_PROBE_S * signal.sfreq_hz / 2)
        values = signal.data.get_data(names, start=max(middle - half, 0), stop=middle + half)
    else:
        values = (
            signal.data.get_data(names, item=0)[0] if signal.kind == "epochs" else signal.data.get_data(names)
        )
    spreads = np.nanstd(values, axis=-1) * [signal.gains.get(name, 1) for name in names]
    return float(np.median(spreads[spreads > 0])) if (spreads > 0).any() else 0.0
