"""BrainVision. MNE reads the samples; renamed files, units and files that are cut short are settled here."""

import re
from dataclasses import replace
from pathlib import Path

import mne

from hypnoflow.core.errors import InputError
from hypnoflow.io.readers.annotated import continuous_signal
from hypnoflow.io.readers.on_demand import rescaled
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings, plain_unit
from hypnoflow.io.signal import Signal
from hypnoflow.io.sources import brainvision_files
from hypnoflow.io.text import read_text


def read(path: Path, settings: ReadSettings) -> Signal:
    """Files renamed with their header are found by its name; a missing one would cost the events."""
    overrides = {}
    for key, (written, file) in brainvision_files(path).items():
        if not file.is_file():
            raise InputError(f"neither {written}, which it names, nor {file.name} lies beside it", place=path)
        overrides[{"DataFile": "data_fname", "MarkerFile": "marker_fname"}[key]] = file
    header = read_text(path, may_garble=True)
    channels = _channels(header)
    others = [name for name, unit in channels if unit not in VOLTS_PER_UNIT]
    raw = mne.io.read_raw_brainvision(path, misc=others, overrides=overrides)
    # MNE drops the markers beyond the end of a cut file. Their positions count from 1.
    text = header + read_text(overrides.get("marker_fname", path), may_garble=True)
    stated = re.findall(r"(?m)^(?:DataPoints=|Mk\d+=[^,]*,[^,]*,)(\d+)", text)
    if (last := max(map(int, stated), default=0)) > raw.n_times + 1:
        raise ValueError(
            f"it is cut short, with {raw.n_times} samples where its header or markers reach {last}"
        )
    # MNE knows few spellings of a unit, and keeps the factor that it chose as the channel's range.
    units = [unit for _, unit in channels[: len(raw.ch_names)]]
    gains = [
        VOLTS_PER_UNIT[unit] / channel["range"] if unit in VOLTS_PER_UNIT else 1
        for unit, channel in zip(units, raw.info["chs"], strict=True)
    ]
    return replace(continuous_signal(raw), data=rescaled(raw, gains), units=units)


def _channels(header: str) -> list[tuple[str, str]]:
    """Return each channel's name and unit, in order. One without a unit is in µV."""
    section = re.split(r"(?m)^\[", re.split(r"(?im)^\[Channel Infos\]", header)[-1])[0]
    lines = {int(number): line.strip() for number, line in re.findall(r"(?im)^Ch(\d+) *=(.*)", section)}
    rows = ([*lines[number].split(","), "", "", ""] for number in sorted(lines))
    return [(row[0].replace(r"\1", ","), str(plain_unit(row[3] or "uV"))) for row in rows]
