"""What the shape of a spectrum says of anaesthetic depth: its edge, slope, alpha peak and band powers."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage, signal

HOPS_PER_SEGMENT = 4
_FEWEST_FITTED_BINS = 5
_N_REFITS = 8
_PEAK_IN_SD = 2.0
_SMOOTHING_HZ, _FLANK_HZ = 1.0, 4.0
_PROMINENCE_IN_SE = 5.5


class AperiodicFit(NamedTuple):
    """The result of `aperiodic_fit`: log₁₀ power is `offset` + `slope` × log₁₀ frequency."""

    slope: np.ndarray
    offset: np.ndarray


def segment_spectra(trace: np.ndarray, sfreq_hz: float, length: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the frequencies, and the one-sided density of each segment as segments × frequencies.

    Segments lose their mean, get a Hann taper and start a quarter of their length apart. The mean of any run
    of them is Welch's spectrum of that stretch.
    """
    segments = sliding_window_view(trace, length)[:: length // HOPS_PER_SEGMENT]
    taper = signal.windows.hann(length, sym=False)
    spectra = fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * taper)
    density = (spectra.real**2 + spectra.imag**2) / (sfreq_hz * np.sum(taper**2))
    density[:, 1 : (length + 1) // 2] *= 2
    return fft.rfftfreq(length, 1 / sfreq_hz), density


def band_power(frequencies_hz: np.ndarray, density: np.ndarray, band_hz: tuple[float, float]) -> np.ndarray:
    """Return the integral of a density over a band. A bin on an edge counts by its share inside."""
    return density @ _widths_within(frequencies_hz, band_hz)


def spectral_edge(
    frequencies_hz: np.ndarray, density: np.ndarray, band_hz: tuple[float, float], share: float = 0.95
) -> np.ndarray:
    """Find the frequency below which a share of a band's power lies.

    Parameters
    ----------
    frequencies_hz : ndarray, shape (n_frequencies,)
        Evenly spaced frequencies.
    density : ndarray, shape (n_spectra, n_frequencies)
        The power per Hz, not in dB.
    band_hz : tuple of float
        The band whose power is the whole.
    share : float
        The share of it, from 0 to 1.

    Returns
    -------
    edge_hz : ndarray, shape (n_spectra,)
        The edge, interpolated within its bin.

    References
    ----------
    Rampil 1998, Anesthesiology 89:980.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import spectral_edge
    >>> spectral_edge(np.arange(50.0), np.ones((1, 50)), (10, 30)).tolist()
    [29.0]
    """
    widths_hz = _widths_within(frequencies_hz, band_hz)
    cumulative = np.cumsum(density * widths_hz, axis=1)
    wanted = share * cumulative[:, -1]
    rows, bins = np.arange(len(density)), np.argmax(cumulative >= wanted[:, np.newaxis], axis=1)
    with np.errstate(invalid="ignore"):
        beyond_hz = (cumulative[rows, bins] - wanted) / density[rows, bins]
    return band_hz[0] + np.cumsum(widths_hz)[bins] - beyond_hz


def aperiodic_fit(
    frequencies_hz: np.ndarray, density: np.ndarray, band_hz: tuple[float, float]
) -> AperiodicFit:
    """Fit a power law to spectra, passing over their peaks.

    A line is fitted to log power over log frequency. It is then fitted again, several times, without the bins
    that lie above it by more than twice the root mean square of those below it. Rhythms only add power, so
    the bins below the line show how much the background scatters.

    Parameters
    ----------
    frequencies_hz : ndarray, shape (n_frequencies,)
        The frequencies.
    density : ndarray, shape (n_spectra, n_frequencies)
        The power per Hz, not in dB.
    band_hz : tuple of float
        Where the line is fitted.

    Returns
    -------
    fit : AperiodicFit
        The slope is −2 for power that falls as 1/f². It is NaN if the band holds under five bins.

    References
    ----------
    The model is the one without a knee of Donoghue et al. 2020, Nature Neuroscience 23:1655.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import aperiodic_fit
    >>> hz = np.arange(1, 40, 0.25)
    >>> density = hz**-2 * (1 + 9 * np.exp(-((hz - 10) ** 2)))
    >>> aperiodic_fit(hz, density[np.newaxis], (1, 40)).slope.round(2).tolist()
    [-2.0]
    """
    inside = (frequencies_hz >= band_hz[0]) & (frequencies_hz <= band_hz[1])
    if inside.sum() < _FEWEST_FITTED_BINS:
        return AperiodicFit(*np.full((2, len(density)), np.nan))
    x, y = np.log10(frequencies_hz[inside]), _log10(density.compress(inside, axis=1))
    powers, used = np.vander(x, 3, increasing=True), np.ones(y.shape, bool)
    (slope, offset), rows = np.empty((2, len(y))), np.arange(len(y))
    for _ in range(1 + _N_REFITS):
        weights = used.astype(float)
        n, sum_x, sum_xx = (weights @ powers).T
        sum_y, sum_xy = (np.multiply(weights, y, out=weights) @ powers[:, :2]).T
        slope[rows] = (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x**2)
        offset[rows] = (sum_y - slope[rows] * sum_x) / n
        residuals = np.matmul(np.column_stack([offset[rows], slope[rows]]), powers[:, :2].T, out=weights)
        np.subtract(y, residuals, out=residuals)
        below = np.minimum(residuals, 0)
        n_below = (below < 0).sum(axis=1, dtype=np.int32)
        scatter = np.sqrt(np.einsum("wf,wf->w", below, below) / np.maximum(n_below, 1))
        before, used = used, residuals <= _PEAK_IN_SD * scatter[:, np.newaxis] + 1e-9
        if not (is_open := (used != before).any(axis=1)).all():
            rows, y, used = (
                rows[is_open],
                y[is_open],
                used[is_open],
            )  # the others would keep their fit
    return AperiodicFit(slope, offset)


def peak_frequency(
    frequencies_hz: np.ndarray,
    density: np.ndarray,
    band_hz: tuple[float, float],
    duration_s: float | np.ndarray,
    prominence_db: float = 2.0,
) -> np.ndarray:
    """Find the frequency of the highest peak within a band, if there is a peak.

    The spectrum is smoothed over 1 Hz. A peak is a local maximum that stands above the lowest point within
    4 Hz on each side, both by `prominence_db` and by more than the noise of so short a stretch could. No
    power law is subtracted, since that would turn the bend of a spectrum into a peak.

    Parameters
    ----------
    frequencies_hz : ndarray, shape (n_frequencies,)
        Evenly spaced frequencies.
    density : ndarray, shape (n_spectra, n_frequencies)
        The power per Hz, not in dB.
    band_hz : tuple of float
        Where the peak is sought.
    duration_s : float or ndarray, shape (n_spectra,)
        The length of steady signal behind each spectrum, which sets how noisy it is.
    prominence_db : float
        The least height of a peak.

    Returns
    -------
    peak_hz : ndarray, shape (n_spectra,)
        The frequency, interpolated between bins, or NaN where there is no peak.

    References
    ----------
    Corcoran et al. 2018, Psychophysiology 55:e13064, also smooth the spectrum and refuse doubtful peaks.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import peak_frequency
    >>> hz = np.arange(1, 40, 0.25)
    >>> density = 1 / hz * (1 + np.outer([9, 0], np.exp(-((hz - 10) ** 2))))
    >>> peak_frequency(hz, density, (7, 14), 60).round(1).tolist()
    [9.9, nan]
    """
    bin_hz = frequencies_hz[1] - frequencies_hz[0]
    # Higher frequencies reach no flank, even through the smoothing.
    n_needed = np.searchsorted(frequencies_hz, band_hz[1] + _FLANK_HZ + _SMOOTHING_HZ + 3 * bin_hz)
    level_db, weights = _smoothed_db(density[:, :n_needed], bin_hz)
    level_db = np.asfortranarray(level_db)  # the search takes one frequency of all spectra at a time
    # A band of B Hz over T seconds holds B × T independent values of the power.
    error_db = 10 / np.log(10) / np.sqrt(duration_s * bin_hz * weights.sum() ** 2 / np.sum(weights**2))
    least_db, n_flank = (
        np.maximum(prominence_db, _PROMINENCE_IN_SE * error_db),
        max(1, round(_FLANK_HZ / bin_hz)),
    )
    peak_hz, highest_db = np.full(len(density), np.nan), np.full(len(density), -np.inf)
    for at in 1 + np.flatnonzero((frequencies_hz[1:-1] >= band_hz[0]) & (frequencies_hz[1:-1] <= band_hz[1])):
        before, here, after = level_db[:, at - 1 : at + 2].T
        flanks = level_db[:, max(at - n_flank, 0) : at], level_db[:, at + 1 : at + 1 + n_flank]
        found = (here > np.maximum(before, highest_db)) & (here >= after)
        found &= here - np.maximum(*(flank.min(axis=1) for flank in flanks)) >= least_db
        shift = (after - before)[found] / (2 * (2 * here - before - after)[found])  # to the parabola's top
        peak_hz[found], highest_db[found] = frequencies_hz[at] + shift * bin_hz, here[found]
    return peak_hz


def peak_power_db(
    frequencies_hz: np.ndarray, density: np.ndarray, peak_hz: np.ndarray, fit: AperiodicFit
) -> np.ndarray:
    """Return how far each spectrum, smoothed over 1 Hz, lies above its aperiodic fit at its peak.

    It is NaN where there is no peak or no fit.
    """
    bin_hz, rows = frequencies_hz[1] - frequencies_hz[0], np.arange(len(density))
    bins = np.rint(np.nan_to_num(peak_hz - frequencies_hz[0]) / bin_hz).astype(int)
    return _smoothed_db(density, bin_hz)[0][rows, bins] - 10 * (fit.offset + fit.slope * np.log10(peak_hz))


def steady_share(squares: np.ndarray, fourth_powers: np.ndarray) -> np.ndarray:
    """Return the share of a stretch's length that its spectrum rests on, from the means of these powers.

    It is 1 for steady Gaussian noise, whose kurtosis is 3. A brief artefact that holds most of the power
    raises the kurtosis, and leaves the spectrum as ragged as that of the artefact alone.
    """
    return np.clip(3 * squares**2 / np.maximum(fourth_powers, 1e-300), 1e-6, 1)


def _smoothed_db(density: np.ndarray, bin_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the smoothed spectra, and the weights, whose width at half height is the smoothing."""
    weights = signal.windows.hann(2 * max(1, round(_SMOOTHING_HZ / bin_hz)) + 1)
    return 10 * _log10(ndimage.convolve1d(density, weights / weights.sum(), axis=1, mode="nearest")), weights


def _widths_within(frequencies_hz: np.ndarray, band_hz: tuple[float, float]) -> np.ndarray:
    half_hz = (frequencies_hz[1] - frequencies_hz[0]) / 2
    return np.clip(frequencies_hz + half_hz, *band_hz) - np.clip(frequencies_hz - half_hz, *band_hz)


def _log10(density: np.ndarray) -> np.ndarray:
    return np.log10(np.maximum(density, 1e-30))
