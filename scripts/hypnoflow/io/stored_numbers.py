"""From a channel's samples back to the numbers that a monitor gave, which are no voltages."""

import math

import numpy as np

# A voltage that is sampled more slowly is no wave, but a monitor's reading such as the EMG's power.
_SLOWEST_WAVE_HZ = 10.0
_WAVE_TYPES = ("eeg", "ecog", "seeg", "dbs", "eog", "ecg", "emg", "resp")


def is_wave(kind: str, rate_hz: float) -> bool:
    """Tell whether a channel may be interpolated. Other channels keep their stored values at any rate."""
    return kind in _WAVE_TYPES and rate_hz >= _SLOWEST_WAVE_HZ


def as_entered(values: np.ndarray, step: float) -> np.ndarray:
    """Undo a file's rounding to its digital steps, which stores −1 as −0.9999 and a stage 2 as 2.00003.

    A value within one step of a round number becomes that number. Round numbers lie at least two steps apart.
    """
    if not 0 < step < math.inf:
        return values
    rounded = np.round(values, -math.ceil(math.log10(2 * step)))
    return np.where(np.abs(rounded - values) < 0.99 * step, rounded, values)
