"""From the spectra and traces of consecutive windows to the columns of their measures."""

import numpy as np

from hypnoflow.states import spectral_shape
from hypnoflow.states.measures.channel_windows import Stretch, Trace, Windows
from hypnoflow.states.phase_lag import wpli
from hypnoflow.states.plan.depth import DepthPlan
from hypnoflow.states.plan.settings import DepthSettings
from hypnoflow.states.plan.window_columns import power_column, relative_column, wpli_column

Columns = dict[str, np.ndarray]
"""Each measure's value in each window."""


def spectral_measures(windows: Windows, window_s: float, plan: DepthPlan, settings: DepthSettings) -> Columns:
    """Return the measures of the spectra. One whose band is lacking is NaN."""
    spectra, bands_hz = (windows.frequencies_hz, windows.density), plan.bands_hz
    lacking, steady_s = np.full(len(windows.density), np.nan), window_s * windows.steady_share
    fit = spectral_shape.aperiodic_fit(*spectra, bands_hz.get("aperiodic_slope", (0, 0)))
    peak_hz = lacking
    if band_hz := bands_hz.get("alpha_peak_hz"):
        peak_hz = spectral_shape.peak_frequency(*spectra, band_hz, steady_s, settings.peak_db)
    found = {"sef95_hz": spectral_shape.spectral_edge(*spectra, plan.band_hz)}
    found |= {"aperiodic_slope": fit.slope, "alpha_peak_hz": peak_hz}
    if "alpha_peak_power" in settings.further:
        found["alpha_peak_power_db"] = spectral_shape.peak_power_db(*spectra, peak_hz, fit)
    whole = spectral_shape.band_power(*spectra, plan.whole_hz)
    for band in settings.bands:
        band_hz = bands_hz.get(power_column(band))
        power = spectral_shape.band_power(*spectra, band_hz) if band_hz else lacking
        found[power_column(band)] = in_db(power)
        if "relative_power" in settings.further:
            found[relative_column(band)] = power / np.where(whole > 0, whole, np.nan)
    return found


def connectivity(traces: list[Trace], stretch: Stretch, plan: DepthPlan, settings: DepthSettings) -> Columns:
    """Return each band's wPLI as channels × windows. It is NaN for one channel, or a band without a bin."""
    hz, n_segments = traces[0].coefficients_hz, len(traces[0].coefficients)
    firsts, stops = stretch.segments(n_segments, 1 / hz[1], 1 / hz[1])
    members = (np.arange(n_segments) >= firsts[:, np.newaxis]) & (
        np.arange(n_segments) < stops[:, np.newaxis]
    )
    found = {}
    for band in settings.bands:
        low_hz, high_hz = plan.bands_hz.get(power_column(band), (0, 0))
        # A quarter of a bin keeps an edge's bin on one side, however a rate was rounded.
        bins = (hz > max(low_hz - hz[1] / 4, 0)) & (hz < high_hz - hz[1] / 4)
        found[wpli_column(band)] = (
            wpli(np.array([trace.coefficients[:, bins] for trace in traces]), members).mean(axis=2)
            if len(traces) > 1 and bins.any()
            else np.full((len(traces), len(firsts)), np.nan)
        )
    return found


def in_db(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.maximum(power, 1e-30))
