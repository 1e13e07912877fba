"""Zero-phase filters along the last axis, and interpolation between samples."""

from functools import cache

import numpy as np
import scipy  # it loads each of its parts on first use, and `signal` takes longer than many a step

_ANTI_ALIAS_ORDER = 8
_ANTI_ALIAS_SHARE = 0.4
USABLE_SHARE_OF_RATE = 0.45
"""Frequencies above this share of the sampling rate are damped by a recorder's own filter."""


def butterworth(
    data: np.ndarray, sfreq_hz: float, low_hz: float | None, high_hz: float | None, order: int
) -> np.ndarray:
    """Apply a Butterworth filter forwards and backwards, so that it shifts no phase.

    Parameters
    ----------
    data : ndarray, shape (..., n_samples)
        The signals.
    sfreq_hz : float
        The sampling rate in Hz.
    low_hz, high_hz : float or None
        The edges of the passband in Hz. Without `low_hz` the filter is a low-pass, and without `high_hz` a
        high-pass. If both are None, `data` itself is returned.
    order : int
        The order of the filter for one pass.

    Returns
    -------
    filtered : ndarray, shape (..., n_samples)
        The filtered signals, in the unit of `data`.

    References
    ----------
    This wraps `scipy.signal.butter` and `scipy.signal.sosfiltfilt`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.filters import butterworth
    >>> times_s = np.arange(1000) / 250
    >>> slow, fast = np.cos(2 * np.pi * 2 * times_s), np.cos(2 * np.pi * 60 * times_s)
    >>> filtered = butterworth(slow + fast, 250, None, 20, order=4)
    >>> np.allclose(filtered[100:-100], slow[100:-100], atol=0.001)
    True
    """
    edges_hz = [edge for edge in (low_hz, high_hz) if edge is not None]
    if not edges_hz:
        return data
    kind = "lowpass" if low_hz is None else "highpass" if high_hz is None else "bandpass"
    sections = _butterworth_sections(order, tuple(map(float, edges_hz)), kind, float(sfreq_hz))
    return _filter_zero_phase(sections, data, settle_samples=3 * sfreq_hz / edges_hz[0])


def low_pass_power_gain(
    frequencies_hz: np.ndarray, sfreq_hz: float, high_hz: float, order: int
) -> np.ndarray:
    """Return the share of power that `butterworth` lets through near its upper edge.

    Parameters
    ----------
    frequencies_hz : ndarray, shape (n_frequencies,)
        The frequencies at which to evaluate the gain, in Hz.
    sfreq_hz, high_hz : float
        The sampling rate and the filter's upper edge, in Hz.
    order : int
        The order of the filter for one pass.

    Returns
    -------
    gain : ndarray, shape (n_frequencies,)
        The power gain of both passes together, from 0 to 1. It is exact for a low-pass.

    References
    ----------
    This is the closed-form response of the low-pass that `scipy.signal.butter` designs, applied twice.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.filters import low_pass_power_gain
    >>> low_pass_power_gain(np.array([1.0, 40.0, 80.0]), 500, 40, order=4).round(3).tolist()
    [1.0, 0.25, 0.0]
    """
    warped = np.tan(np.pi * frequencies_hz / sfreq_hz) / np.tan(np.pi * high_hz / sfreq_hz)
    return (1 + warped ** (2 * order)) ** -2


def notch(data: np.ndarray, sfreq_hz: float, frequency_hz: float, width_hz: float) -> np.ndarray:
    """Remove one frequency, such as mains hum, with a notch filter run forwards and backwards.

    Parameters
    ----------
    data : ndarray, shape (..., n_samples)
        The signals.
    sfreq_hz, frequency_hz : float
        The sampling rate and the frequency to remove, in Hz.
    width_hz : float
        The width of the notch in Hz, between the points at which one pass loses 3 dB.

    Returns
    -------
    filtered : ndarray, shape (..., n_samples)
        The filtered signals, in the unit of `data`.

    References
    ----------
    This wraps `scipy.signal.iirnotch` and `scipy.signal.sosfiltfilt`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.filters import notch
    >>> times_s = np.arange(2000) / 500
    >>> alpha, hum = np.cos(2 * np.pi * 10 * times_s), np.cos(2 * np.pi * 50 * times_s)
    >>> np.allclose(notch(alpha + hum, 500, 50, 2)[500:-500], alpha[500:-500], atol=0.01)
    True
    """
    sections = _notch_sections(float(frequency_hz), float(width_hz), float(sfreq_hz))
    return _filter_zero_phase(sections, data, settle_samples=3 * sfreq_hz / width_hz)


def fft_bandpass(series: np.ndarray, step_s: float, band_hz: tuple[float, float]) -> None:
    """Band-pass series in place by zeroing their Fourier coefficients outside a band.

    The mean is always removed, even if the band starts at 0 Hz.

    Parameters
    ----------
    series : ndarray, shape (..., n_times)
        The series, which are overwritten with the result.
    step_s : float
        The time between samples in seconds.
    band_hz : tuple of float
        The lowest and the highest frequency to keep, in Hz.

    References
    ----------
    The transforms are `scipy.fft.rfft` and `scipy.fft.irfft`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.filters import fft_bandpass
    >>> times_s = np.arange(200.0)
    >>> slow = np.sin(2 * np.pi * 0.05 * times_s)
    >>> series = 100 + slow + np.sin(2 * np.pi * 0.3 * times_s)
    >>> fft_bandpass(series, 1.0, (0.01, 0.1))
    >>> np.allclose(series, slow)
    True
    """
    frequencies_hz = scipy.fft.rfftfreq(series.shape[-1], step_s)
    spectra = scipy.fft.rfft(series)
    spectra[..., (frequencies_hz < max(band_hz[0], 1e-12)) | (frequencies_hz > band_hz[1])] = 0
    series[:] = scipy.fft.irfft(spectra, series.shape[-1])


def anti_alias(data: np.ndarray, sfreq_hz: float, target_hz: float) -> np.ndarray:
    """Remove the frequencies that sampling at `target_hz` would fold down.

    The filter is a `butterworth` low-pass of order 8 at 0.4 times the target rate.

    Parameters
    ----------
    data : ndarray, shape (..., n_samples)
        The signals.
    sfreq_hz, target_hz : float
        The present sampling rate and the intended one, in Hz.

    Returns
    -------
    filtered : ndarray, shape (..., n_samples)
        The filtered signals, still at `sfreq_hz`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.filters import anti_alias
    >>> fast = np.cos(2 * np.pi * 200 * np.arange(1000) / 1000)
    >>> round(float(np.abs(anti_alias(fast, 1000, 100)[300:-300]).max()), 3)
    0.0
    """
    return butterworth(data, sfreq_hz, None, clean_limit_hz(target_hz), _ANTI_ALIAS_ORDER)


def clean_limit_hz(target_hz: float) -> float:
    """Return the cut-off in Hz that `anti_alias` uses for a target sampling rate."""
    return _ANTI_ALIAS_SHARE * target_hz


def sample_at(trace: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Interpolate a trace at fractional sample positions with a quintic spline.

    Parameters
    ----------
    trace : ndarray, shape (n_samples,)
        The signal.
    positions : ndarray, shape (n_positions,)
        The positions in samples, from 0. If all are whole, the samples are returned as they are.

    Returns
    -------
    values : ndarray, shape (n_positions,)
        The signal at those positions.

    References
    ----------
    This wraps `scipy.ndimage.map_coordinates`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.filters import sample_at
    >>> sample_at(np.arange(100.0) ** 2, np.array([49.5, 50.0])).round(2).tolist()
    [2450.25, 2500.0]
    """
    whole = np.rint(positions).astype(np.int64)
    if np.abs(positions - whole).max(initial=0) <= 1e-6:
        return trace[whole]
    return scipy.ndimage.map_coordinates(trace, positions[np.newaxis], order=5, mode="mirror")


@cache  # channels are filtered one by one, and the design can take longer than a short channel
def _butterworth_sections(order: int, edges_hz: tuple[float, ...], kind: str, sfreq_hz: float) -> np.ndarray:
    return scipy.signal.butter(order, np.squeeze(edges_hz), kind, fs=sfreq_hz, output="sos")


@cache
def _notch_sections(frequency_hz: float, width_hz: float, sfreq_hz: float) -> np.ndarray:
    return scipy.signal.tf2sos(*scipy.signal.iirnotch(frequency_hz, frequency_hz / width_hz, fs=sfreq_hz))


def _filter_zero_phase(sections: np.ndarray, data: np.ndarray, settle_samples: float) -> np.ndarray:
    """Run a filter forwards and backwards, with mirrored padding in which it can settle."""
    # scipy pads by a few samples, which leaves a slow filter ringing for seconds at each end.
    padding = min(round(settle_samples), data.shape[-1] - 1)
    return scipy.signal.sosfiltfilt(sections, data, padtype="even", padlen=padding)
