"""Morlet wavelet transform of only the samples that are wanted."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
from scipy import fft

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.blocks import slices_of

_SAMPLES_IN_CACHE = 48_000
# This many SDs from its centre, a wavelet's gain is under a millionth, as is the error of cutting its ends.
_BAND_SD = 5.3
# Summing this many bins for each kept sample costs as much as an inverse FFT does for each of its samples.
_BINS_PER_FFT = 34
Spectra = dict[int, np.ndarray]
"""By the length of the FFT, the bins that any wavelet reads, as traces × bins."""


def morlet(frequency_hz: float, sfreq_hz: float, n_cycles: float) -> np.ndarray:
    """Build a complex Morlet wavelet with zero mean, scaled as MNE scales it.

    Parameters
    ----------
    frequency_hz, sfreq_hz : float
        The wavelet's frequency and the sampling rate, in Hz.
    n_cycles : float
        The width: the envelope's standard deviation is `n_cycles` / (2π `frequency_hz`) seconds.

    Returns
    -------
    wavelet : ndarray of complex, shape (n_samples,)
        An odd number of samples that reach five standard deviations to each side. The norm is √2.

    References
    ----------
    This equals `mne.time_frequency.morlet` with ``zero_mean=True``.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.wavelets import morlet
    >>> wavelet = morlet(10, 250, n_cycles=3)
    >>> wavelet.shape, round(float(np.linalg.norm(wavelet)), 3)
    ((119,), 1.414)
    """
    sigma_s = n_cycles / (2 * np.pi * frequency_hz)
    half = np.arange(0, 5 * sigma_s, 1 / sfreq_hz)
    times_s = np.concatenate([-half[:0:-1], half])
    oscillation = np.exp(2j * np.pi * frequency_hz * times_s) - np.exp(-(n_cycles**2) / 2)
    wavelet = oscillation * np.exp(-(times_s**2) / (2 * sigma_s**2))
    return wavelet * np.sqrt(2) / np.linalg.norm(wavelet)


def morlet_transform(
    signal: np.ndarray, sfreq_hz: float, frequencies_hz: Iterable[float], n_cycles: float, keep: slice
) -> Iterator[np.ndarray]:
    """Yield the Morlet coefficients of `signal[..., keep]`, one frequency at a time.

    They equal the coefficients of the whole signal, padded with zeros, because each wavelet reads as far
    beyond `keep` as it reaches. Yielding one frequency at a time keeps memory at a few times the size of the
    kept signal.

    Parameters
    ----------
    signal : ndarray, shape (..., n_samples)
        The signals.
    sfreq_hz : float
        The sampling rate in Hz.
    frequencies_hz : iterable of float
        The frequencies of the wavelets in Hz.
    n_cycles : float
        The width of every wavelet, as in `morlet`.
    keep : slice
        The samples whose coefficients are wanted. With a step, those between are not computed.

    Yields
    ------
    coefficients : ndarray of complex64, shape (..., n_kept)
        The coefficients at one frequency. Their phase is 0 at the peak of a cosine.

    References
    ----------
    This equals `mne.time_frequency.tfr_array_morlet` (Gramfort et al. 2013, Frontiers in Neuroscience 7:267).

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.wavelets import morlet_transform
    >>> cosine = np.cos(2 * np.pi * 10 * np.arange(500) / 250 + 1.0)
    >>> (coefficients,) = morlet_transform(cosine, 250, [10], n_cycles=3, keep=slice(250, 300))
    >>> coefficients.shape, round(float(np.angle(coefficients[0])), 2)
    ((50,), 1.0)
    """
    bank = MorletBank(signal.shape[-1], sfreq_hz, frequencies_hz, n_cycles, keep)
    spectra = bank.spectra(signal)
    for row in range(len(bank)):
        yield bank.wavelet(row)(spectra).reshape(*signal.shape[:-1], -1)


class MorletBank:
    """The two halves of `morlet_transform`, for traces that come in blocks.

    A wavelet reads only a narrow band, so the `spectra` are far smaller than the traces that they stand for.
    """

    def __init__(
        self, n_samples: int, sfreq_hz: float, frequencies_hz: Iterable[float], n_cycles: float, keep: slice
    ) -> None:
        self._kept, self._sfreq_hz, self._n_cycles = range(n_samples)[keep], sfreq_hz, n_cycles
        self._span = (len(self._kept) - 1) * self._kept.step + 1
        self._frequencies_hz = list(frequencies_hz)
        self._lengths = [self._fft_length(one) for one in self._frequencies_hz]
        self._n_bins: dict[int, int] = {}
        for row, n_fft in enumerate(self._lengths):
            self._n_bins[n_fft] = max(self._n_bins.get(n_fft, 0), self._bins_of(row))

    def __len__(self) -> int:
        return len(self._lengths)

    def spectra(self, signal: np.ndarray) -> Spectra:
        """Return what the wavelets need of some traces, shape (..., n_samples)."""
        traces = np.asarray(signal, dtype=np.float32).reshape(-1, signal.shape[-1])
        found = {n_fft: np.empty((len(traces), size), np.complex64) for n_fft, size in self._n_bins.items()}
        for n_fft, spectra in found.items():
            for rows in _rows_in_cache(len(traces), n_fft):
                spectra[rows] = fft.rfft(traces[rows, self._read(n_fft)], n_fft)[:, : spectra.shape[1]]
        return found

    def wavelet(self, row: int) -> Callable[[Spectra], np.ndarray]:
        """Return the function from `spectra` to the coefficients at one frequency, as traces × times."""
        n_fft, n_bins, step = self._lengths[row], self._bins_of(row), self._kept.step
        wavelet = morlet(self._frequencies_hz[row], self._sfreq_hz, self._n_cycles)
        # The circular convolution is turned to start at the first kept sample. It wraps only into cut ones.
        offset = self._kept.start - self._read(n_fft).start + len(wavelet) // 2
        gains = fft.fft(np.roll(np.pad(wavelet, (0, n_fft - len(wavelet))), -offset), norm="forward").astype(
            np.complex64
        )
        bins = np.arange(n_bins)
        # A real trace has the same at a negative frequency as at the positive one, but conjugated.
        above, below = gains[bins], gains[-bins] * (2 * bins % n_fft > 0)
        if n_bins * len(self._kept) < _BINS_PER_FFT * n_fft // step:
            circle = np.exp(2j * np.pi * np.arange(n_fft) / n_fft).astype(np.complex64)
            waves = circle[np.outer(bins, step * np.arange(len(self._kept))) % n_fft]
            up, down = above[:, np.newaxis] * waves, below[:, np.newaxis] * waves.conj()
            matrix = np.stack([up + down, 1j * (up - down)], axis=1)
            invert = partial(_summed, matrix.reshape(2 * n_bins, -1))
        else:
            # Below 0 Hz the band is shorter, unless it has come round from above the Nyquist frequency.
            n_below = (
                n_bins if n_bins > n_fft // 2 else math.ceil(n_bins * _BAND_SD / (_BAND_SD + self._n_cycles))
            )
            invert = partial(_folded, above, below[1:n_below], n_fft // step, len(self._kept))
        return lambda spectra: invert(spectra[n_fft][:, :n_bins])

    def _fft_length(self, frequency_hz: float) -> int:
        """Round up to one of four lengths in each octave, so that neighbouring frequencies share an FFT."""
        n_wavelet = len(morlet(frequency_hz, self._sfreq_hz, self._n_cycles))
        n_steps = math.ceil((self._span + n_wavelet - 1) / self._kept.step)
        grain = 1 << max(n_steps.bit_length() - 3, 0)
        return math.ceil(n_steps / grain) * grain * self._kept.step

    def _bins_of(self, row: int) -> int:
        n_fft, top_hz = self._lengths[row], self._frequencies_hz[row] * (1 + _BAND_SD / self._n_cycles)
        return min(math.ceil(top_hz / self._sfreq_hz * n_fft), n_fft // 2) + 1

    def _read(self, n_fft: int) -> slice:
        reach = (n_fft - self._span) // 2
        return slice(max(self._kept.start - reach, 0), self._kept.start + self._span + reach)


def _summed(matrix: np.ndarray, spectra: np.ndarray) -> np.ndarray:
    """Add up the waves of a few bins. The matrix has a row for the real and the imaginary part of each."""
    return (spectra.view(np.float32) @ matrix.view(np.float32)).view(np.complex64)


def _folded(
    above: np.ndarray, below: np.ndarray, n_steps: int, n_kept: int, spectra: np.ndarray
) -> np.ndarray:
    """Invert by a short FFT. Bins that lie `n_steps` apart are alike at the kept samples, and are added."""
    coefficients = np.empty((len(spectra), n_kept), np.complex64)
    first, *further = slices_of(len(above), n_steps)
    for rows in _rows_in_cache(len(spectra), n_steps):
        own = spectra[rows]
        folded = np.zeros((len(own), n_steps), np.complex64)
        np.multiply(own[:, first], above[first], out=folded[:, first])
        for some in further:
            folded[:, : some.stop - some.start] += own[:, some] * above[some]
        for some in slices_of(len(below), n_steps):
            mirrored = np.conj(own[:, some.stop : some.start : -1])
            mirrored *= below[some][::-1].copy()
            folded[:, some.start - some.stop :] += mirrored
        coefficients[rows] = fft.ifft(folded, norm="forward", overwrite_x=True)[:, :n_kept]
    return coefficients


def _rows_in_cache(n_rows: int, n_fft: int) -> list[slice]:
    return slices_of(n_rows, 4 * max(1, _SAMPLES_IN_CACHE // (4 * n_fft)))  # the FFT takes four abreast


def unit_phasors(coefficients: np.ndarray) -> np.ndarray:
    """Return e^(i·phase) for each complex coefficient, or 0 where there is no signal and so no phase."""
    return power_and_phasors(coefficients)[1]


def power_and_phasors(coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the squared size of each complex coefficient, and its `unit_phasors`."""
    size = np.abs(coefficients)
    power = np.square(size)
    size += size == 0
    return power, coefficients * (1 / size)  # complex division is slow


def frequency_grid(band_hz: tuple[float, float], step_hz: float, top_hz: float) -> np.ndarray:
    """Return evenly spaced frequencies through a band, both edges included, but none above `top_hz`.

    `top_hz` is the highest frequency that the signal holds. Raise UnavailableError if the band lies above it.
    """
    frequencies_hz = np.arange(band_hz[0], min(band_hz[1], top_hz) + 1e-6, step_hz)
    if not frequencies_hz.size:
        raise UnavailableError(f"the signal holds nothing above {top_hz:g} Hz")
    return frequencies_hz
