"""The `read:` block."""

import re
import unicodedata
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from hypnoflow.core.settings import OneOrMore, Passband, Settings

VOLTS_PER_UNIT = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
_OTHER_UNITS = [
    "%",
    "g",
    "mg",
    "m/s2",
    "m/s^2",
    "deg",
    "deg/s",
    "bpm",
    "mmhg",
    "cmh2o",
    "mbar",
    "l/min",
    "l/s",
]
_OTHER_UNITS += ["degc", "°c", "ohm", "kohm", "hz", "s", "ms", "lux", "db"]

# µ as UTF-8, Shift JIS, GBK, Windows-1253 and DOS write it, in a header that is read as Western text.
_GARBLED_MU = re.compile("^(\xc2\xb5|\xce\xbc|\x83\xca|\u0192\xca|\xa6\xcc|\xec|\xe6)(?=[Vv])")


def plain_unit(unit: object) -> object:
    """Normalise the spelling of a voltage unit in any case, so that every form of µV becomes `uV`."""
    if not isinstance(unit, str):
        return unit
    folded = unicodedata.normalize("NFKC", _GARBLED_MU.sub("u", unit.strip("\0 "))).casefold()
    folded = folded.replace("μ", "u").replace(" ", "").replace("volts", "v").replace("volt", "v")
    folded = folded.replace("micro", "u").replace("milli", "m").replace("nano", "n")
    return {name.casefold(): name for name in VOLTS_PER_UNIT}.get(folded, unit.strip("\0 "))


def is_other_unit(unit: str) -> bool:
    """Tell whether a unit is plainly no voltage. A blank or garbled one may still be a voltage."""
    return unit.casefold().strip("\0 ") in _OTHER_UNITS


def _whole(value: object) -> object:
    """A config's numbers arrive as text, which a choice between numbers would refuse."""
    return int(value) if isinstance(value, str) and value.isdecimal() else value


class ReadSettings(Settings):
    """What the files do not say."""

    sfreq: Annotated[float, Field(ge=0.001, le=10_000_000)] | None = None
    """Sampling rate in Hz of MAT, NumPy and CSV files that state none."""
    tr: Annotated[float, Field(ge=0.001)] | None = None
    """Repetition time in seconds of images that state none, or a wrong one."""
    unit: Annotated[Literal["V", "mV", "uV", "nV"] | None, BeforeValidator(plain_unit)] = None
    """Unit of the stored numbers. It overrides a header's, unless only the header's gives plausible
    amplitudes. MAT, NumPy and CSV files that name none are otherwise taken as µV, with a notice."""
    bits: Annotated[Literal[16, 32] | None, BeforeValidator(_whole)] = None
    """The size of a sample in Neuroscan CNT files whose header does not tell it."""
    passband: Passband | None = None
    """The band in Hz that the recording's filters have left, such as `[0.5, 35]`. It overrides what the
    header and the BIDS sidecars state."""
    stream: str | None = None
    """The stream to read, where an Open Ephys, TDT, Plexon, Neuralynx, NWB or XDF recording has several.
    It also names one of several averages in a FIF or MFF file."""
    variable: str | None = None
    """The MAT or NPZ variable with the signal, such as `eeg` or `data.trial`. Not needed if there
    is one matrix."""
    marker_column: str | None = None
    """The CSV column, or the MAT or NPZ variable, that holds event codes, and 0 between events."""
    time_unit: Literal["s", "ms"] | None = None
    """Unit of a time column or variable. Otherwise it is told from the step, with a notice."""
    tmin: float | None = None
    """Time of the first sample from the stimulus, for a MAT or CSV file of epochs or an average."""
    axes: tuple[Literal["trial", "channel", "time"], ...] | None = None
    """The axes of a MAT or NumPy array, or of a table, in order: `time`, with `trial` or `channel` or
    both. Needed for epochs; in a matrix the long axis is otherwise time."""
    channel_names: OneOrMore[str] | None = None
    """Names for the channels of a MAT, NumPy or CSV file, in order. A CSV without a header needs one for each
    column, such as `[time, C3, C4]`. Otherwise they are the file's, or `ch1`, `ch2`, …"""
    rename: dict[str, str] = {}
    """Channel names to replace, such as `{CH1: M2a_L}`. All other settings use the new names."""
    types: dict[str, Literal["eeg", "ecog", "seeg", "eog", "ecg", "emg", "resp", "stim", "misc"]] = {}
    """Channel types to correct. Those of the eyes, heart, muscles, breathing and sensors are set by name."""
