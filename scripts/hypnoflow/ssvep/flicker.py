"""When a panel flickered, and how fast, from the voltage across its LED."""

from typing import NamedTuple

import numpy as np

_FEWEST_EDGES = 4
_PERIOD_TOLERANCE = 0.3
_SAME_START_S = 0.05


class Train(NamedTuple):
    onset_s: float
    duration_s: float
    frequency_hz: float


def find_trains(voltage: np.ndarray, sfreq_hz: float) -> list[Train]:
    """Runs of evenly spaced flashes. The LED must be high when lit, and rest low."""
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
    """The trains that start at one time, by panel."""
    shown: list[dict[str, Train]] = []
    for train, panel in sorted((train, panel) for panel, trains in panels.items() for train in trains):
        if shown and train.onset_s - min(shown[-1].values()).onset_s < _SAME_START_S:
            shown[-1][panel] = train
        else:
            shown.append({panel: train})
    return shown
