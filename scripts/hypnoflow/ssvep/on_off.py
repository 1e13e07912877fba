"""The On/Off model, in which the response to flicker sums those to each onset and offset."""

import numpy as np
from scipy import fft


def predicted_response(
    on: np.ndarray, off: np.ndarray, sfreq_hz: float, tag_hz: float, duration_s: float
) -> np.ndarray:
    """Predict the response to square-wave flicker that starts with an onset.

    The pulses are placed by their phase, so they need not fall on samples.

    Parameters
    ----------
    on, off : ndarray, shape (..., n_samples)
        The responses to one onset and to one offset, in any unit.
    sfreq_hz, tag_hz : float
        The sampling rate, and the frequency of the flicker.
    duration_s : float
        How long the flicker lasts, in seconds.

    Returns
    -------
    response : ndarray, shape (..., n_times)
        In the unit of `on` and `off`.

    References
    ----------
    Cohen et al. 2016, eNeuro 3(4), doi 10.1523/ENEURO.0116-16.2016.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import predicted_response
    >>> on = np.array([1.0, 0.0])
    >>> (predicted_response(on, -2 * on, 4, 1, 2).round(6) + 0).tolist()
    [1.0, 0.0, -2.0, 0.0, 1.0, 0.0, -2.0, 0.0]
    """
    n_samples = round(duration_s * sfreq_hz)
    n_fft = fft.next_fast_len(n_samples + 2 * on.shape[-1] + round(sfreq_hz / tag_hz))
    frequencies_hz = fft.rfftfreq(n_fft, 1 / sfreq_hz)
    onsets = np.exp(-2j * np.pi * np.outer(np.arange(0, duration_s, 1 / tag_hz), frequencies_hz)).sum(axis=0)
    offsets = onsets * np.exp(-1j * np.pi * frequencies_hz / tag_hz)
    return fft.irfft(fft.rfft(on, n_fft) * onsets + fft.rfft(off, n_fft) * offsets, n_fft)[..., :n_samples]
