"""The `read:` block."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from hypnoflow.core.settings import Positive, Settings

VOLTS_PER_UNIT = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}


def plain_unit(unit: object) -> object:
    """Normalise the spelling of a voltage unit, so that every form of µV becomes `uV`."""
    return (
        unit.strip().replace("µ", "u").replace("μ", "u").replace("v", "V") if isinstance(unit, str) else unit
    )


class ReadSettings(Settings):
    """What the files do not say."""

    sfreq: Positive | None = None
    """Sampling rate in Hz of MAT, NumPy and CSV files that state none."""
    tr: Positive | None = None
    """Repetition time in seconds of images that state none, or a wrong one."""
    unit: Annotated[Literal["V", "mV", "uV", "nV"] | None, BeforeValidator(plain_unit)] = None
    """Unit of the stored numbers. It applies where a file names none, or one that gives impossible
    amplitudes. MAT, NumPy and CSV files are otherwise taken as µV, with a notice."""
    stream: str | None = None
    """The stream or store to read, where an Open Ephys, TDT, Plexon or NWB recording has several."""
    variable: str | None = None
    """The MAT or NPZ variable with the signal, such as `eeg` or `data.trial`. Not needed if there
    is one matrix."""
    marker_column: str | None = None
    """The CSV column or MAT variable that holds event codes, and 0 between events."""
    time_unit: Literal["s", "ms"] | None = None
    """Unit of a time column or variable. Otherwise it is told from the step, with a notice."""
    tmin: float | None = None
    """Time of the first sample from the stimulus, for a MAT or CSV file of epochs or an average."""
    axes: tuple[Literal["trial", "channel", "time"], ...] | None = None
    """Order of a MAT array's axes. Needed for epochs; in a matrix the long axis is time."""
    channel_names: tuple[str, ...] | None = None
    """Names for a MAT array's channels, in order. Otherwise from the file, or `ch1`, `ch2`, …"""
    rename: dict[str, str] = {}
    """Channel names to replace, such as `{CH1: M2a_L}`. All other settings use the new names."""
    types: dict[str, Literal["eeg", "ecog", "seeg", "eog", "ecg", "emg", "resp", "stim", "misc"]] = {}
    """Channel types to correct. Channels named like EOG, ECG, EMG, RESP or whisker are set by name."""
