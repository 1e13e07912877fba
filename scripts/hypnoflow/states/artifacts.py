"""Artefacts: clipping and rounding, which can be as flat as a dropout, and brief changes of the spectrum."""

import numpy as np

from hypnoflow.dsp.dropouts import long_runs
from hypnoflow.dsp.running_median import running_median


def clipped_samples(trace: np.ndarray, rails: tuple[float, float]) -> np.ndarray:
    """Flag the samples that stay on the recording's lowest or highest value for more than one sample."""
    return long_runs(trace <= rails[0], 2) | long_runs(trace >= rails[1], 2)


def steps_beside_flat_runs(trace: np.ndarray, shortest: int) -> np.ndarray:
    """Return the step by which the trace flickers beside each run of one value of at least `shortest`.

    A signal that is smaller than its file's steps is rounded to one value, and now and then to the next. So
    for `shortest` samples before or after the run it moves to and fro, but by one step only. Beside a dropout
    the signal is alive, and the result is NaN.
    """
    is_flat = long_runs(np.diff(trace) == 0, max(shortest - 1, 1))
    firsts, lasts = np.flatnonzero(np.diff(is_flat, prepend=False, append=False)).reshape(-1, 2).T
    steps = np.full(len(firsts), np.nan)
    for ends, direction in ((firsts, -1), (lasts, 1)):
        beside = trace[np.clip(ends[:, np.newaxis] + direction * np.arange(shortest + 1), 0, len(trace) - 1)]
        changes = np.abs(np.diff(beside))
        step = changes.min(axis=1, where=changes > 0, initial=np.inf)
        stays_near = np.abs(beside - beside[:, :1]).max(axis=1) < 1.5 * step
        steps = np.where(stays_near & (np.count_nonzero(changes, axis=1) > 1), step, steps)
    return steps


def brief_excess(deviation_db: np.ndarray, n_overlapping: int) -> np.ndarray:
    """Return by how much each window's deviation exceeds the running median over three window lengths.

    An artefact lifts only the `n_overlapping` windows that hold it, which the median passes over. A state
    lasts, and the median follows it. NaN marks a window that is left out.
    """
    known = np.flatnonzero(np.isfinite(deviation_db))
    excess = np.full(len(deviation_db), np.nan)
    values = deviation_db[known]
    excess[known] = values - running_median(values, 2 * (3 * n_overlapping // 2) + 3, "mirror")
    return excess
