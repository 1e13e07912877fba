"""Regions of the brain: their side, their signal in percent, its spectrum, and a line through them."""

import numpy as np
from scipy import signal

from hypnoflow.dsp.volumes import Volume


def hemisphere_mask(brain: Volume, hemisphere: str) -> np.ndarray:
    """Return the `left` or `right` half of the grid, or `both`. The midline halves the brain's width."""
    if hemisphere == "both":
        return np.ones(brain.grid.shape, dtype=bool)
    x_mm = brain.grid.points_mm()[0].reshape(brain.grid.shape)
    from_midline_mm = x_mm - (x_mm[brain.values].min() + x_mm[brain.values].max()) / 2
    return from_midline_mm < 0 if hemisphere == "left" else from_midline_mm > 0


def percent_change(series: np.ndarray) -> np.ndarray:
    """Return a time course as percent change from its mean."""
    return 100 * (series / series.mean() - 1)


def seed_spectrum(
    percent: np.ndarray, volumes: np.ndarray, tr_s: float, segment_volumes: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return a seed's frequencies and Welch spectrum in %² per Hz, interpolating dropped volumes."""
    even = np.interp(np.arange(volumes[0], volumes[-1] + 1), volumes, percent)
    return signal.welch(even, 1 / tr_s, nperseg=min(segment_volumes, len(even)))


def band_power(frequencies_hz: np.ndarray, power: np.ndarray, band_hz: tuple[float, float]) -> float:
    """Return the integral of a spectrum over a band, whose edges need not fall on its frequencies."""
    inner_hz = frequencies_hz[(frequencies_hz > band_hz[0]) & (frequencies_hz < band_hz[1])]
    within_hz = np.array([band_hz[0], *inner_hz, band_hz[1]])
    return float(np.trapezoid(np.interp(within_hz, frequencies_hz, power), within_hz))


def rows_at(mask: Volume, points_mm: np.ndarray) -> np.ndarray:
    """Return the index among the mask's voxels of the one at each point (3 × n, in mm), or −1 outside."""
    numbered = np.where(mask.values, np.cumsum(mask.values).reshape(mask.grid.shape), 0)
    return Volume(numbered, mask.grid).at(points_mm) - 1
