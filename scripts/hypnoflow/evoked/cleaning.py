"""Stimulus artefacts, bad channels and bad trials."""

import numpy as np
from scipy.interpolate import CubicSpline

from hypnoflow.dsp.windows import rms

_KNOTS_EACH_SIDE = 3


def interpolate_artifacts(trace: np.ndarray, onsets: np.ndarray, first: int, last: int) -> None:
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


def channel_spread(trials: np.ndarray) -> np.ndarray:
    """Each channel's typical standard deviation. The median keeps a few bad trials from condemning it."""
    return np.median(trials.std(axis=-1), axis=0)


def noisy_trials(baselines: np.ndarray, n_sd: float) -> np.ndarray:
    """Trials whose baseline RMS, over all channels, exceeds the mean over trials by `n_sd` SD."""
    level = rms(baselines, axis=(1, 2))
    return level > level.mean() + n_sd * level.std(ddof=1)
