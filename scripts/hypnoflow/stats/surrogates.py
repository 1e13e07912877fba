"""Surrogate data, and tests against them. Trials or draws are the first axis, and time is the last."""

import numpy as np


def baseline_surrogates(baseline: np.ndarray, n_draws: int, rng: np.random.Generator) -> np.ndarray:
    """Draw bootstrap sets of trials, taking each trial at one random moment of its baseline.

    Parameters
    ----------
    baseline : ndarray, shape (n_trials, n_channels, n_times)
        The real or complex values of each trial during the baseline.
    n_draws : int
        The number of sets.
    rng : numpy.random.Generator
        The source of the trials and moments.

    Returns
    -------
    draws : ndarray, shape (n_draws, n_trials, n_channels)
        The drawn values. All channels of a drawn trial come from the same moment.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.surrogates import baseline_surrogates
    >>> baseline_surrogates(np.zeros((20, 4, 50)), 100, np.random.default_rng(0)).shape
    (100, 20, 4)
    """
    moments, drawn = drawn_moments(baseline, n_draws, rng)
    return moments.take(drawn, axis=0)


def drawn_moments(
    baseline: np.ndarray, n_draws: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Return a row of channels for each moment of each trial, and the rows drawn, draws × trials."""
    n_trials, n_channels, n_times = baseline.shape
    size = (n_draws, n_trials)
    drawn = n_times * rng.integers(n_trials, size=size) + rng.integers(n_times, size=size)
    return np.ascontiguousarray(baseline.swapaxes(1, 2)).reshape(-1, n_channels), drawn


def outside_surrogates(values: np.ndarray, null: np.ndarray, alpha: float) -> np.ndarray:
    """Flag the values that lie in either tail of a null distribution.

    Parameters
    ----------
    values : ndarray, shape (..., n_times)
        The observed values.
    null : ndarray, shape (n_draws, ...)
        Draws from the null distribution, which apply to all times.
    alpha : float
        The probability of both tails together. It is not corrected for multiple comparisons.

    Returns
    -------
    is_outside : ndarray of bool, shape (..., n_times)
        True below the quantile `alpha` / 2 and above the quantile 1 − `alpha` / 2.

    References
    ----------
    The limits equal those of `numpy.quantile` with ``method="weibull"``.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.surrogates import outside_surrogates
    >>> outside_surrogates(np.array([1.0, 50.0, 99.0]), np.arange(1.0, 100.0), alpha=0.05).tolist()
    [True, False, True]
    """
    # One vectorised sort is many times faster than the selections of `numpy.quantile`.
    ordered = np.moveaxis(null, 0, -1).copy()
    ordered.sort()
    low, high = (_quantile(ordered, share)[..., np.newaxis] for share in (alpha / 2, 1 - alpha / 2))
    return (values < low) | (values > high)


def _quantile(ordered: np.ndarray, share: float) -> np.ndarray:
    """Return Weibull's quantile of draws that are sorted along the last axis, or NaN if one of them is."""
    last = ordered.shape[-1] - 1
    place = np.float64(min(max(ordered.shape[-1] * share + share - 1, 0), last))
    below, above, part = ordered[..., int(place)], ordered[..., min(int(place) + 1, last)], place % 1
    found = below + (above - below) * part if part < 0.5 else above - (above - below) * (1 - part)
    return np.where(np.isnan(ordered[..., -1]), np.nan, found)


def upper_threshold(null: np.ndarray, alpha: float) -> np.ndarray:
    """Return the value that a new draw from a null distribution exceeds with probability `alpha`.

    Parameters
    ----------
    null : ndarray, shape (n_draws, ...)
        Draws from the null distribution.
    alpha : float
        The probability of the upper tail.

    Returns
    -------
    threshold : ndarray, shape (...)
        The threshold, in the unit of `null`.

    References
    ----------
    This wraps `numpy.quantile` with ``method="weibull"``.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.surrogates import upper_threshold
    >>> round(float(upper_threshold(np.arange(1.0, 100.0), alpha=0.05)), 6)
    95.0
    """
    return np.quantile(null, 1 - alpha, axis=0, method="weibull")


def familywise_signs(changes: np.ndarray, alpha: float, n_draws: int, rng: np.random.Generator) -> np.ndarray:
    """Find where the mean over trials differs from 0, corrected for all times within each channel.

    The trials' signs are flipped at random, and each channel is compared with its surrogates' extremes over
    all times. A channel without a change therefore has any nonzero entry with probability `alpha`.

    Parameters
    ----------
    changes : ndarray, shape (n_trials, n_channels, n_times)
        Each trial's change, such as from its baseline. Under the null it is symmetric about 0.
    alpha : float
        The family-wise error rate for each channel.
    n_draws : int
        The number of surrogates.
    rng : numpy.random.Generator
        The source of the sign flips.

    Returns
    -------
    signs : ndarray of int8, shape (n_channels, n_times)
        +1 for a significant rise, −1 for a significant fall, and 0 elsewhere.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.surrogates import familywise_signs
    >>> rng = np.random.default_rng(0)
    >>> changes = rng.standard_normal((30, 1, 4)) + np.array([0, 3, 0, -3])
    >>> familywise_signs(changes, alpha=0.01, n_draws=999, rng=rng).tolist()
    [[0, 1, 0, -1]]
    """
    flips = rng.choice([-1.0, 1.0], size=(n_draws, len(changes)))
    signs = np.zeros(changes.shape[1:], dtype=np.int8)
    for channel, values in enumerate(changes.transpose(1, 0, 2)):
        # Flips leave the sum of squares alone, so this ranks the draws just as Student's t does.
        scaled = values / np.maximum(np.linalg.norm(values, axis=0), np.finfo(np.float32).tiny)
        observed = scaled.sum(axis=0)
        threshold = upper_threshold(np.abs(flips @ scaled).max(axis=1), alpha)
        signs[channel] = np.sign(observed) * (np.abs(observed) > threshold * (1 + 1e-6))
    return signs


def surrogate_p(observed: float, null: np.ndarray) -> float:
    """Return the one-sided p of a value among its surrogates. Ties and NaN count against it."""
    if np.isnan(observed):
        return np.nan
    return float((1 + np.sum(~(null < observed - 1e-12))) / (1 + len(null)))


def phase_randomised(series: np.ndarray, n_draws: int, rng: np.random.Generator) -> np.ndarray:
    """Draw surrogates that keep every spectrum and cross-spectrum, and nothing else.

    Parameters
    ----------
    series : ndarray, shape (..., n_times)
        The signal, in any unit. All of its rows get the same random phases.
    n_draws : int
        How many surrogates are drawn.
    rng : numpy.random.Generator
        The source of random numbers.

    Returns
    -------
    surrogates : ndarray, shape (n_draws, ..., n_times)
        They have the mean and the covariance of the series.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.stats.surrogates import phase_randomised
    >>> surrogates = phase_randomised(np.tile([0.0, 0.0, 2.0, 2.0], 8), 2, np.random.default_rng(0))
    >>> surrogates.std(axis=1).round(6).tolist()
    [1.0, 1.0]
    """
    n_times = series.shape[-1]
    spectra = np.fft.rfft(series)
    turns = np.exp(2j * np.pi * rng.random((n_draws, *[1] * (series.ndim - 1), spectra.shape[-1])))
    turns[..., [0, -1] if n_times % 2 == 0 else 0] = 1  # these coefficients are real
    return np.fft.irfft(spectra * turns.astype(spectra.dtype), n_times)
