"""The filtering that every series gets before it is cut into segments (Gu et al. 2020)."""

import numpy as np
from scipy import linalg

from hypnoflow.dsp.filters import fft_bandpass
from hypnoflow.dsp.nuisance import chunks


def interpolate_and_centre(series: np.ndarray, is_clear: np.ndarray) -> np.ndarray:
    """Interpolate each row across the times that are not clear, and remove its mean, in place.

    Return which rows are valid. A row that is constant or has a missing value is not, and is set to 0.
    """
    nearest = np.interp(np.flatnonzero(~is_clear), np.flatnonzero(is_clear), np.arange(is_clear.sum()))
    before, after = (np.flatnonzero(is_clear)[edge(nearest).astype(int)] for edge in (np.floor, np.ceil))
    valid = np.empty(len(series), dtype=bool)
    with np.errstate(invalid="ignore"):
        for rows in chunks(len(series)):
            part = series[rows]
            part[:, ~is_clear] = part[:, before] + (part[:, after] - part[:, before]) * (nearest % 1)
            valid[rows] = np.isfinite(part).all(axis=1) & (np.ptp(part, axis=1) > 0)
            part -= part.mean(axis=1, keepdims=True)
    series[~valid] = 0
    return valid


def detrend(series: np.ndarray, degree: int) -> None:
    """Remove polynomial trends up to a degree from each position, in place.

    A Fourier filter joins the end of a run to its start, and so spreads a drift over the whole band.

    Parameters
    ----------
    series : ndarray, shape (n_positions, n_times)
        The signal, in any unit.
    degree : int
        The highest degree. With 0, only the mean is removed.

    References
    ----------
    With degree 1 it equals `scipy.signal.detrend`.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.waves import detrend
    >>> series = np.array([np.arange(50.0) ** 2])
    >>> detrend(series, 2)
    >>> float(np.abs(series).max().round(6))
    0.0
    """
    trends = np.polynomial.legendre.legvander(np.linspace(-1, 1, series.shape[1]), degree)
    trends = np.linalg.qr(trends)[0].astype(series.dtype)
    for rows in chunks(len(series)):
        series[rows] -= series[rows] @ trends @ trends.T


def filter_and_zscore(
    series: np.ndarray,
    step_s: float,
    band_hz: tuple[float, float] | None,
    is_clear: np.ndarray,
    confounds: np.ndarray | None = None,
) -> None:
    """Band-pass each position, regress out confounds, and scale it to an SD of 1, in place.

    Parameters
    ----------
    series : ndarray, shape (n_positions, n_times)
        The signal, without its mean.
    step_s : float
        The time between samples, in seconds.
    band_hz : tuple of float or None
        The frequencies to keep, by zeroing Fourier coefficients.
    is_clear : ndarray of bool, shape (n_times,)
        The times over which the SD is taken.
    confounds : ndarray, shape (n_times, n_confounds), optional
        Time courses to remove, such as head motion.

    References
    ----------
    Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.waves import filter_and_zscore
    >>> series = np.random.default_rng(0).normal(0, 5, (3, 200))
    >>> filter_and_zscore(series, 1.0, (0.001, 0.1), np.ones(200, bool))
    >>> series.std(axis=1).round(6).tolist()
    [1.0, 1.0, 1.0]
    """
    removed = np.zeros((len(is_clear), 0), dtype=np.float32)
    if confounds is not None:
        # Filtered like the data, or regressing them out would put other frequencies back.
        regressors = (confounds - confounds.mean(axis=0)).T
        fft_bandpass(regressors, step_s, band_hz or (0, np.inf))
        removed = linalg.orth(regressors.T).astype(np.float32)
    for rows in chunks(len(series)):
        part = series[rows]
        if band_hz:
            fft_bandpass(part, step_s, band_hz)
        part -= part @ removed @ removed.T
        part /= np.maximum(part[:, is_clear].std(axis=1, keepdims=True), np.finfo(np.float32).tiny)
