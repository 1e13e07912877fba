"""How a measure follows a covariate over time, and whether it follows its own subject's best."""

from collections.abc import Callable

import numpy as np
from scipy import stats

Association = Callable[[np.ndarray, np.ndarray], np.ndarray]
FEWEST_POINTS = 10
_COURSE_POINTS = 1000


def rank_correlation(measure: np.ndarray, covariates: np.ndarray) -> np.ndarray:
    """Return Spearman's r of a series with each row of `covariates`, wherever both are known."""
    is_known = np.isfinite(measure) & np.isfinite(covariates)
    x, y = (_centred_ranks(np.broadcast_to(one, is_known.shape), is_known) for one in (measure, covariates))
    return _ratio(np.sum(x * y, axis=1), np.sqrt(np.sum(x**2, axis=1) * np.sum(y**2, axis=1)), is_known)


def explained_share(states: np.ndarray, covariates: np.ndarray) -> np.ndarray:
    """Return the share of each row's variance that lies between the means of the states."""
    is_known = np.isfinite(states) & np.isfinite(covariates)
    shifted = np.where(is_known, covariates - np.where(is_known, covariates, np.inf).min(1, keepdims=True), 0)
    means = shifted.sum(axis=1, keepdims=True) / np.maximum(is_known.sum(axis=1, keepdims=True), 1)
    centred = (shifted - means) * is_known
    members = (states[:, np.newaxis] == np.unique(states[np.isfinite(states)])).astype(float)
    between = np.sum((centred @ members) ** 2 / np.maximum(is_known @ members, 1), axis=1)
    return _ratio(between, np.sum(centred**2, axis=1), is_known)


def crossed_associations(
    measures: list[np.ndarray], covariates: list[np.ndarray], association: Association
) -> np.ndarray:
    """Relate each subject's measure (rows) to each subject's covariate (columns).

    All series are first stretched to one length, so that their beginnings and their ends meet.
    """
    courses = np.array([_stretched(one) for one in covariates])
    return np.array([association(_stretched(one), courses) for one in measures])


def pairing_p(crossed: np.ndarray, n_draws: int, rng: np.random.Generator) -> float:
    """Test whether measures follow their own subject's covariate otherwise than another subject's.

    The covariates are dealt out to the subjects in every order, or in `n_draws` random ones if there are
    more. Each series stays whole, so the null keeps their slowness and the course that all subjects share,
    such as from awake to deep and back.

    Parameters
    ----------
    crossed : ndarray, shape (n_subjects, n_subjects)
        The association of each subject's measure (rows) with each subject's covariate. NaN counts as 0.
    n_draws : int
        The most orders to try.
    rng : numpy.random.Generator
        The source of the random orders.

    Returns
    -------
    p : float
        Two-sided, for the mean of the diagonal. It takes five subjects to get below 0.05.

    References
    ----------
    This wraps `scipy.stats.permutation_test`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import pairing_p
    >>> round(pairing_p(0.5 + 0.2 * np.eye(5), 999, np.random.default_rng(0)), 4)
    0.0167
    """
    crossed, subjects = np.nan_to_num(crossed), np.arange(len(crossed))
    found = stats.permutation_test(
        (subjects,),
        lambda order, axis: crossed[subjects, order.astype(int)].mean(axis=axis),
        permutation_type="pairings",
        vectorized=True,
        n_resamples=n_draws,
        rng=rng,
    )
    return float(found.pvalue)


def _stretched(series: np.ndarray) -> np.ndarray:
    return series[((np.arange(_COURSE_POINTS) + 0.5) * len(series) / _COURSE_POINTS).astype(int)]


def _centred_ranks(values: np.ndarray, is_known: np.ndarray) -> np.ndarray:
    ranks = stats.rankdata(np.where(is_known, values, np.inf), axis=1)
    return (ranks - (is_known.sum(axis=1, keepdims=True) + 1) / 2) * is_known


def _ratio(above: np.ndarray, below: np.ndarray, is_known: np.ndarray) -> np.ndarray:
    is_defined = (below > 0) & (is_known.sum(axis=1) >= FEWEST_POINTS)
    return np.divide(above, below, out=np.full(len(above), np.nan), where=is_defined)
