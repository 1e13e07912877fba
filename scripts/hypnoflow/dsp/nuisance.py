"""Trends, frequencies outside a band and confounds, removed from fMRI in one regression.

One after the other, each step would put back some of what the last took out (Lindquist et al. 2019).
"""

import numpy as np
from scipy import linalg

_SERIES_AT_ONCE = 512


def chunks(n_series: int) -> list[slice]:
    """Few enough series at a time that temporary arrays stay small."""
    return [slice(first, first + _SERIES_AT_ONCE) for first in range(0, n_series, _SERIES_AT_ONCE)]


def kept_basis(
    volumes: np.ndarray,
    tr_s: float,
    band_hz: tuple[float, float] | None,
    degree: int,
    confounds: np.ndarray | None = None,
) -> np.ndarray:
    """An orthonormal basis (volumes × directions) of all that the regression leaves.

    `volumes` are the numbers of those in use, which may have gaps.
    """
    steps, n_steps = volumes - volumes[0], volumes[-1] - volumes[0] + 1
    removed = [np.polynomial.legendre.legvander(2 * steps / max(n_steps - 1, 1) - 1, degree)]
    if band_hz:
        frequencies_hz = np.fft.rfftfreq(n_steps, tr_s)[1:]
        outside_hz = frequencies_hz[
            (frequencies_hz < band_hz[0] - 1e-9) | (frequencies_hz > band_hz[1] + 1e-9)
        ]
        angles = 2 * np.pi * np.outer(steps * tr_s, outside_hz)
        removed += [np.cos(angles), np.sin(angles)]
    if confounds is not None:
        centred = confounds - confounds.mean(axis=0)
        removed.append(centred / np.maximum(centred.std(axis=0), 1e-12))
    return linalg.null_space(np.hstack(removed).T, rcond=1e-9)


def keep_only(series: np.ndarray, basis: np.ndarray) -> None:
    """Project series (rows) onto the basis, in place. Their means stay, as tSNR and percent change
    need them."""
    basis = basis.astype(series.dtype)
    for rows in chunks(len(series)):
        means = series[rows].mean(axis=1, keepdims=True, dtype=float).astype(series.dtype)
        series[rows] = (series[rows] - means) @ basis @ basis.T + means
