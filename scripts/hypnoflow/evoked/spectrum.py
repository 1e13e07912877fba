"""The spontaneous spectrum and its slope."""

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.windows import band_rows


def periodograms(segments: np.ndarray, sfreq_hz: float, *, taper: bool) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and |FFT/N|² along the last axis. A Hann taper is scaled to keep the power of noise."""
    n_samples = segments.shape[-1]
    if taper:
        hann = np.hanning(n_samples + 1)[:-1]
        segments = (segments - segments.mean(axis=-1, keepdims=True)) * hann / np.sqrt(np.mean(hann**2))
    return np.fft.rfftfreq(n_samples, 1 / sfreq_hz), np.abs(np.fft.rfft(segments) / n_samples) ** 2


def spectral_exponent(frequencies_hz: np.ndarray, power: np.ndarray, band_hz: tuple[float, float]) -> float:
    """The slope of log power on log frequency."""
    rows = band_rows(frequencies_hz, band_hz)
    if len(rows) < 3 or not (power[rows] > 0).all():
        raise UnavailableError(
            f"fewer than 3 frequencies with power lie in {band_hz[0]:g} to {band_hz[1]:g} Hz"
        )
    return float(np.polyfit(np.log(frequencies_hz[rows]), np.log(power[rows]), 1)[0])
