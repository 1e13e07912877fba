"""Stimulus artefacts, bad channels and bad trials."""

import numpy as np
import scipy  # it loads each of its parts on first use

from hypnoflow.dsp.channels import noisy_channels
from hypnoflow.dsp.trial_arrays import TrialArray, channel_blocks
from hypnoflow.dsp.windows import rms

_KNOTS_EACH_SIDE = 3


def interpolate_artifacts(
    trace: np.ndarray, onsets: np.ndarray, first: int, last: int, *, bounded: bool = True
) -> None:
    """Bridge the samples of each stimulus artefact, in place.

    The bridge is a cubic spline where that stays between the samples on either side of the gap, and a
    straight line elsewhere. A spline that starts on the tail of an artefact would swing far beyond it.

    Parameters
    ----------
    trace : ndarray, shape (n_times,)
        One channel, in any unit.
    onsets : ndarray of int, shape (n_stimuli,)
        The sample of each stimulus. Gaps that overlap are bridged as one.
    first, last : int
        The first and last sample to replace, counted from the onset.
    bounded : bool
        If False, the bridge is the spline through the nearest samples, however far it swings. A gap that has
        another among those samples still gets a line.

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
    is_spoilt = np.zeros(len(trace), bool)
    spoilt = np.unique(onsets[:, np.newaxis] + gap)
    spoilt = spoilt[(spoilt >= 0) & (spoilt < len(trace))]
    is_spoilt[spoilt] = True
    rims = np.unique(np.clip([spoilt - 1, spoilt + 1], 0, len(trace) - 1))
    rims = rims[~is_spoilt[rims]]
    if not rims.size:
        return
    trace[spoilt] = np.interp(spoilt, rims, trace[rims])

    # Knots stand half a gap apart, since adjacent samples at 30 kHz would give the slopes of the noise.
    reach = max(1, len(gap) // 2) * np.arange(_KNOTS_EACH_SIDE)
    if not bounded:
        reach = np.arange(max(len(gap), _KNOTS_EACH_SIDE))
    knots = np.concatenate([first - 1 - reach[::-1], last + 1 + reach])
    onsets = onsets[(onsets + knots[0] >= 0) & (onsets + knots[-1] < len(trace)), np.newaxis]
    onsets = onsets[~is_spoilt[onsets + knots].any(axis=1)]
    if onsets.size:
        splines = scipy.interpolate.CubicSpline(knots, trace[onsets + knots], axis=1)(gap)
        low, high = np.sort(trace[onsets + np.array([first - 1, last + 1])]).T
        is_used = (splines.min(axis=1) >= low) & (splines.max(axis=1) <= high) | (not bounded)
        trace[onsets[is_used] + gap] = splines[is_used]


def without_response(trials: np.ndarray) -> np.ndarray:
    """Return the trials less their median, so that a large response does not pass for noise."""
    ordered = np.moveaxis(trials, 0, -1).copy()
    ordered.sort()  # this is several times as fast as the selection of `numpy.median`
    return trials - (ordered[..., (len(trials) - 1) // 2] + ordered[..., len(trials) // 2]) / 2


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


def trials_with_bursts(trials: TrialArray, n_window: int, z_limit: float) -> np.ndarray:
    """Flag the trials that hold a brief burst, such as of muscle activity, at any time.

    A trial's levels are its largest RMS in a sliding window: of the signal over all channels; and of its
    slope, which favours muscle over blinks, in each channel and over all. It has a burst if one level is an
    outlier among the trials, and at least twice their median. What every trial shows is therefore none.

    Parameters
    ----------
    trials : ndarray, shape (n_trials, n_channels, n_times)
        Whole trials, in any unit.
    n_window : int
        The length of the sliding window, in samples.
    z_limit : float
        How many robust standard deviations the log of a level may lie above the median over trials.

    Returns
    -------
    has_burst : ndarray of bool, shape (n_trials,)
        True for the trials to reject.

    References
    ----------
    Nolan, Whelan and Reilly 2010, Journal of Neuroscience Methods 192:152, also reject epochs by z-scores.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import trials_with_bursts
    >>> trials = np.random.default_rng(0).normal(size=(30, 4, 1000))
    >>> trials[7, 2, 600:650] *= 5
    >>> np.flatnonzero(trials_with_bursts(trials, 50, 5)).tolist()
    [7]
    """
    n_channels, peaks = trials.shape[1], []
    squares = slope_squares = np.zeros(1)
    for block in channel_blocks(trials):
        of_slope = np.square(np.diff(block), dtype=np.float32)
        peaks += list(_largest_mean(of_slope, n_window).T)
        squares, slope_squares = squares + np.square(block).sum(axis=1), slope_squares + of_slope.sum(axis=1)
    peaks += [_largest_mean(one / n_channels, n_window) for one in (squares, slope_squares)]
    return np.any(
        [noisy_channels(np.sqrt(one) + np.finfo(np.float32).tiny, z_limit) for one in peaks], axis=0
    )


def _largest_mean(squares: np.ndarray, n_window: int) -> np.ndarray:
    return scipy.ndimage.uniform_filter1d(squares, n_window).max(axis=-1)
