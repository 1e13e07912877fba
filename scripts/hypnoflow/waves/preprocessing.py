"""The filtering that every series gets before it is cut into segments (Gu et al. 2020)."""

import numpy as np
from scipy import linalg

from hypnoflow.dsp.filters import fft_bandpass
from hypnoflow.dsp.nuisance import chunks


def interpolate_and_centre(series: np.ndarray, is_clear: np.ndarray) -> np.ndarray:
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


def filter_and_zscore(
    series: np.ndarray,
    step_s: float,
    band_hz: tuple[float, float] | None,
    is_clear: np.ndarray,
    confounds: np.ndarray | None = None,
) -> None:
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
