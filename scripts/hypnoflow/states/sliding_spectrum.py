"""A multitaper spectrogram of long windows that overlap heavily, at a few frequencies.

Each short block's Fourier sums against a few polynomials are taken once, and every window that holds the
block reuses them. `pieced_tapers` says how.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from hypnoflow.dsp.dropouts import shares_of_windows
from hypnoflow.dsp.multitaper import padded_length, tapered_fft, tapers
from hypnoflow.states.pieced_tapers import PiecedTapers, piece_tapers

TAPER_ERROR = 1e-5
"""The most by which a pieced taper may differ from the true one, in norm."""
_SHARE_ABOVE_KNEE = 0.6  # 149 of 249, as in the code of the paper's lab
_SHORTEST_BLOCK, _LONGEST_BLOCK = 16, 2000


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
        self._pieced = None
        if self._block >= _SHORTEST_BLOCK:
            self._pieced = piece_tapers(
                tapers(length, *self._design), self._block, step // self._block, TAPER_ERROR
            )
        if self._pieced:
            self._probes = _folded_probes(self._pieced.polynomials, self._cycles)
            of_constant = fft.rfft(tapers(length, *self._design), padded_length(length))[:, bins]
            to_middle = np.exp(1j * np.pi * (self._block - 1) * self._cycles)
            self._of_constant = (of_constant * to_middle).astype(np.complex64)
            self._known_phases = np.empty((0, len(bins)), np.complex64)

    def __call__(self, trace: np.ndarray) -> np.ndarray:
        """Return the power as windows × frequencies. The first window starts with the trace."""
        trace = (trace - trace.mean()).astype(np.float32)
        if self._pieced is None:
            windows = sliding_window_view(trace, self._length)[:: self._step]
            spectra = (tapered_fft(one - one.mean(), *self._design)[:, self._bins] for one in windows)
            return np.array([np.mean(np.abs(one) ** 2, axis=0) for one in spectra]) * self._per_hz
        blocks = trace[: len(trace) // self._block * self._block].reshape(-1, self._block)
        return self._power_of_blocks(blocks, self._pieced) * self._per_hz

    def _power_of_blocks(self, blocks: np.ndarray, pieced: PiecedTapers) -> np.ndarray:
        per_window, hop, n_bins = self._length // self._block, self._step // self._block, len(self._bins)
        n_windows = (len(blocks) - per_window) // hop + 1
        firsts = hop * np.arange(n_windows + -n_windows % pieced.windows_per_group)
        blocks = np.pad(blocks, ((0, hop * pieced.windows_per_group), (0, 0)))[: firsts[-1] + per_window]
        phases = self._phases(len(blocks))
        means = shares_of_windows(blocks.mean(axis=1).astype(float), firsts, per_window).astype(np.float32)
        turned_means = means[:, np.newaxis] * phases[firsts]
        squares, first = np.empty((len(firsts), 2 * n_bins), np.float32), 0
        for parts in pieced.tapered(self._block_sums(blocks, phases)):
            rows, spectra = slice(first, first + len(parts)), parts.view(np.complex64)
            spectra -= self._of_constant * turned_means[rows, np.newaxis]
            np.einsum("wtp,wtp->wp", parts, parts, out=squares[rows])
            first = rows.stop
        return (squares[:n_windows, ::2] + squares[:n_windows, 1::2]) / len(self._of_constant)

    def _block_sums(self, blocks: np.ndarray, phases: np.ndarray) -> np.ndarray:
        """Return blocks × polynomials × the real and imaginary parts of each bin's sum."""
        half = len(self._probes[0])
        early, late = blocks[:, :half], blocks[:, : -half - 1 : -1]
        of_even, of_odd = (early + late) @ self._probes[0], (early - late) @ self._probes[1]
        of_even, of_odd = (one.reshape(len(blocks), -1, len(self._bins)) for one in (of_even, of_odd))
        sums = np.empty(of_even.shape, np.complex64)
        sums.real[:, ::2], sums.imag[:, ::2] = of_even[:, ::2], of_odd[:, ::2]
        sums.real[:, 1::2], sums.imag[:, 1::2] = of_odd[:, 1::2], of_even[:, 1::2]
        sums *= phases[:, np.newaxis]
        return sums.view(np.float32)

    def _phases(self, n_blocks: int) -> np.ndarray:
        """Return each block's phases. They count from the trace's start, which leaves the weights real."""
        if len(phases := self._known_phases) < n_blocks:
            cycles = np.outer(self._block * np.arange(n_blocks), self._cycles)
            phases = self._known_phases = np.exp(-2j * np.pi * cycles).astype(np.complex64)
        return phases[:n_blocks]


def _folded_probes(polynomials: np.ndarray, cycles: np.ndarray) -> np.ndarray:
    """Return what multiplies a block's even and odd part, as 2 × half its samples × (polynomials × bins).

    With phases that count from the block's middle, the real and the imaginary part of a polynomial's wave are
    each even or odd. So they need only half of the products.
    """
    block = len(polynomials)
    from_middle = np.arange((block + 1) // 2) - (block - 1) / 2
    halves = polynomials[: len(from_middle)] * np.where(from_middle == 0, 0.5, 1)[:, np.newaxis]
    probes = halves[..., np.newaxis] * np.exp(-2j * np.pi * np.outer(from_middle, cycles))[:, np.newaxis]
    parts, is_even = np.array([probes.real, probes.imag]), np.arange(polynomials.shape[1]) % 2 == 0
    return np.where(is_even[:, np.newaxis], parts, parts[::-1]).reshape(2, len(halves), -1).astype(np.float32)
