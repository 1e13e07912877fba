"""Open any electrophysiology file, with its channels named and typed and its unit checked."""

import warnings
from pathlib import Path

import mne
import numpy as np

from hypnoflow.core.errors import InputError, UnreadableFileError, listing, unreadable
from hypnoflow.io.labels import find_channel
from hypnoflow.io.passband import stated_passband
from hypnoflow.io.readers import brainvision, cnt, egi, mef, mne_formats
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, plain_unit
from hypnoflow.io.signal import VOLTAGE_TYPES, Signal, channel_types, new_name
from hypnoflow.io.sources import (
    OPEN_EPHYS_SUFFIXES,
    bids_sidecars,
    edf_kind,
    is_neuralynx,
    is_neurotycho,
    is_tdt,
)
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
        raise InputError("no such file or folder", place=path)
    if path.is_file() and not path.stat().st_size:
        raise UnreadableFileError("the file is empty", place=path)
    try:
        with mne.use_log_level("ERROR"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            signal = _read_by_format(path, settings)
            listed_units = _apply_channel_table(path, signal)
            stored_names = signal.channels
            _label_channels(path, signal, settings)
            signal.stated_band_hz = settings.passband or stated_passband(path, signal, stored_names)
            if signal.kind == "continuous":
                signal.events = sorted({*signal.events, *mne_formats.stim_events(signal, path)})
                signal.data.get_data(start=signal.data.n_times - 1)  # fails if the file is cut short
            _check_unit(signal, settings, listed_units)
            signal.stored_as = _stored_as(signal)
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
    if edf_kind(path):
        from hypnoflow.io.readers import edf

        return edf.read(path, settings)
    if is_neuralynx(path):
        from hypnoflow.io.readers import neuralynx

        return neuralynx.read(path, settings)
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
    if suffix in (".xdf", ".xdfz") or path.name.casefold().endswith(".xdf.gz"):
        from hypnoflow.io.readers import xdf

        return xdf.read(path, settings)
    of_mne = {
        ".vhdr": brainvision.read,
        ".cnt": cnt.read,
        ".mff": egi.read,
        ".raw": egi.read,
        ".mefd": mef.read,
    }
    return of_mne.get(suffix, mne_formats.read)(path, settings)


def _apply_channel_table(path: Path, signal: Signal) -> dict[int, str]:
    """Apply the types and statuses of BIDS's `channels.tsv`, and return its units by channel number."""
    units = {}
    for file in bids_sidecars(path, "channels.tsv")[-1:]:
        rows = {row.required("name"): row.cells for row in read_rows(file, required=("name",))[1]}
        names = {listed: find_channel(listed, signal.channels) for listed in rows}
        types = {}
        for name, cells in ((name, rows[listed]) for listed, name in names.items() if name):
            if "type" in cells:
                types[name] = _TYPES_OF_BIDS.get(cells["type"].casefold(), "misc")
            if cells.get("status", "").casefold() == "bad":
                signal.data.info["bads"] = list(dict.fromkeys([*signal.data.info["bads"], name]))
            if (unit := str(plain_unit(cells.get("units")))) in VOLTS_PER_UNIT:
                units[signal.channels.index(name)] = unit
        signal.data.set_channel_types(types, on_unit_change="ignore")
        if unknown := [listed for listed, name in names.items() if not name]:
            unlisted = listing(name for name in signal.channels if name not in names.values())
            signal.notices.append(
                f"{file.name} lists {listing(unknown)}, which the recording lacks; "
                f"its unlisted channels are: {unlisted}"
            )
    return units


def _label_channels(path: Path, signal: Signal, settings: ReadSettings) -> None:
    names = {name: new_name(name, settings) for name in signal.channels}
    # MNE cannot pick a channel whose name is that of a type. Users' settings ignore case.
    names = {
        old: new.upper() if new in mne.io.get_channel_type_constants() else new for old, new in names.items()
    }
    if len(set(names.values())) != len(names):
        raise InputError("read.rename gives two channels the same name", place=path)
    signal.data.rename_channels(names)
    stated = signal.data.get_channel_types()
    types = channel_types(signal.channels, stated, settings, signal.notices)
    changed = {name: new for name, old, new in zip(signal.channels, stated, types, strict=True) if new != old}
    signal.data.set_channel_types(changed, on_unit_change="ignore")


def _stored_as(signal: Signal) -> dict[str, tuple[float, float]]:
    """Exporters often call every channel µV, and a monitor's index is then read a million times too small."""
    n_channels, voltages = len(signal.channels), signal.of_types(VOLTAGE_TYPES)
    units, steps = (
        signal.units or [signal.stored_unit or "V"] * n_channels,
        signal.steps or [0.0] * n_channels,
    )
    factors = [1 / VOLTS_PER_UNIT.get(unit, 1) for unit in units]
    return {
        name: (factor, step)
        for name, factor, step in zip(signal.channels, factors, steps, strict=True)
        if name not in voltages
    }


def _check_unit(signal: Signal, settings: ReadSettings, listed_units: dict[int, str]) -> None:
    """Set the gains that `read.unit` or `channels.tsv` call for, and add a notice on whatever is doubtful."""
    if not signal.brain_channels:
        return
    spread_volts = _typical_spread(signal)
    if signal.stored_unit:
        stated = dict(
            zip(signal.channels, signal.units or [signal.stored_unit] * len(signal.channels), strict=True)
        )
        given = {signal.channels[number]: unit for number, unit in listed_units.items()}
        given |= dict.fromkeys(signal.channels, settings.unit) if settings.unit else {}
        unnamed = [name for name in signal.brain_channels if stated[name] not in VOLTS_PER_UNIT]

        def believe(names: list[str]) -> float:
            gains = {
                name: VOLTS_PER_UNIT[given[name]] / VOLTS_PER_UNIT.get(stated[name], 1)
                for name in names
                if name in given
            }
            signal.gains = {name: gain for name, gain in gains.items() if gain != 1}
            return _typical_spread(signal) if signal.gains else spread_volts

        # One setting serves all files of a dataset, so it must not spoil one whose header is right.
        if not _is_plausible(spread_volts):
            spread_volts = believe(signal.of_types(VOLTAGE_TYPES))
        elif settings.unit and signal.units and _is_plausible(overridden := believe(signal.brain_channels)):
            spread_volts = overridden
        else:
            spread_volts = believe(unnamed)
        used = {given[name] if name in signal.gains else stated[name] for name in signal.brain_channels}
        signal.unit = listing(sorted({unit if unit in VOLTS_PER_UNIT else "V" for unit in used}))
        _note_units(signal, settings, stated, [name for name in unnamed if name not in given])
    if spread_volts and not _is_plausible(spread_volts):
        signal.notices.append(
            f"the signal varies by {spread_volts * 1e6:.3g} µV, which is implausible; see read.unit"
        )


def _note_units(signal: Signal, settings: ReadSettings, stated: dict[str, str], unknown: list[str]) -> None:
    if unknown:
        signal.notices.append(f"{len(unknown)} channels name no known unit and are taken as V; set read.unit")
    if replaced := sorted({stated[name] for name in signal.gains} & set(VOLTS_PER_UNIT)):
        source = "read.unit" if settings.unit else "channels.tsv"
        signal.notices.append(
            f"the file says {listing(replaced)}, and is read in {signal.unit} as {source} says"
        )
    elif settings.unit and not signal.gains and settings.unit not in stated.values():
        signal.notices.append("read.unit is not applied: the file's own unit gives plausible amplitudes")


def _is_plausible(spread_volts: float) -> bool:
    return _PLAUSIBLE_VOLTS[0] < spread_volts < _PLAUSIBLE_VOLTS[1]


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
