"""Stimulus artefacts, bad channels and bad trials."""

import numpy as np
from scipy.interpolate import CubicSpline

from hypnoflow.dsp.windows import rms

_KNOTS_EACH_SIDE = 3
_MAD_TO_SD = 1.4826
_FLAT_SHARE = 1e-3
_NOISY_FACTOR = 2


def bridge_artifacts(trace: np.ndarray, onsets: np.ndarray, first: int, last: int) -> None:
    """Replace samples `first` to `last` after each onset by a cubic spline, in place.

    Knots stand half a gap apart. Through adjacent samples of a 30 kHz recording the spline would
    take its slopes from the noise, and swing far beyond the signal.
    """
    gap = np.arange(first, last + 1)
    reach = max(1, len(gap) // 2) * np.arange(_KNOTS_EACH_SIDE)
    knots = np.concatenate([first - 1 - reach[::-1], last + 1 + reach])
    onsets = onsets[(onsets + knots[0] >= 0) & (onsets + knots[-1] < len(trace)), np.newaxis]
    if onsets.size:
        trace[onsets + gap] = CubicSpline(knots, trace[onsets + knots], axis=1)(gap)


def bridge_missing(trace: np.ndarray) -> np.ndarray:
    """Draw straight lines over NaN and infinite samples, in place, and return their indices."""
    finite = np.isfinite(trace)
    missing = np.flatnonzero(~finite)
    if missing.size:
        trace[missing] = np.interp(missing, np.flatnonzero(finite), trace[finite]) if finite.any() else 0
    return missing


def channel_spread(trials: np.ndarray) -> np.ndarray:
    """Each channel's typical standard deviation. The median keeps a few bad trials from condemning it."""
    return np.median(trials.std(axis=-1), axis=0)


def flat_channels(spread: np.ndarray) -> np.ndarray:
    """Channels with under a thousandth of the spread of the livelier ones."""
    return spread <= _FLAT_SHARE * np.quantile(spread, 0.75)


def noisy_channels(spread: np.ndarray, z_limit: float) -> np.ndarray:
    """Channels whose log spread is a robust `z_limit` above the median, and at least twice as large.

    Without the factor, a slightly livelier channel among very even ones would be an outlier.
    """
    excess = np.log(spread) - np.median(np.log(spread))
    return excess > max(z_limit * _MAD_TO_SD * np.median(np.abs(excess)), np.log(_NOISY_FACTOR))


def noisy_trials(baselines: np.ndarray, n_sd: float) -> np.ndarray:
    """Trials whose baseline RMS, over all channels, exceeds the mean over trials by `n_sd` SD."""
    level = rms(baselines, axis=(1, 2))
    return level > level.mean() + n_sd * level.std(ddof=1)
