"""Power against baseline, and the periods in which it is suppressed or raised."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hypnoflow.stats.surrogates import drawn_moments, familywise_signs, outside_surrogates


class RelativePower(NamedTuple):
    """Power in dB against its baseline, and where it differs significantly; both are channels × times."""

    db: np.ndarray
    significant: np.ndarray


class OffPeriod(NamedTuple):
    """When high-frequency power falls and returns, and the depth and time of its lowest point."""

    start_s: float
    end_s: float
    depth_db: float
    latency_s: float


def relative_power(
    power: np.ndarray, baseline: slice, *, alpha: float, n_draws: int, rng: np.random.Generator
) -> RelativePower:
    """Compute the mean power over trials in dB against its baseline, and test each moment.

    A surrogate is the same ratio within the baseline. Its denominator is resampled too, because the baseline
    is short and so no less uncertain than the moment that is compared with it.

    Parameters
    ----------
    power : ndarray, shape (n_trials, n_channels, n_times)
        The power at one frequency, in any unit.
    baseline : slice
        The samples of the baseline.
    alpha : float
        The level of the two-sided test.
    n_draws : int
        How many surrogates are drawn.
    rng : numpy.random.Generator
        The source of random numbers.

    Returns
    -------
    result : RelativePower
        `result.db` and `result.significant` are channels × times.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import relative_power
    >>> power = np.ones((20, 1, 10))
    >>> power[..., 8] = 0.1
    >>> result = relative_power(power, slice(5), alpha=0.05, n_draws=100, rng=np.random.default_rng(0))
    >>> float(result.db[0, 8].round(6)), bool(result.significant[0, 8])
    (-10.0, True)
    """
    quiet = power[..., baseline]
    levels = quiet.mean(axis=-1)
    resampled = rng.integers(len(power), size=(n_draws, len(power)))
    null = _means_of_rows(*drawn_moments(quiet, n_draws, rng)) / _means_of_rows(levels, resampled)
    ratio = power.mean(axis=0) / levels.mean(axis=0)[:, np.newaxis]
    return RelativePower(10 * np.log10(ratio), outside_surrogates(ratio, null, alpha))


def _means_of_rows(values: np.ndarray, drawn: np.ndarray) -> np.ndarray:
    """Return `values[drawn].mean(axis=1)`, without gathering the rows."""
    (n_draws, n_each), ones = drawn.shape, np.ones(drawn.size, values.dtype)
    if values.shape[1] == 1:  # the matrix would cost more than it saves
        return values[:, 0].take(drawn).mean(axis=1, keepdims=True)
    picks = sparse.csr_array((ones, drawn.ravel(), n_each * np.arange(n_draws + 1)), (n_draws, len(values)))
    return picks @ values / n_each


def mean_as_ratios(values_db: np.ndarray, axis: int) -> np.ndarray:
    """Average relative powers that are given in dB, and return their mean in dB."""
    return 10 * np.log10(np.mean(10 ** (values_db / 10), axis=axis))


def confirmed_runs(candidate: np.ndarray, confirmed: np.ndarray) -> np.ndarray:
    """Return the runs of True in `candidate` that hold at least one confirmed sample."""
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
    """Flag the rises (sign 1) or falls (sign −1) that survive a test over all times together.

    `masked_db` is channels × times, with 0 where a moment is not significant on its own. `changes` is trials
    × channels × times, from `log_power_changes`.
    """
    confirmed = familywise_signs(changes, alpha, n_draws, rng) == sign
    return np.array(
        [confirmed_runs(*pair) for pair in zip(np.sign(masked_db) == sign, confirmed, strict=True)]
    )


def first_onset(marked: np.ndarray, times_s: np.ndarray) -> np.ndarray:
    """Return the time of each row's first marked sample, or NaN if it has none."""
    return np.where(marked.any(axis=-1), times_s[marked.argmax(axis=-1)], np.nan)


def off_period(power_db: np.ndarray, times_s: np.ndarray, suppressed: np.ndarray) -> OffPeriod:
    """Measure the OFF period of one channel, from its first fall of power to its last return.

    Parameters
    ----------
    power_db : ndarray, shape (n_times,)
        High-frequency power, in dB against its baseline.
    times_s : ndarray, shape (n_times,)
        An even time axis, in seconds.
    suppressed : ndarray of bool, shape (n_times,)
        Where the power is significantly low.

    Returns
    -------
    result : OffPeriod
        Times in seconds and a depth in dB. All are NaN if nothing is suppressed.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import off_period
    >>> power_db = np.array([0.0, -2.0, -6.0, -1.0, 0.0])
    >>> [float(value) for value in off_period(power_db, np.arange(5) / 8, power_db < 0)]
    [0.125, 0.5, -6.0, 0.25]
    """
    samples = np.flatnonzero(suppressed)
    if not samples.size:
        return OffPeriod(np.nan, np.nan, np.nan, np.nan)
    deepest = samples[np.argmin(power_db[samples])]
    return_s = times_s[samples[-1]] + (times_s[1] - times_s[0])
    return OffPeriod(times_s[samples[0]], return_s, power_db[deepest], times_s[deepest])
