"""Power against baseline, and the periods in which it is suppressed or raised."""

from typing import NamedTuple

import numpy as np

from hypnoflow.stats.surrogates import baseline_surrogates, familywise_signs, outside_surrogates


class RelativePower(NamedTuple):
    db: np.ndarray
    significant: np.ndarray


class OffPeriod(NamedTuple):
    start_s: float
    end_s: float
    depth_db: float
    latency_s: float


def relative_power(
    power: np.ndarray, baseline: slice, *, alpha: float, n_draws: int, rng: np.random.Generator
) -> RelativePower:
    """The mean over trials of power (trials × channels × times), then in dB against its baseline.

    A surrogate is the same ratio within the baseline. Its denominator is resampled too, as the
    baseline is short and so no less uncertain than the moment compared with it.
    """
    quiet = power[..., baseline]
    levels = quiet.mean(axis=-1)
    resampled_levels = levels[rng.integers(len(power), size=(n_draws, len(power)))].mean(axis=1)
    null = baseline_surrogates(quiet, n_draws, rng).mean(axis=1) / resampled_levels
    ratio = power.mean(axis=0) / levels.mean(axis=0)[:, np.newaxis]
    return RelativePower(10 * np.log10(ratio), outside_surrogates(ratio, null, alpha))


def confirmed_runs(candidate: np.ndarray, confirmed: np.ndarray) -> np.ndarray:
    """The runs of True in `candidate` that hold at least one confirmed sample."""
    run = np.cumsum(~candidate)
    return candidate & np.isin(run, run[candidate & confirmed])


def log_power_changes(power: np.ndarray, baseline: slice) -> np.ndarray:
    """Return each trial's log power less its own baseline's. Unlike power, this is nearly symmetric."""
    changes = np.log(np.maximum(power, np.finfo(np.float32).tiny))
    return changes - changes[..., baseline].mean(axis=-1, keepdims=True)


def confirmed_excursions(
    masked_db: np.ndarray,
    changes: np.ndarray,
    sign: int,
    alpha: float,
    n_draws: int,
    rng: np.random.Generator,
) -> np.ndarray:
    confirmed = familywise_signs(changes, alpha, n_draws, rng) == sign
    return np.array(
        [confirmed_runs(*pair) for pair in zip(np.sign(masked_db) == sign, confirmed, strict=True)]
    )


def first_onset(marked: np.ndarray, times_s: np.ndarray) -> np.ndarray:
    """Return the time of each row's first marked sample, or NaN if it has none."""
    return np.where(marked.any(axis=-1), times_s[marked.argmax(axis=-1)], np.nan)


def off_period(power_db: np.ndarray, times_s: np.ndarray, suppressed: np.ndarray) -> OffPeriod:
    """From the first fall to the last return, with the deepest point. All NaN if there is none."""
    samples = np.flatnonzero(suppressed)
    if not samples.size:
        return OffPeriod(np.nan, np.nan, np.nan, np.nan)
    deepest = samples[np.argmin(power_db[samples])]
    return_s = times_s[samples[-1]] + (times_s[1] - times_s[0])
    return OffPeriod(times_s[samples[0]], return_s, power_db[deepest], times_s[deepest])
