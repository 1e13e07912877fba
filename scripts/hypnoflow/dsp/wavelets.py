"""Morlet wavelet transform of only the samples that are wanted."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby

import numpy as np
from scipy import fft

from hypnoflow.core.errors import UnavailableError

_SAMPLES_IN_CACHE = 32_000
# Spectra are held for the next frequency only up to this many times the kept length, to bound the memory.
_MOST_SHARED_LENGTHS = 2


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
        The consecutive samples whose coefficients are wanted.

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
    start, stop, _ = keep.indices(signal.shape[-1])
    traces = np.asarray(signal, dtype=np.float32).reshape(-1, signal.shape[-1])
    n_kept, wavelets = stop - start, (morlet(one, sfreq_hz, n_cycles) for one in frequencies_hz)
    for n_fft, alike in groupby(wavelets, lambda wavelet: _fft_length(n_kept + len(wavelet) - 1)):
        reach = (n_fft - n_kept) // 2
        first = max(start - reach, 0)
        transform = partial(_spectra, traces[:, first : stop + reach], n_fft)
        shared = list(transform()) if n_fft <= _MOST_SHARED_LENGTHS * n_kept else None
        for wavelet in alike:
            gains = fft.fft(wavelet, n_fft, norm="forward").astype(np.complex64)
            # The circular convolution wraps around, but only into samples that are cut away.
            offset = start - first + len(wavelet) // 2
            kept = slice(offset, offset + n_kept)
            coefficients = np.empty((len(traces), n_kept), np.complex64)
            for rows, spectra in shared or transform():
                coefficients[rows] = fft.ifft(spectra * gains, norm="forward", overwrite_x=True)[:, kept]
            yield coefficients.reshape(*signal.shape[:-1], n_kept)


def _fft_length(n_samples: int) -> int:
    """Round up to one of four lengths in each octave, so that neighbouring frequencies share their FFT."""
    step = 1 << max(n_samples.bit_length() - 3, 0)
    return -(-n_samples // step) * step


def _spectra(traces: np.ndarray, n_fft: int) -> Iterator[tuple[slice, np.ndarray]]:
    """Yield some rows and their zero-padded, two-sided spectra, so few that they stay in the cache."""
    at_once = 4 * max(1, _SAMPLES_IN_CACHE // (4 * n_fft))  # the FFT takes four traces abreast
    for row in range(0, len(traces), at_once):
        rows = slice(row, row + at_once)
        yield rows, fft.fft(traces[rows], n_fft)


def unit_phasors(coefficients: np.ndarray) -> np.ndarray:
    """Return e^(i·phase) for each complex coefficient, or 0 where there is no signal and so no phase."""
    magnitude = np.abs(coefficients)
    magnitude += magnitude == 0
    return coefficients * (1 / magnitude)  # complex division is slow


def frequency_grid(band_hz: tuple[float, float], step_hz: float, top_hz: float) -> np.ndarray:
    """Return evenly spaced frequencies through a band, both edges included, but none above `top_hz`.

    `top_hz` is the highest frequency that the signal holds. Raise UnavailableError if the band lies above it.
    """
    frequencies_hz = np.arange(band_hz[0], min(band_hz[1], top_hz) + 1e-6, step_hz)
    if not frequencies_hz.size:
        raise UnavailableError(f"the signal holds nothing above {top_hz:g} Hz")
    return frequencies_hz
