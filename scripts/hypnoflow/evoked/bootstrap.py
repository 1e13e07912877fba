"""The masks of power and phase locking under the paper's procedure, from a bootstrap of the baseline.

The paper does not say how its bootstrap treats time. Here each draw resamples the trials, and keeps the
extreme of their mean over the baseline. docs/evoked.md gives the source of that reading.
"""

import numpy as np

from hypnoflow.evoked.locking import Locking
from hypnoflow.evoked.power import RelativePower


def resampling_weights(n_draws: int, n_trials: int, rng: np.random.Generator) -> np.ndarray:
    """Return each trial's share of each draw with replacement, as draws × trials."""
    return rng.multinomial(n_trials, np.full(n_trials, 1 / n_trials), n_draws).astype(np.float32) / n_trials


def bootstrapped_power(
    power: np.ndarray, baseline: slice, weights: np.ndarray, alpha: float
) -> RelativePower:
    """Compute the mean power in dB against its baseline, and flag where it leaves the baseline's extremes.

    `power` is trials × channels × times at one frequency, and `weights` are from `resampling_weights`. The
    upper and the lower threshold each have the level `alpha`.
    """
    mean = power.mean(axis=0)
    draws = (quiet.T @ weights.T for quiet in power[..., baseline].swapaxes(0, 1))
    lowest, highest = np.stack([(one.min(axis=0), one.max(axis=0)) for one in draws], axis=1)
    low, high = _limit(lowest, alpha), _limit(highest, 1 - alpha)
    db = 10 * np.log10(mean / mean[:, baseline].mean(axis=-1, keepdims=True))
    return RelativePower(db, (mean < low) | (mean > high))


def bootstrapped_locking(phasors: np.ndarray, baseline: slice, weights: np.ndarray, alpha: float) -> Locking:
    """Compute the ITPC at one frequency, and flag where it exceeds the baseline's extremes.

    `phasors` is trials × channels × times, and `weights` are from `resampling_weights`. Nothing is subtracted
    for locking in the baseline, since that raises the threshold.
    """
    itpc = np.abs(phasors.mean(axis=0))
    squares = [
        (np.square(quiet.real.T @ weights.T) + np.square(quiet.imag.T @ weights.T)).max(axis=0)
        for quiet in phasors[..., baseline].swapaxes(0, 1)
    ]
    extremes = np.sqrt(squares)
    return Locking(itpc, np.zeros(len(itpc)), itpc > _limit(extremes, 1 - alpha), extremes.T)


def _limit(extremes: np.ndarray, share: float) -> np.ndarray:
    """Return each channel's quantile of its draws. NumPy sorts them faster than it selects among them."""
    return np.quantile(np.sort(extremes), share, axis=1, keepdims=True)


def last_locked(band: list[Locking], searched: slice, times_s: np.ndarray) -> np.ndarray:
    """Return each channel's last searched time at which any frequency of a band is significant, or 0."""
    is_locked = np.any([one.significant[:, searched] for one in band], axis=0)
    return np.where(is_locked, times_s[searched], 0).max(axis=-1)
