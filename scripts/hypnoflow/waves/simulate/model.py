"""A generative model of slow activity.

Global events follow each other every quarter of a minute. Some cross the hidden axis, up or down,
and others come everywhere at once. Drowsiness turns top-down waves into bottom-up ones.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage
from scipy.spatial.distance import cdist

AXIS_MM, SPEED_MM_S = 80.0, 13.5
_EVENT_SIGMA_S = 2.2


@dataclass(frozen=True)
class Events:
    """The global events of one run: their times, directions and sizes."""

    times_s: np.ndarray
    directions: np.ndarray
    """The direction of each event: 1 is bottom-up, −1 is top-down, and 0 does not travel."""
    sizes: np.ndarray

    @classmethod
    def draw(cls, duration_s: float, drowsiness: float | None, rng: np.random.Generator) -> "Events":
        """Draw random events for a run. If `drowsiness` is None, no event travels."""
        times_s = np.cumsum(rng.uniform(15, 21, int(duration_s / 15)))
        times_s = times_s[times_s < duration_s - 14]
        top_down = 0 if drowsiness is None else 0.42 - 0.36 * drowsiness
        shares = [0, 1, 0] if drowsiness is None else [top_down, 0.25, 0.75 - top_down]
        return cls(
            times_s, rng.choice([-1, 0, 1], len(times_s), p=shares), rng.lognormal(0, 0.15, len(times_s))
        )

    def activity(self, axis: np.ndarray, times_s: np.ndarray) -> np.ndarray:
        """Return the activity that the events cause, shape (n_positions, n_times).

        `axis` gives each position's place on the hidden axis, from 0 to 1.
        """
        values = np.zeros((len(axis), len(times_s)), dtype=np.float32)
        for time_s, direction, size in zip(self.times_s, self.directions, self.sizes, strict=True):
            near = np.abs(times_s - time_s) < 16
            late_s = times_s[near] - time_s - direction * (axis[:, np.newaxis] - 0.5) * AXIS_MM / SPEED_MM_S
            values[:, near] += size * np.exp(-0.5 * (late_s / _EVENT_SIGMA_S) ** 2)
        return values

    def dips(self, times_s: np.ndarray, lead_s: float) -> np.ndarray:
        """Return a trace that dips `lead_s` seconds before each bottom-up wave."""
        return -np.exp(
            -0.5 * ((times_s - self.times_s[self.directions == 1, np.newaxis] + lead_s) / 2) ** 2
        ).sum(axis=0)


def slow_noise(n_rows: int, n_times: int, step_s: float, rng: np.random.Generator) -> np.ndarray:
    """Simulate temporally smoothed noise of unit SD, shape (n_rows, n_times)."""
    noise = ndimage.gaussian_filter1d(rng.standard_normal((n_rows, n_times), dtype=np.float32), 1.5 / step_s)
    return noise / noise.std()


def patchy_noise(
    points_mm: np.ndarray, reach_mm: float, n_times: int, step_s: float, rng: np.random.Generator
) -> np.ndarray:
    """Simulate slow noise that neighbouring points share, mixed from at most 1,500 sources."""
    sources_mm = points_mm[rng.permutation(len(points_mm))[:1500]]
    mixing = np.exp(-0.5 * (cdist(points_mm, sources_mm).astype(np.float32) / reach_mm) ** 2) + np.float32(
        1e-12
    )
    return (
        mixing
        / np.linalg.norm(mixing, axis=1, keepdims=True)
        @ slow_noise(len(sources_mm), n_times, step_s, rng)
    )


def band_noise(
    n_samples: int, sfreq_hz: float, band_hz: tuple[float, float], rng: np.random.Generator
) -> np.ndarray:
    """Simulate noise of unit SD within one frequency band, shape (n_samples,)."""
    frequencies_hz = fft.rfftfreq(n_samples, 1 / sfreq_hz)
    spectrum = fft.rfft(rng.standard_normal(n_samples, dtype=np.float32))
    trace = fft.irfft(spectrum * ((frequencies_hz >= band_hz[0]) & (frequencies_hz < band_hz[1])), n_samples)
    return trace / trace.std()
