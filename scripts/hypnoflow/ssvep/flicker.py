"""When a panel flickered, and how fast, from the voltage across its LED."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hypnoflow.dsp.blocks import slices_of

_SAMPLES_AT_ONCE = 4_000_000
_FEWEST_EDGES = 4
_PERIOD_TOLERANCE = 0.3
_SAME_START_S = 0.05


class Train(NamedTuple):
    """One run of evenly spaced flashes."""

    onset_s: float
    duration_s: float
    frequency_hz: float


def find_trains(voltage: np.ndarray, sfreq_hz: float) -> list[Train]:
    """Find the runs of evenly spaced flashes in the voltage across an LED.

    Parameters
    ----------
    voltage : ndarray, shape (n_times,)
        In any unit. It must be high when the LED is lit, and rest low.
    sfreq_hz : float
        The sampling rate.

    Returns
    -------
    trains : list of Train
        The onset and duration of each in seconds, and its frequency in Hz.

    References
    ----------
    Cohen et al. 2016, eNeuro 3(4), doi 10.1523/ENEURO.0116-16.2016.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import find_trains
    >>> voltage = np.r_[np.zeros(1000), np.arange(2000) % 100 < 50, np.zeros(1000)]
    >>> [round(value, 3) for value in find_trains(voltage, 1000)[0]]
    [1.0, 2.0, 10.0]
    """
    return trains_in_pieces(lambda first, stop: voltage[first:stop], len(voltage), sfreq_hz)


def trains_in_pieces(read: Callable[[int, int], np.ndarray], n_samples: int, sfreq_hz: float) -> list[Train]:
    """Return the `find_trains` of a voltage of which `read` gives the samples from a first to a stop."""
    pieces, read = slices_of(n_samples, _SAMPLES_AT_ONCE), lru_cache(maxsize=1)(read)
    low, high, noise = _levels((read(piece.start, piece.stop) for piece in pieces), len(pieces))
    if high - low <= 15 * noise:
        return []
    edges, was_lit = [], np.ones(1, bool)
    for piece in pieces:
        voltage = read(piece.start, piece.stop)
        # Two thresholds, so that noise on an edge is not counted as flashes.
        (decided,) = np.nonzero(np.abs(voltage - (low + high) / 2) > 0.15 * (high - low))
        is_lit = np.concatenate([was_lit, (voltage > (low + high) / 2)[decided]])
        edges.append(piece.start + decided[is_lit[1:] & ~is_lit[:-1]])
        was_lit = is_lit[-1:]
    return _even_runs(np.concatenate(edges) / sfreq_hz)


def _levels(pieces: Iterable[np.ndarray], every: int) -> tuple[float, float, float]:
    """Return the voltage when dark and when lit, and its noise, from every nth sample."""
    thinned = [(one[::every].copy(), np.abs(one[1::every] - one[:-1:every])) for one in pieces]
    values, steps = (np.concatenate(own) for own in zip(*thinned, strict=True))
    low, high = np.quantile(values, [0.001, 0.999], overwrite_input=True)
    return low, high, float(np.median(steps, overwrite_input=True))


def _even_runs(edges_s: np.ndarray) -> list[Train]:
    gaps_s, trains, first = np.diff(edges_s), [], 0
    while first < len(gaps_s):
        (uneven,) = np.nonzero(np.abs(gaps_s[first:] / gaps_s[first] - 1) > _PERIOD_TOLERANCE)
        n_edges = 1 + (uneven[0] if uneven.size else len(gaps_s) - first)
        if n_edges < _FEWEST_EDGES:
            first += 1
            continue
        period_s = np.polyfit(np.arange(n_edges), edges_s[first : first + n_edges], 1)[0]
        trains.append(Train(float(edges_s[first]), float(n_edges * period_s), float(1 / period_s)))
        first += n_edges
    return trains


def simultaneous_trains(panels: dict[str, list[Train]]) -> list[dict[str, Train]]:
    """Group the trains that start at one time. Each group has its trains by panel."""
    shown: list[dict[str, Train]] = []
    for train, panel in sorted((train, panel) for panel, trains in panels.items() for train in trains):
        if shown and train.onset_s - min(shown[-1].values()).onset_s < _SAME_START_S:
            shown[-1][panel] = train
        else:
            shown.append({panel: train})
    return shown
