"""Morlet wavelet transform of only the samples that are wanted."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import fft

from hypnoflow.core.errors import UnavailableError


def morlet(frequency_hz: float, sfreq_hz: float, n_cycles: float) -> np.ndarray:
    """A zero-mean Morlet wavelet, five standard deviations to each side, scaled as MNE scales it."""
    sigma_s = n_cycles / (2 * np.pi * frequency_hz)
    half = np.arange(0, 5 * sigma_s, 1 / sfreq_hz)
    times_s = np.concatenate([-half[:0:-1], half])
    oscillation = np.exp(2j * np.pi * frequency_hz * times_s) - np.exp(-(n_cycles**2) / 2)
    wavelet = oscillation * np.exp(-(times_s**2) / (2 * sigma_s**2))
    return wavelet * np.sqrt(2) / np.linalg.norm(wavelet)


def morlet_transform(
    signal: np.ndarray, sfreq_hz: float, frequencies_hz: Iterable[float], n_cycles: float, keep: slice
) -> Iterator[np.ndarray]:
    """Complex coefficients of `signal[..., keep]`, one frequency at a time.

    They equal those of the whole signal, padded with zeros: each wavelet reads as far beyond `keep`
    as it reaches. One frequency at a time keeps memory at a few times the size of the kept signal.
    """
    start, stop, _ = keep.indices(signal.shape[-1])
    signal = np.asarray(signal, dtype=np.float32)
    for frequency_hz in frequencies_hz:
        wavelet = morlet(frequency_hz, sfreq_hz, n_cycles)
        reach = len(wavelet) // 2
        first = max(start - reach, 0)
        # The circular convolution wraps around, but only into samples that are cut away.
        n_fft = fft.next_fast_len(stop - start + 2 * reach)
        spectrum = fft.fft(signal[..., first : stop + reach], n_fft)
        spectrum *= fft.fft(wavelet, n_fft).astype(np.complex64)
        offset = start - first + reach
        yield fft.ifft(spectrum, overwrite_x=True)[..., offset : offset + stop - start]


def unit_phasors(coefficients: np.ndarray) -> np.ndarray:
    """e^(i·phase); zero where there is no signal and so no phase."""
    magnitude = np.abs(coefficients)
    return coefficients / np.where(magnitude > 0, magnitude, 1)


def frequency_grid(band_hz: tuple[float, float], step_hz: float, top_hz: float) -> np.ndarray:
    """Even steps through a band, both edges included, as far as the signal reaches."""
    frequencies_hz = np.arange(band_hz[0], min(band_hz[1], top_hz) + 1e-6, step_hz)
    if not frequencies_hz.size:
        raise UnavailableError(f"the signal holds nothing above {top_hz:g} Hz")
    return frequencies_hz
