"""Zero-phase filters along the last axis, and sampling between samples."""

import numpy as np
from scipy import fft, ndimage, signal

_ANTI_ALIAS_ORDER = 8
_ANTI_ALIAS_SHARE = 0.4


def butterworth(
    data: np.ndarray, sfreq_hz: float, low_hz: float | None, high_hz: float | None, order: int
) -> np.ndarray:
    """A Butterworth filter run forwards and backwards. An edge of None is open."""
    edges_hz = [edge for edge in (low_hz, high_hz) if edge is not None]
    if not edges_hz:
        return data
    kind = "lowpass" if low_hz is None else "highpass" if high_hz is None else "bandpass"
    sections = signal.butter(order, np.squeeze(edges_hz), kind, fs=sfreq_hz, output="sos")
    return _both_ways(sections, data, settle_samples=3 * sfreq_hz / edges_hz[0])


def low_pass_power_gain(
    frequencies_hz: np.ndarray, sfreq_hz: float, high_hz: float, order: int
) -> np.ndarray:
    """The share of power that `butterworth` lets through near its upper edge."""
    warped = np.tan(np.pi * frequencies_hz / sfreq_hz) / np.tan(np.pi * high_hz / sfreq_hz)
    return (1 + warped ** (2 * order)) ** -2


def notch(data: np.ndarray, sfreq_hz: float, frequency_hz: float, width_hz: float) -> np.ndarray:
    sections = signal.tf2sos(*signal.iirnotch(frequency_hz, frequency_hz / width_hz, fs=sfreq_hz))
    return _both_ways(sections, data, settle_samples=3 * sfreq_hz / width_hz)


def keep_band(series: np.ndarray, step_s: float, band_hz: tuple[float, float]) -> None:
    """Zero the Fourier coefficients outside a band, and the mean, in place."""
    frequencies_hz = fft.rfftfreq(series.shape[-1], step_s)
    spectra = fft.rfft(series)
    spectra[..., (frequencies_hz < max(band_hz[0], 1e-12)) | (frequencies_hz > band_hz[1])] = 0
    series[:] = fft.irfft(spectra, series.shape[-1])


def anti_alias(data: np.ndarray, sfreq_hz: float, target_hz: float) -> np.ndarray:
    """Remove what sampling at `target_hz` would fold down."""
    return butterworth(data, sfreq_hz, None, clean_limit_hz(target_hz), _ANTI_ALIAS_ORDER)


def clean_limit_hz(target_hz: float) -> float:
    """The cut-off of `anti_alias`."""
    return _ANTI_ALIAS_SHARE * target_hz


def sample_at(trace: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """A 1-D trace at sample positions that need not be whole, by a quintic spline."""
    whole = np.rint(positions).astype(np.int64)
    if np.allclose(positions, whole, rtol=0, atol=1e-6):
        return trace[whole]
    return ndimage.map_coordinates(trace, positions[np.newaxis], order=5, mode="mirror")


def _both_ways(sections: np.ndarray, data: np.ndarray, settle_samples: float) -> np.ndarray:
    # scipy pads by a few samples, which leaves a slow filter ringing for seconds at each end.
    padding = min(round(settle_samples), data.shape[-1] - 1)
    return signal.sosfiltfilt(sections, data, padtype="even", padlen=padding)
