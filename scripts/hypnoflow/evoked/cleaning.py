"""Stimulus artefacts, bad channels and bad trials."""

import numpy as np
from scipy.interpolate import CubicSpline

from hypnoflow.dsp.windows import rms

_KNOTS_EACH_SIDE = 3


def interpolate_artifacts(trace: np.ndarray, onsets: np.ndarray, first: int, last: int) -> None:
    """Replace the samples of each stimulus artefact by a cubic spline, in place.

    Knots stand half a gap apart. Through adjacent samples of a 30 kHz recording the spline would take its
    slopes from the noise, and swing far beyond the signal.

    Parameters
    ----------
    trace : ndarray, shape (n_times,)
        One channel, in any unit.
    onsets : ndarray of int, shape (n_stimuli,)
        The sample of each stimulus. One too near an end of the trace is left as it is.
    first, last : int
        The first and last sample to replace, counted from the onset.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import interpolate_artifacts
    >>> trace = np.ones(40)
    >>> trace[20:22] = 500
    >>> interpolate_artifacts(trace, np.array([20]), 0, 2)
    >>> float(trace.max().round(6))
    1.0
    """
    gap = np.arange(first, last + 1)
    reach = max(1, len(gap) // 2) * np.arange(_KNOTS_EACH_SIDE)
    knots = np.concatenate([first - 1 - reach[::-1], last + 1 + reach])
    onsets = onsets[(onsets + knots[0] >= 0) & (onsets + knots[-1] < len(trace)), np.newaxis]
    if onsets.size:
        trace[onsets + gap] = CubicSpline(knots, trace[onsets + knots], axis=1)(gap)


def channel_spread(trials: np.ndarray) -> np.ndarray:
    """Return each channel's median SD over trials, so that a few bad trials do not condemn it."""
    return np.median(trials.std(axis=-1), axis=0)


def noisy_trials(baselines: np.ndarray, n_sd: float) -> np.ndarray:
    """Flag the trials whose RMS over all channels lies far above the mean over trials.

    Parameters
    ----------
    baselines : ndarray, shape (n_trials, n_channels, n_times)
        The part of each trial that is judged, in any unit.
    n_sd : float
        How many standard deviations above the mean a trial may lie.

    Returns
    -------
    is_noisy : ndarray of bool, shape (n_trials,)
        True for the trials to reject.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import noisy_trials
    >>> baselines = np.random.default_rng(0).normal(size=(30, 4, 100))
    >>> baselines[7] *= 10
    >>> np.flatnonzero(noisy_trials(baselines, 3)).tolist()
    [7]
    """
    level = rms(baselines, axis=(1, 2))
    return level > level.mean() + n_sd * level.std(ddof=1)
