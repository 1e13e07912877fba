"""A linear mixed model with an intercept for each subject, and tests that count subjects.

The variances are fitted by restricted maximum likelihood (REML), and weigh the rows. The tests do not trust
them: their errors come from how the subjects differ, so they hold where each has its own slope or noise.
statsmodels' `MixedLM` gives the same estimates, but only z tests, which are too bold for a small cohort.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from hypnoflow.core.errors import UnavailableError

_LOG_RATIOS = np.linspace(0, 25, 26)
_TINY = 1e-9


class WaldTest(NamedTuple):
    """A test that some coefficients are all 0. For one coefficient, `f` is the square of t."""

    f: float
    df_effect: int
    df_error: float
    p: float


class SubjectModel:
    """A fitted model, whose tests use the bias-reduced cluster-robust covariance (CR2) over subjects.

    Parameters
    ----------
    values : ndarray, shape (n_values,)
        The response.
    design : ndarray, shape (n_values, n_coefficients)
        The fixed effects, of full rank.
    subjects : ndarray, shape (n_values,)
        The subject of each value.

    Raises
    ------
    UnavailableError
        If the fit leaves no residual, or does not converge.

    References
    ----------
    Bell and McCaffrey 2002, Survey Methodology 28:169; Pustejovsky and Tipton 2018, Journal of Business and
    Economic Statistics 36:672. In a balanced design of one paired factor, the tests are the paired t test and
    Hotelling's.
    """

    def __init__(self, values: np.ndarray, design: np.ndarray, subjects: np.ndarray) -> None:
        _, self._of_row, self._sizes = np.unique(subjects, return_inverse=True, return_counts=True)
        lengths = np.linalg.norm(design, axis=0)
        self._both = np.column_stack([design / lengths, values])
        sums = np.zeros((len(self._sizes), self._both.shape[1]))
        np.add.at(sums, self._of_row, self._both)
        self._means = (sums / self._sizes[:, np.newaxis])[self._of_row]
        if np.diag(np.linalg.qr(self._both, "r"))[-1] ** 2 <= _TINY**2 * (values @ values):
            raise UnavailableError("the values do not vary beyond what the terms explain")
        log_ratio = self._fit_variances()
        self.subject_share = -float(np.expm1(-log_ratio)) if self._sizes.max() > 1 else np.nan
        """The share of the unexplained variance that lies between subjects."""

        whitened = self._whitened(log_ratio)
        self._basis, triangle = np.linalg.qr(whitened[:, :-1])
        self._to_coefficients = np.linalg.inv(triangle) / lengths[:, np.newaxis]
        projected = self._basis.T @ whitened[:, -1]
        self.estimates: np.ndarray = self._to_coefficients @ projected
        residuals = whitened[:, -1] - self._basis @ projected

        # A subject pulls the fit towards itself, which shrinks its residuals. CR2 undoes that.
        rows = [self._of_row == one for one in range(len(self._sizes))]
        self._leverages = np.array([self._basis[own].T @ self._basis[own] for own in rows])
        pulls, axes = np.linalg.eigh(self._leverages)
        gains = np.where(pulls < 1 - _TINY, np.maximum(1 - pulls, _TINY) ** -0.5, 0)
        self._undo = (axes * gains[:, np.newaxis]) @ axes.mT
        scores = np.array([self._basis[own].T @ residuals[own] for own in rows])
        self._scores = np.einsum("sij,sj->si", self._undo, scores)
        self._noise = float(residuals.std())

    def standard_error(self, coefficient: int) -> float:
        return float(np.linalg.norm(self._scores @ self._to_coefficients[coefficient]))

    def test(self, coefficients: Sequence[int]) -> WaldTest:
        """Test that these coefficients are all 0, or raise UnavailableError if the subjects cannot tell."""
        n_tested = len(coefficients)
        directions, triangle = np.linalg.qr(self._to_coefficients[list(coefficients)].T)
        df_error = self._hotelling_df(directions) - n_tested + 1
        if df_error < 1 - _TINY:
            raise UnavailableError("the subjects are too few for so many levels")
        scores = self._scores @ directions
        if np.linalg.svd(scores, compute_uv=False)[-1] <= _TINY * self._noise:
            raise UnavailableError("the subjects do not differ in this effect, so its error is unknown")
        effects = np.linalg.solve(triangle.T, self.estimates[list(coefficients)])
        wald = effects @ np.linalg.solve(scores.T @ scores, effects)
        f = float(wald * df_error / (n_tested * (df_error + n_tested - 1)))
        return WaldTest(f, n_tested, df_error, float(scipy.special.fdtrc(n_tested, df_error, f)))

    def _hotelling_df(self, directions: np.ndarray) -> float:
        """Return the degrees of freedom of the Wishart matrix that varies as much as the robust covariance.

        For one direction they are Satterthwaite's.
        """
        weights = self._undo @ directions
        fitted = self._leverages @ weights
        own, n_tested = weights.mT @ fitted, directions.shape[1]
        if not np.allclose((own - fitted.mT @ fitted).sum(axis=0), np.eye(n_tested), atol=1e-6):
            raise UnavailableError("it rests on a single subject, so its error is unknown")
        variance = 0.0
        for subject, of_subject in enumerate(fitted):
            covariances = -of_subject.T @ fitted
            covariances[subject] += own[subject]
            variance += (covariances * covariances.mT).sum() + (np.einsum("sii->s", covariances) ** 2).sum()
        return n_tested * (n_tested + 1) / variance

    def _fit_variances(self) -> float:
        """Return log(1 + r), where r is the subjects' variance divided by the residual one."""
        deviances = np.array([self._deviance(one) for one in _LOG_RATIOS])
        if np.ptp(deviances) < 1e-6:  # as with one value for each subject, the data cannot tell the two apart
            return 0.0
        best = int(deviances.argmin())
        if best == len(_LOG_RATIOS) - 1:
            raise UnavailableError("the fit did not converge, as no noise is left within the subjects")
        bounds = _LOG_RATIOS[max(best - 1, 0)], _LOG_RATIOS[best + 1]
        found = scipy.optimize.minimize_scalar(self._deviance, bounds=bounds, options={"xatol": 1e-8})
        if not found.success:
            raise UnavailableError("the fit did not converge")
        return float(found.x if found.fun < deviances[best] else _LOG_RATIOS[best])

    def _deviance(self, log_ratio: float) -> float:
        """Return −2 times the restricted log-likelihood, but for a constant."""
        *of_design, of_residuals = 2 * np.log(np.abs(np.diag(np.linalg.qr(self._whitened(log_ratio), "r"))))
        of_subjects = np.log1p(self._sizes * np.expm1(log_ratio)).sum()
        return float(of_subjects + sum(of_design) + (len(self._both) - len(of_design)) * of_residuals)

    def _whitened(self, log_ratio: float) -> np.ndarray:
        """Return the design and the values with as much of each subject's mean as leaves them independent."""
        kept = (1 + self._sizes * np.expm1(log_ratio)) ** -0.5
        return np.asarray(self._both - self._means + kept[self._of_row, np.newaxis] * self._means)
