"""Missing samples, and bad channels as told by their standard deviations."""

import numpy as np

_MAD_TO_SD = 1.4826
_FLAT_SHARE = 1e-3
_NOISY_FACTOR = 2


def bridge_missing(trace: np.ndarray) -> np.ndarray:
    """Draw straight lines over NaN and infinite samples, in place, and return their indices."""
    finite = np.isfinite(trace)
    missing = np.flatnonzero(~finite)
    if missing.size:
        trace[missing] = np.interp(missing, np.flatnonzero(finite), trace[finite]) if finite.any() else 0
    return missing


def flat_channels(spread: np.ndarray) -> np.ndarray:
    """Channels with under a thousandth of the spread of the livelier ones."""
    return spread <= _FLAT_SHARE * np.quantile(spread, 0.75)


def noisy_channels(spread: np.ndarray, z_limit: float) -> np.ndarray:
    """Channels whose log spread is a robust `z_limit` above the median, and at least twice as large.

    Without the factor, a slightly livelier channel among very even ones would be an outlier.
    """
    excess = np.log(spread) - np.median(np.log(spread))
    return excess > max(z_limit * _MAD_TO_SD * np.median(np.abs(excess)), np.log(_NOISY_FACTOR))
