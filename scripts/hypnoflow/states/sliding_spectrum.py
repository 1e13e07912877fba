"""A multitaper spectrogram of long windows that overlap heavily, at a few frequencies.

Within one short block a taper is nearly a polynomial. So each block's Fourier sums against a few
polynomials are taken once, and every window that holds the block reuses them.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from hypnoflow.dsp.dropouts import shares_of_windows
from hypnoflow.dsp.multitaper import padded_length, tapered_fft, tapers

TAPER_ERROR = 1e-5
"""The most by which a pieced taper may differ from the true one, in norm."""
_SHARE_ABOVE_KNEE = 0.6  # 149 of 249, as in the code of the paper's lab
_MOST_TERMS = 12
_SHORTEST_BLOCK, _LONGEST_BLOCK = 16, 2000
_MOST_WINDOWS_AT_ONCE, _MOST_WASTED_SHARE = 10, 0.25


def frequency_bins(
    n_samples: int, sfreq_hz: float, band_hz: tuple[float, float], knee_hz: float, n_frequencies: int
) -> np.ndarray:
    """Choose FFT bins in logarithmic steps up to a knee, and in even steps above it.

    Parameters
    ----------
    n_samples : int
        The length of a window, which is padded to a power of two.
    sfreq_hz : float
        The sampling rate.
    band_hz : tuple of float
        The lowest and highest frequency.
    knee_hz : float
        Where the spacing changes.
    n_frequencies : int
        How many are wanted. There are fewer only if the window resolves no more.

    Returns
    -------
    bins : ndarray of int, shape (n_frequencies,)
        Rising bins of the padded FFT, all below the Nyquist frequency.

    References
    ----------
    Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111.

    Examples
    --------
    >>> from hypnoflow.states import frequency_bins
    >>> frequency_bins(256, 256, (1, 70), 16, 10).tolist()
    [1, 3, 7, 16, 25, 34, 43, 52, 61, 70]
    """
    n_fft = padded_length(n_samples)
    wanted_hz = np.array([band_hz[0], np.clip(knee_hz, *band_hz), band_hz[1]])
    low, knee, high = np.clip(np.rint(wanted_hz * n_fft / sfreq_hz), 1, n_fft // 2 - 1).astype(int)
    n_above = min(
        high - knee, max(round(_SHARE_ABOVE_KNEE * n_frequencies), n_frequencies - (knee - low + 1))
    )
    n_below = min(n_frequencies - n_above, knee - low + 1)
    # Where logarithmic steps would repeat a bin, each takes the next one.
    below = [low]
    for n_left in range(n_below - 1, 0, -1):
        below.append(max(below[-1] + 1, round(below[-1] * (knee / below[-1]) ** (1 / n_left))))
    return np.unique(np.r_[below, np.rint(np.linspace(knee, high, n_above + 1))].astype(int))


class SlidingSpectrum:
    """A multitaper spectrogram of long windows that overlap heavily. Call it on a trace.

    It gives windows × frequencies, in the trace's unit squared per Hz. With `one_sided=True` that sums to the
    variance over the positive frequencies; by default it is half as much, as in Chronux. Each window loses
    its mean.

    Parameters
    ----------
    length, step : int
        The length of a window and the shift between windows, in samples.
    sfreq_hz : float
        The sampling rate.
    time_bandwidth, n_tapers : float, int
        The NW of the Slepian tapers, and their number.
    bins : ndarray of int
        The bins to compute, from `frequency_bins`.

    References
    ----------
    Thomson 1982, Proceedings of the IEEE 70:1055.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import SlidingSpectrum
    >>> spectrum = SlidingSpectrum(1024, 128, 128, 2, 3, np.array([40, 80, 160]))
    >>> power = spectrum(np.sin(2 * np.pi * 10 * np.arange(1280) / 128))
    >>> spectrum.frequencies_hz[power.argmax(axis=1)].tolist()
    [10.0, 10.0, 10.0]
    """

    def __init__(
        self,
        length: int,
        step: int,
        sfreq_hz: float,
        time_bandwidth: float,
        n_tapers: int,
        bins: np.ndarray,
        *,
        one_sided: bool = False,
    ) -> None:
        self._per_hz = (2 if one_sided else 1) / sfreq_hz
        self._length, self._step, self._bins = length, step, bins
        self._design = (time_bandwidth, n_tapers)
        self._cycles = bins / padded_length(length)
        self.frequencies_hz = self._cycles * sfreq_hz
        common = math.gcd(length, step)
        self._block = max(size for size in range(1, min(common, _LONGEST_BLOCK) + 1) if common % size == 0)
        self._weights: np.ndarray | None = None
        if self._block < _SHORTEST_BLOCK:
            return
        windows = tapers(length, *self._design)
        pieces = windows.reshape(n_tapers, -1, self._block)
        polynomials = np.linalg.qr(
            np.polynomial.legendre.legvander(np.linspace(-1, 1, self._block), _MOST_TERMS - 1)
        )[0]
        weights = pieces @ polynomials
        errors = np.sqrt(np.maximum(1 - np.cumsum((weights**2).sum(axis=1), axis=-1), 0)).max(axis=0)
        if errors[-1] < TAPER_ERROR:
            n_terms = int(np.argmax(errors < TAPER_ERROR)) + 1
            self._weights = _staggered(weights[..., :n_terms], step // self._block)
            waves = np.exp(-2j * np.pi * np.outer(np.arange(self._block), self._cycles))
            probes = polynomials[:, :n_terms, np.newaxis] * waves[:, np.newaxis]
            self._probes = probes.astype(np.complex64).reshape(self._block, -1).view(np.float32)
            self._of_constant = fft.rfft(windows, padded_length(length))[:, bins].astype(np.complex64)
            self._known_phases = np.empty((0, len(bins)), np.complex64)

    def __call__(self, trace: np.ndarray) -> np.ndarray:
        """Return the power as windows × frequencies. The first window starts with the trace."""
        trace = (trace - trace.mean()).astype(np.float32)
        if self._weights is None:
            windows = sliding_window_view(trace, self._length)[:: self._step]
            spectra = (tapered_fft(one - one.mean(), *self._design)[:, self._bins] for one in windows)
            return np.array([np.mean(np.abs(one) ** 2, axis=0) for one in spectra]) * self._per_hz
        blocks = trace[: len(trace) // self._block * self._block].reshape(-1, self._block)
        return self._power_of_blocks(blocks, self._weights) * self._per_hz

    def _power_of_blocks(self, blocks: np.ndarray, weights: np.ndarray) -> np.ndarray:
        at_once, n_tapers, _, n_terms = weights.shape
        per_window, hop, n_bins = self._length // self._block, self._step // self._block, len(self._bins)
        sums = (blocks @ self._probes).view(np.complex64).reshape(len(blocks), n_terms, n_bins)
        phases = self._phases(len(blocks))
        sums *= phases[:, np.newaxis]
        firsts = np.arange(0, len(blocks) - per_window + 1, hop)
        means = shares_of_windows(blocks.mean(axis=1).astype(float), firsts, per_window).astype(np.float32)
        turned_means = means[:, np.newaxis] * phases[firsts]
        squares = np.empty((len(firsts), 2 * n_bins), np.float32)
        for index in range(0, len(firsts), at_once):
            rows = slice(index, index + at_once)
            own, n_windows = sums[firsts[index] : firsts[rows][-1] + per_window], len(firsts[rows])
            matrix = weights[:n_windows, :, : len(own)].reshape(n_windows * n_tapers, -1)
            parts = (matrix @ own.reshape(-1, n_bins).view(np.float32)).reshape(n_windows, n_tapers, -1)
            spectra = parts.view(np.complex64)
            spectra -= self._of_constant * turned_means[rows, np.newaxis]
            squares[rows] = np.einsum("wtp,wtp->wp", parts, parts)
        return (squares[:, ::2] + squares[:, 1::2]) / n_tapers

    def _phases(self, n_blocks: int) -> np.ndarray:
        """Return each block's phases. They count from the trace's start, which leaves the weights real."""
        if len(self._known_phases) < n_blocks:
            cycles = np.outer(self._block * np.arange(n_blocks), self._cycles)
            self._known_phases = np.exp(-2j * np.pi * cycles).astype(np.complex64)
        return self._known_phases[:n_blocks]


def _staggered(weights: np.ndarray, hop: int) -> np.ndarray:
    """Repeat tapers × blocks × terms for some consecutive windows, each `hop` blocks after the last.

    One matrix product for them all takes less than half the time of one for each, despite its zeros.
    """
    n_tapers, per_window, n_terms = weights.shape
    at_once = min(_MOST_WINDOWS_AT_ONCE, 1 + int(_MOST_WASTED_SHARE * per_window / hop))
    staggered = np.zeros((at_once, n_tapers, per_window + (at_once - 1) * hop, n_terms), np.float32)
    for index, own in enumerate(staggered):
        own[:, index * hop : index * hop + per_window] = weights
    return staggered
