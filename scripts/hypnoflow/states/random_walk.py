"""Whether diffusion alone would find the awake state (Hudson et al. 2014)."""

import logging

import numba
import numpy as np
from scipy import special

log = logging.getLogger(__name__)


def arrival_steps(
    starts: np.ndarray,
    steps: np.ndarray,
    bounds: tuple[np.ndarray, np.ndarray],
    goal: np.ndarray,
    radius: float,
    max_steps: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """How many steps each walker takes to come within the radius; NaN if it never does.

    Steps are drawn from the rows of `steps`, none larger than the bounds, at which walkers are reflected.
    """
    moves, low, high = (
        np.ascontiguousarray(values, dtype=np.float32)
        for values in (steps, bounds[0] - goal, bounds[1] - goal)
    )
    arrivals = []
    for index, start in enumerate(starts):
        log.info("walker %d of %d", index + 1, len(starts))
        draws = rng.integers(len(moves), size=max_steps, dtype=np.int32)
        arrivals.append(
            _walk((start - goal).astype(np.float32), moves, draws, low, high, radius**2) or np.nan
        )
    return np.array(arrivals, dtype=float)


def log10_volume_share(bounds: tuple[np.ndarray, np.ndarray], radius: float) -> float:
    """Of the goal's ball in the box of the bounds, as the paper takes it: the whole ball, even
    where it juts out."""
    n = len(bounds[0])
    return float(
        (n / 2 * np.log(np.pi * radius**2) - special.gammaln(n / 2 + 1) - np.log(bounds[1] - bounds[0]).sum())
        / np.log(10)
    )


def step_autocorrelation(steps: np.ndarray, links: np.ndarray, max_lag: int) -> np.ndarray:
    """Return the autocorrelation of steps (steps × features) as lags × features, within unbroken stretches.

    `links` marks the steps between consecutive windows. A lag that no stretch holds gives NaN.
    """
    stretch, centred = np.cumsum(~links), (steps - steps[links].mean(axis=0)) / steps[links].std(axis=0)
    found = np.full((min(max_lag, len(links) - 1) + 1, steps.shape[1]), np.nan, dtype=steps.dtype)
    for lag in range(len(found)):
        first, second = slice(0, len(links) - lag), slice(lag, None)
        if (unbroken := links[first] & links[second] & (stretch[first] == stretch[second])).any():
            found[lag] = np.mean(centred[first][unbroken] * centred[second][unbroken], axis=0)
    return found


@numba.njit(fastmath=True)
def _walk(
    place: np.ndarray,
    moves: np.ndarray,
    draws: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    squared_radius: float,
) -> int:
    for count in range(len(draws)):
        move, squared = moves[draws[count]], np.float32(0)
        for axis in range(len(place)):
            value = low[axis] + abs(place[axis] + move[axis] - low[axis])
            value = high[axis] - abs(high[axis] - value)
            place[axis] = value
            squared += value * value
        if squared < squared_radius:
            return count + 1
    return 0
