"""Power against baseline, and the periods in which it is suppressed or raised."""

from typing import NamedTuple

import numpy as np

from hypnoflow.stats.surrogates import baseline_draws, outside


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
    null = baseline_draws(quiet, n_draws, rng).mean(axis=1) / resampled_levels
    ratio = power.mean(axis=0) / levels.mean(axis=0)[:, np.newaxis]
    return RelativePower(10 * np.log10(ratio), outside(ratio, null, alpha))


def confirmed_runs(candidate: np.ndarray, confirmed: np.ndarray) -> np.ndarray:
    """The runs of True in `candidate` that hold at least one confirmed sample."""
    run = np.cumsum(~candidate)
    return candidate & np.isin(run, run[candidate & confirmed])


def off_period(power_db: np.ndarray, times_s: np.ndarray, suppressed: np.ndarray) -> OffPeriod:
    """From the first fall to the last return, with the deepest point. All NaN if there is none."""
    samples = np.flatnonzero(suppressed)
    if not samples.size:
        return OffPeriod(np.nan, np.nan, np.nan, np.nan)
    deepest = samples[np.argmin(power_db[samples])]
    return_s = times_s[samples[-1]] + (times_s[1] - times_s[0])
    return OffPeriod(times_s[samples[0]], return_s, power_db[deepest], times_s[deepest])


def positive_peak(traces: np.ndarray, times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each trace's largest value and its time; NaN for a trace that never rises above 0."""
    peaks = traces.max(axis=-1)
    return np.where(peaks > 0, peaks, np.nan), np.where(peaks > 0, times_s[traces.argmax(axis=-1)], np.nan)
