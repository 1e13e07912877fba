"""Bridge missing samples, and find bad channels from their standard deviations."""

import numpy as np

_MAD_TO_SD = 1.4826
_FLAT_SHARE = 1e-3
_NOISY_FACTOR = 2


def interpolate_missing(trace: np.ndarray) -> np.ndarray:
    """Replace NaN and infinite samples by linear interpolation, in place.

    Parameters
    ----------
    trace : ndarray, shape (n_samples,)
        The signal to repair. If no sample is finite, it is set to 0.

    Returns
    -------
    missing : ndarray of int, shape (n_missing,)
        The indices of the samples that were replaced.

    References
    ----------
    The interpolation is `numpy.interp`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.channels import interpolate_missing
    >>> trace = np.array([1.0, np.nan, 3.0])
    >>> interpolate_missing(trace).tolist(), trace.tolist()
    ([1], [1.0, 2.0, 3.0])
    """
    finite = np.isfinite(trace)
    missing = np.flatnonzero(~finite)
    if missing.size:
        trace[missing] = np.interp(missing, np.flatnonzero(finite), trace[finite]) if finite.any() else 0
    return missing


def flat_channels(spread: np.ndarray) -> np.ndarray:
    """Flag the channels whose spread is at most a thousandth of the upper quartile over channels.

    Parameters
    ----------
    spread : ndarray, shape (n_channels,)
        The standard deviation of each channel, in any one unit.

    Returns
    -------
    is_flat : ndarray of bool, shape (n_channels,)
        True for the flat channels.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.channels import flat_channels
    >>> flat_channels(np.array([20.0, 0.001, 25.0, 22.0])).tolist()
    [False, True, False, False]
    """
    return spread <= _FLAT_SHARE * np.quantile(spread, 0.75)


def noisy_channels(spread: np.ndarray, z_limit: float) -> np.ndarray:
    """Flag the channels whose spread is an outlier above the median over channels.

    A channel is noisy if the robust z-score of its log spread exceeds `z_limit` and its spread is more than
    twice the median. Without the second condition, a slightly livelier channel among very even ones would be
    an outlier.

    Parameters
    ----------
    spread : ndarray, shape (n_channels,)
        The standard deviation of each channel, in any one unit. All must be above 0.
    z_limit : float
        The threshold, in standard deviations as estimated from the median absolute deviation.

    Returns
    -------
    is_noisy : ndarray of bool, shape (n_channels,)
        True for the noisy channels.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.dsp.channels import noisy_channels
    >>> noisy_channels(np.array([20.0, 21.0, 19.0, 30.0, 200.0]), z_limit=3).tolist()
    [False, False, False, False, True]
    """
    excess = np.log(spread) - np.median(np.log(spread))
    return excess > max(z_limit * _MAD_TO_SD * np.median(np.abs(excess)), np.log(_NOISY_FACTOR))


def flatten_cap(points_mm: np.ndarray) -> np.ndarray:
    """Project electrodes (channels × 3) onto a plane (channels × 2), in mm.

    A cap is unrolled from its vertex, so that the lowest electrodes do not fold under. A flat grid stays as
    it is.
    """
    x, y, z = points_mm.T
    if np.nanmax(z) - np.nanmin(z) < 0.2 * np.nanmax(np.hypot(x, y)):
        return points_mm[:, :2]
    arc_mm = np.arctan2(np.hypot(x, y), z) * np.nanmean(np.linalg.norm(points_mm, axis=1))
    azimuth = np.arctan2(y, x)
    return np.column_stack([arc_mm * np.cos(azimuth), arc_mm * np.sin(azimuth)])
