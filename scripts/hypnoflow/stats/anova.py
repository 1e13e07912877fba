"""One-way repeated-measures ANOVA with Tukey's tests, as jamovi computes them. Values are subjects
× levels."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, stats

from hypnoflow.core.errors import UnavailableError


class Anova(NamedTuple):
    f: float
    df: float
    df_error: float
    p: float
    eta_squared: float
    mauchly_p: float
    epsilon: float
    """Greenhouse and Geisser's factor on both degrees of freedom; 1 where Mauchly's test does not
    call for it."""


class Pair(NamedTuple):
    estimate: float
    se: float
    t: float
    df: int
    p: float


def repeated_anova(values: np.ndarray, sphericity_alpha: float = 0.05) -> Anova:
    n_subjects, n_levels = values.shape
    if n_subjects < max(n_levels, 3):
        raise UnavailableError(
            f"it needs {max(n_levels, 3)} subjects with every level, and there are {n_subjects}"
        )
    df = n_levels - 1
    contrasts = values @ linalg.helmert(n_levels).T
    spread = np.linalg.eigvalsh(np.atleast_2d(np.cov(contrasts.T)))
    if spread.sum() <= 1e-24 * np.mean(values**2):
        raise UnavailableError("every subject changes by just the same")
    between = n_subjects * np.sum(contrasts.mean(axis=0) ** 2)
    mauchly_p = 1.0
    if df > 1:
        log_w = np.log(np.maximum(spread / spread.mean(), 1e-300)).sum()
        chi2 = -(n_subjects - 1 - (2 * df**2 + df + 2) / (6 * df)) * log_w
        mauchly_p = float(stats.chi2.sf(chi2, df * (df + 1) / 2 - 1))
    epsilon = float(spread.sum() ** 2 / (df * np.sum(spread**2))) if mauchly_p < sphericity_alpha else 1.0
    f, dfs = float(between / spread.sum()), (epsilon * df, epsilon * df * (n_subjects - 1))
    eta_squared = float(between / np.sum((values - values.mean()) ** 2))
    return Anova(f, *dfs, float(stats.f.sf(f, *dfs)), eta_squared, mauchly_p, epsilon)


def tukey_pair(values: np.ndarray, first: int, second: int) -> Pair:
    """The second level less the first, with this pair's own standard error."""
    differences = values[:, second] - values[:, first]
    estimate, se, df = float(differences.mean()), float(stats.sem(differences)), len(values) - 1
    return Pair(estimate, se, estimate / se, df, tukey_p(estimate / se, values.shape[1], df))


def tukey_p(t: float, n_levels: int, df: int) -> float:
    return float(stats.studentized_range.sf(abs(t) * np.sqrt(2), n_levels, df))
