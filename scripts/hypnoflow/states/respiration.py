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
_BLOCK_S, _LONGEST_PAUSE_S = 5, 3
# Hum has a kurtosis of 1.5 and noise of 3. An ECG is quiet but for its R waves, and mostly has over 5.
_LEAST_KURTOSIS = 3.5
# From one beat to the next, intervals change by less than this share even in atrial fibrillation.
_MOST_IRREGULARITY = 0.35
_RESOLUTION_HZ = 0.005
# The largest peak of white noise reaches this in about one window of a hundred.
_LEAST_PEAK_RATIO = 4.5


def r_waves(ecg: np.ndarray, sfreq_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the times in seconds and the heights of an ECG's R waves, whichever way they point.

    Stretches of hum or noise, as a loose lead gives, have none.
    """
    sharp = butterworth(ecg, sfreq_hz, 5, min(100, 0.4 * sfreq_hz), 2)
    blocks = np.array_split(sharp, max(1, round(len(sharp) / sfreq_hz / _BLOCK_S)))
    sharp = np.concatenate(
        [one * (np.mean((one**2) ** 2) > _LEAST_KURTOSIS * np.mean(one**2) ** 2) for one in blocks]
    )
    if np.quantile(sharp, 0.995) < -np.quantile(sharp, 0.005):
        sharp = -sharp
    tall = 0.45 * ndimage.maximum_filter1d(sharp, round(sfreq_hz / _HEART_HZ[0]))
    peaks = signal.find_peaks(sharp, tall, distance=max(sfreq_hz / _HEART_HZ[1], 1))[0]
    if len(peaks) < _FEWEST_BEATS:
        raise UnavailableError("the ECG has too few R waves")
    peaks = signal.find_peaks(sharp, tall, distance=max(0.6 * np.median(np.diff(peaks)), 1))[0]
    intervals = np.diff(peaks)
    if np.median(np.abs(np.diff(intervals))) > _MOST_IRREGULARITY * np.median(intervals):
        raise UnavailableError("the ECG's spikes are too irregular for heartbeats")
    # A narrow wave's top falls between samples, which would sway its height more than breathing does.
    around = np.clip(peaks[:, np.newaxis] + np.linspace(-0.5, 0.5, 11), 0, len(sharp) - 1)
    return peaks / sfreq_hz, sample_at(sharp, around).max(axis=1)


def breathing_hz(
    ecg: np.ndarray, sfreq_hz: float, window_s: float, step_s: float, band_hz: tuple[float, float]
) -> np.ndarray:
    """Measure the rate of breathing from the heights of the ECG's R waves.

    The beats cannot show a rate above half their own. A peak counts only if it stands well above the band's
    median and above the spectrum below it, and is no harmonic of a stronger one.

    Parameters
    ----------
    ecg : ndarray, shape (n_times,)
        The ECG, in any unit.
    sfreq_hz : float
        Its sampling rate.
    window_s, step_s : float
        The length of a window and the shift between windows, in seconds.
    band_hz : tuple of float
        Where the rate is sought.

    Returns
    -------
    rates_hz : ndarray, shape (n_windows,)
        The rate in each window, from the trace's start; NaN where there is no clear rhythm.

    References
    ----------
    Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import breathing_hz
    >>> times_s = np.arange(12_000) / 200
    >>> ecg = np.exp(-(((times_s % 0.5 - 0.25) / 0.01) ** 2)) * (1 + 0.2 * np.sin(2 * np.pi * 0.3 * times_s))
    >>> breathing_hz(ecg, 200, 60, 1, (0.05, 4)).round(2).tolist()
    [0.3]
    """
    peaks_hz, is_clear = highest_peaks(ecg, sfreq_hz, window_s, step_s, band_hz)
    return np.where(is_clear, peaks_hz, np.nan)


def highest_peaks(
    ecg: np.ndarray, sfreq_hz: float, window_s: float, step_s: float, band_hz: tuple[float, float]
) -> tuple[np.ndarray, np.ndarray]:
    """Return each window's highest peak in Hz, which is the paper's rate, and whether it is a clear one.

    A window in which the heartbeats pause has no peak.
    """
    times_s, heights = r_waves(ecg, sfreq_hz)
    even_s = np.arange(round(len(ecg) / sfreq_hz * _EVEN_HZ)) / _EVEN_HZ
    course = CubicSpline(times_s, heights)(np.clip(even_s, times_s[0], times_s[-1]))
    length = round(window_s * _EVEN_HZ)
    firsts = np.rint(np.arange(0, len(course) - length + 0.5, step_s * _EVEN_HZ)).astype(int)
    windows = signal.detrend(sliding_window_view(course, length)[firsts])
    n_fft = max(round(_EVEN_HZ / _RESOLUTION_HZ), length)
    frequencies_hz = fft.rfftfreq(n_fft, 1 / _EVEN_HZ)
    rows = band_rows(frequencies_hz, (band_hz[0], min(band_hz[1], 0.5 / np.median(np.diff(times_s)))))
    spectra = (fft.rfft(windows * taper, n_fft)[:, : rows[-1] + 1] for taper in tapers(length, 2, 3))
    power = np.sum([np.abs(one) ** 2 for one in spectra], axis=0)
    # A multitaper peak is flat over its bandwidth, so its middle is sought.
    smooth = ndimage.gaussian_filter1d(power, n_fft / length, mode="constant")
    is_peak = smooth == ndimage.maximum_filter1d(smooth, 3)
    peaks, each = rows[(smooth * is_peak)[:, rows].argmax(axis=1)], np.arange(len(power))
    floor = np.maximum(np.median(power[:, rows], axis=1), np.minimum.accumulate(power, axis=1)[each, peaks])
    is_clear = is_peak[each, peaks] & (smooth[each, peaks] > _LEAST_PEAK_RATIO * floor)
    for divisor in (2, 3):
        is_clear &= smooth[each, peaks] > smooth[each, peaks // divisor]
    beats_s, starts_s = np.r_[0, times_s, len(ecg) / sfreq_hz], firsts / _EVEN_HZ
    n_pauses = np.r_[0, np.cumsum(np.diff(beats_s) > _LONGEST_PAUSE_S)]
    before = np.searchsorted(beats_s, starts_s, "right") - 1
    is_beating = n_pauses[before] == n_pauses[np.searchsorted(beats_s[:-1], starts_s + window_s)]
    return np.where(is_beating, frequencies_hz[peaks], np.nan), is_clear & is_beating
