"""Multitaper spectra, scaled as Chronux scales them.

Tapers have unit energy and equal weight, and power is not doubled for being one-sided.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.signal.windows import dpss

from hypnoflow.dsp.windows import band_rows

_SAMPLES_AT_ONCE = 1_000_000


class Spectrogram(NamedTuple):
    times_s: np.ndarray
    """The centres of the windows, from the first sample."""
    frequencies_hz: np.ndarray
    power: np.ndarray
    """Windows × frequencies, per Hz."""


@cache
def tapers(n_samples: int, time_bandwidth: float, n_tapers: int) -> np.ndarray:
    return np.atleast_2d(dpss(n_samples, time_bandwidth, n_tapers))


def padded_length(n_samples: int) -> int:
    return 1 << (n_samples - 1).bit_length()


def tapered_fft(segments: np.ndarray, time_bandwidth: float, n_tapers: int) -> np.ndarray:
    """From … × samples to … × tapers × frequencies, padded to a power of two. Single precision
    stays single."""
    n_samples = segments.shape[-1]
    windows = tapers(n_samples, time_bandwidth, n_tapers).astype(np.result_type(segments, np.float32))
    return fft.rfft(segments[..., np.newaxis, :] * windows, padded_length(n_samples))


def spectrogram(
    trace: np.ndarray,
    sfreq_hz: float,
    *,
    window_s: float,
    step_s: float,
    time_bandwidth: float,
    n_tapers: int,
    band_hz: tuple[float, float],
) -> Spectrogram:
    """Of one channel. Window and step are rounded to whole samples."""
    length, step = round(window_s * sfreq_hz), max(round(step_s * sfreq_hz), 1)
    windows = sliding_window_view(trace, length)[::step]
    frequencies_hz = fft.rfftfreq(padded_length(length), 1 / sfreq_hz)
    rows = band_rows(frequencies_hz, band_hz)
    power = np.empty((len(windows), len(rows)), dtype=np.result_type(trace, np.float32))
    at_once = max(1, _SAMPLES_AT_ONCE // (length * n_tapers))
    for first in range(0, len(windows), at_once):
        spectra = tapered_fft(windows[first : first + at_once], time_bandwidth, n_tapers)[
            ..., rows[0] : rows[-1] + 1
        ]
        power[first : first + at_once] = (spectra.real**2 + spectra.imag**2).mean(axis=1) / sfreq_hz
    return Spectrogram(
        (step * np.arange(len(windows)) + (length - 1) / 2) / sfreq_hz, frequencies_hz[rows], power
    )


def power_spectra(
    segments: np.ndarray, sfreq_hz: float, time_bandwidth: float, n_tapers: int
) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and the power per Hz of each of … × samples."""
    spectra = tapered_fft(segments, time_bandwidth, n_tapers)
    return fft.rfftfreq(padded_length(segments.shape[-1]), 1 / sfreq_hz), np.mean(
        np.abs(spectra) ** 2, axis=-2
    ) / sfreq_hz


def coherence(spectra: np.ndarray) -> np.ndarray:
    """Its magnitude, not squared: from channels × tapers × frequencies to frequencies × channels ×
    channels."""
    by_frequency = np.moveaxis(spectra, -1, 0)
    units = by_frequency / np.maximum(np.linalg.norm(by_frequency, axis=-1, keepdims=True), 1e-300)
    return np.abs(units @ np.swapaxes(units, -1, -2).conj())


def without_line(
    segments: np.ndarray,
    sfreq_hz: float,
    line_hz: float,
    *,
    window_s: float,
    step_s: float,
    time_bandwidth: float,
    n_tapers: int,
) -> np.ndarray:
    """Less the sinusoid that Thomson's regression fits in each of overlapping windows, blended
    where they meet."""
    n_samples = segments.shape[-1]
    length = min(round(window_s * sfreq_hz), n_samples)
    windows = tapers(length, time_bandwidth, n_tapers)
    gains = windows.sum(axis=1)
    carrier = np.exp(2j * np.pi * line_hz * np.arange(length) / sfreq_hz)
    probe = gains @ windows / (gains @ gains) * carrier.conj()
    blend = np.hanning(length + 2)[1:-1]
    hum, weight = np.zeros(segments.shape), np.zeros(n_samples)
    for first in {
        *range(0, n_samples - length, min(max(round(step_s * sfreq_hz), 1), length)),
        n_samples - length,
    }:
        part = slice(first, first + length)
        amplitudes = (segments[..., part] - segments[..., part].mean(axis=-1, keepdims=True)) @ probe
        hum[..., part] += 2 * (amplitudes[..., np.newaxis] * carrier).real * blend
        weight[part] += blend
    return segments - hum / weight
