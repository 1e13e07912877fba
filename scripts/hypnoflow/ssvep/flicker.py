"""When a panel flickered, and how fast, from the voltage across its LED."""

from typing import NamedTuple

import numpy as np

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
    low, high = np.quantile(voltage, [0.001, 0.999])
    noise = np.median(np.abs(np.diff(voltage)))
    if high - low <= 15 * noise:
        return []
    # Two thresholds, so that noise on an edge is not counted as flashes.
    (decided,) = np.nonzero(np.abs(voltage - (low + high) / 2) > 0.15 * (high - low))
    is_lit = voltage[decided] > (low + high) / 2
    edges_s = decided[1:][is_lit[1:] & ~is_lit[:-1]] / sfreq_hz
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
