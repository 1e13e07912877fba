"""Pauses and restarts in a recording's clock, and where events lie among the samples that were kept."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hypnoflow.io.events import JOIN, Event

# Time stamps that arrive over a radio link scatter, but by less than this.
_MOST_JITTER_S = 0.5
_STEADY_SHARE = 0.99


@dataclass(frozen=True)
class Clock:
    """The unbroken stretches of a recording: the first sample of each, and its time on the device's clock."""

    firsts: np.ndarray
    starts_s: np.ndarray
    n_samples: int
    sfreq_hz: float

    @property
    def joins(self) -> list[Event]:
        """A bad mark at each join, so that no trial or window spans it."""
        return [Event(float(first / self.sfreq_hz), 0.0, JOIN) for first in self.firsts[1:]]

    def place(self, times_s: np.ndarray) -> np.ndarray:
        """Return times on the device's clock as seconds from the first kept sample.

        A time within a pause falls on its join. After a restart the clock shows old times again, so they must
        be in the order of recording; one that could still lie in either of two stretches is NaN.
        """
        ends_s = self.starts_s + np.diff(self.firsts, append=self.n_samples) / self.sfreq_hz
        restarts = np.flatnonzero(self.starts_s[1:] < ends_s[:-1] - 0.5 / self.sfreq_hz) + 1
        laps = list(pairwise([0, *restarts, len(self.firsts)]))
        lap_of = _laps_of(times_s, [(self.starts_s[first], ends_s[last - 1]) for first, last in laps])
        placed_s = np.full(len(times_s), np.nan)
        for lap, (first, last) in enumerate(laps):
            own_s = times_s[lap_of == lap]
            stretch = first + np.maximum(np.searchsorted(self.starts_s[first:last], own_s, "right") - 1, 0)
            since_s = np.minimum(own_s, ends_s[stretch]) - self.starts_s[stretch]
            placed_s[lap_of == lap] = self.firsts[stretch] / self.sfreq_hz + since_s
        return placed_s


def joins_of(times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the samples at which a time axis jumps, and the axis with those jumps closed."""
    errors_s = np.diff(times_s)
    step_s = np.median(errors_s) or errors_s.mean()
    errors_s -= step_s
    is_jump = np.abs(errors_s) > step_s / 2
    if 1 - is_jump.mean() < _STEADY_SHARE:
        is_jump = np.abs(errors_s) > max(_MOST_JITTER_S, 5 * step_s) + _stamp_s(times_s, errors_s + step_s)
    errors_s[~is_jump] = 0
    return np.flatnonzero(is_jump) + 1, times_s - np.r_[0, np.cumsum(errors_s)] if is_jump.any() else times_s


def _stamp_s(times_s: np.ndarray, steps_s: np.ndarray) -> float:
    """Return the usual step of the stamps that change; a coarse clock repeats each stamp many times."""
    return float(np.median(steps_s[times_s[1:] > times_s[:-1]]))


def _laps_of(times_s: np.ndarray, spans_s: list[tuple[float, float]]) -> np.ndarray:
    """Return the run of the clock that each time belongs to, or −1 where their order does not settle it."""
    if len(spans_s) == 1:
        return np.zeros(len(times_s), int)
    mirrored = [(-stop_s, -start_s) for start_s, stop_s in reversed(spans_s)]
    earliest = _earliest_laps(times_s, spans_s)
    latest = len(spans_s) - 1 - _earliest_laps(-times_s[::-1], mirrored)[::-1]
    return np.where(earliest == latest, earliest, -1)


def _earliest_laps(times_s: np.ndarray, spans_s: list[tuple[float, float]]) -> np.ndarray:
    laps, lap, last_s = np.full(len(times_s), len(spans_s)), 0, -np.inf
    for index, time_s in enumerate(times_s):
        holding = (
            one
            for one in range(lap + (time_s < last_s), len(spans_s))
            if spans_s[one][0] <= time_s <= spans_s[one][1]
        )
        if (found := next(holding, None)) is not None:
            laps[index], lap, last_s = found, found, time_s
    return laps
