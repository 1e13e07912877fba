"""The rate of breathing, from how it sways the height of the ECG's R waves."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage, signal
from scipy.interpolate import CubicSpline

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.filters import butterworth, sample_at
from hypnoflow.dsp.multitaper import tapers
from hypnoflow.dsp.windows import band_rows

_HEART_HZ = (0.5, 15)
_EVEN_HZ = 16
_FEWEST_BEATS = 20
_RESOLUTION_HZ = 0.005


def r_waves(ecg: np.ndarray, sfreq_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """Their times and heights, whichever way they point."""
    sharp = butterworth(ecg, sfreq_hz, 5, min(100, 0.4 * sfreq_hz), 2)
    if np.quantile(sharp, 0.995) < -np.quantile(sharp, 0.005):
        sharp = -sharp
    tall = 0.45 * ndimage.maximum_filter1d(sharp, round(sfreq_hz / _HEART_HZ[0]))
    peaks = signal.find_peaks(sharp, tall, distance=max(sfreq_hz / _HEART_HZ[1], 1))[0]
    if len(peaks) < _FEWEST_BEATS:
        raise UnavailableError("the ECG has too few R waves")
    peaks = signal.find_peaks(sharp, tall, distance=max(0.6 * np.median(np.diff(peaks)), 1))[0]
    # A narrow wave's top falls between samples, which would sway its height more than breathing does.
    around = np.clip(peaks[:, np.newaxis] + np.linspace(-0.5, 0.5, 11), 0, len(sharp) - 1)
    return peaks / sfreq_hz, sample_at(sharp, around).max(axis=1)


def breathing_hz(
    ecg: np.ndarray, sfreq_hz: float, window_s: float, step_s: float, band_hz: tuple[float, float]
) -> np.ndarray:
    """In each window from the trace's start. Beats cannot show a rate above half their own."""
    times_s, heights = r_waves(ecg, sfreq_hz)
    even_s = np.arange(round(len(ecg) / sfreq_hz * _EVEN_HZ)) / _EVEN_HZ
    course = CubicSpline(times_s, heights)(np.clip(even_s, times_s[0], times_s[-1]))
    length = round(window_s * _EVEN_HZ)
    firsts = np.rint(np.arange(0, len(course) - length + 0.5, step_s * _EVEN_HZ)).astype(int)
    windows = signal.detrend(sliding_window_view(course, length)[firsts])
    n_fft = max(round(_EVEN_HZ / _RESOLUTION_HZ), length)
    frequencies_hz = fft.rfftfreq(n_fft, 1 / _EVEN_HZ)
    rows = band_rows(frequencies_hz, (band_hz[0], min(band_hz[1], 0.5 / np.median(np.diff(times_s)))))
    power = sum(np.abs(fft.rfft(windows * taper, n_fft)[:, rows]) ** 2 for taper in tapers(length, 2, 3))
    # A multitaper peak is flat over its bandwidth, so its middle is sought.
    return np.asarray(
        frequencies_hz[rows][ndimage.gaussian_filter1d(power, n_fft / length, mode="constant").argmax(axis=1)]
    )
