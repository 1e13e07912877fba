"""The On/Off model: the response to flicker is the sum of those to each onset and each offset
(Cohen et al. 2016)."""

import numpy as np
from scipy import fft


def predicted_response(
    on: np.ndarray, off: np.ndarray, sfreq_hz: float, tag_hz: float, duration_s: float
) -> np.ndarray:
    """To a square wave that starts with an onset, from the responses (… × samples) to one onset and
    one offset.

    The pulses are placed by their phase, so they need not fall on samples.
    """
    n_samples = round(duration_s * sfreq_hz)
    n_fft = fft.next_fast_len(n_samples + 2 * on.shape[-1] + round(sfreq_hz / tag_hz))
    frequencies_hz = fft.rfftfreq(n_fft, 1 / sfreq_hz)
    onsets = np.exp(-2j * np.pi * np.outer(np.arange(0, duration_s, 1 / tag_hz), frequencies_hz)).sum(axis=0)
    offsets = onsets * np.exp(-1j * np.pi * frequencies_hz / tag_hz)
    return fft.irfft(fft.rfft(on, n_fft) * onsets + fft.rfft(off, n_fft) * offsets, n_fft)[..., :n_samples]
