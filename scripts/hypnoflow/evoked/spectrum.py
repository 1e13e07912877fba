"""The spontaneous spectrum and its slope."""

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.windows import band_rows


def periodograms(segments: np.ndarray, sfreq_hz: float, *, taper: bool) -> tuple[np.ndarray, np.ndarray]:
    """Compute |FFT/N|² of each segment.

    Parameters
    ----------
    segments : ndarray, shape (..., n_times)
        The signal, such as in µV.
    sfreq_hz : float
        The sampling rate.
    taper : bool
        Whether to remove the mean and apply a Hann taper, scaled to keep the power of noise.

    Returns
    -------
    frequencies_hz : ndarray, shape (n_frequencies,)
        From 0 to the Nyquist frequency.
    power : ndarray, shape (..., n_frequencies)
        In the signal's unit squared. It is not a density.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import periodograms
    >>> frequencies_hz, power = periodograms(np.sin(2 * np.pi * 10 * np.arange(200) / 100), 100, taper=False)
    >>> float(frequencies_hz[power.argmax()]), float(power.max().round(6))
    (10.0, 0.25)
    """
    n_samples = segments.shape[-1]
    if taper:
        hann = np.hanning(n_samples + 1)[:-1]
        segments = (segments - segments.mean(axis=-1, keepdims=True)) * hann / np.sqrt(np.mean(hann**2))
    return np.fft.rfftfreq(n_samples, 1 / sfreq_hz), np.abs(np.fft.rfft(segments) / n_samples) ** 2


def spectral_exponent(frequencies_hz: np.ndarray, power: np.ndarray, band_hz: tuple[float, float]) -> float:
    """Return the slope of log power on log frequency within a band.

    Parameters
    ----------
    frequencies_hz, power : ndarray, shape (n_frequencies,)
        A spectrum, with power in any linear unit.
    band_hz : tuple of float
        The lowest and highest frequency of the fit.

    Returns
    -------
    exponent : float
        It is negative where power falls with frequency.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import spectral_exponent
    >>> frequencies_hz = np.arange(1.0, 50)
    >>> round(spectral_exponent(frequencies_hz, frequencies_hz**-2, (20, 40)), 6)
    -2.0
    """
    rows = band_rows(frequencies_hz, band_hz)
    if len(rows) < 3 or not (power[rows] > 0).all():
        raise UnavailableError(
            f"fewer than 3 frequencies with power lie in {band_hz[0]:g} to {band_hz[1]:g} Hz"
        )
    return float(np.polyfit(np.log(frequencies_hz[rows]), np.log(power[rows]), 1)[0])
