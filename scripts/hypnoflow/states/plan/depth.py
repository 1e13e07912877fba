"""From a recording's rate and windows to the bands and segments of its depth measures."""

import math
from dataclasses import dataclass

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter
from hypnoflow.core.notices import Replacement
from hypnoflow.dsp.filters import USABLE_SHARE_OF_RATE, clean_limit_hz
from hypnoflow.states.plan.settings import DepthSettings
from hypnoflow.states.plan.window_columns import power_column

_RATE_STEP_HZ = 100.0
_SHORTEST_SEGMENT_S = 0.25


@dataclass(frozen=True)
class DepthPlan:
    """The segments, rates and bands of one recording's depth measures."""

    segment_s: float
    spectrum_hz: float
    """The rate at which spectra are taken."""
    trace_hz: float
    """The rate of the trace for suppression and complexity."""
    band_hz: tuple[float, float]
    bands_hz: dict[str, tuple[float, float]]
    """By column: the bands of the slope, the peak and the powers that the recording holds."""

    @property
    def frequencies_hz(self) -> np.ndarray:
        """The frequencies of a segment's spectrum, from the lowest band to the highest."""
        edges = self.segment_s * np.array([self.band_hz, *self.bands_hz.values()])
        return np.arange(np.ceil(edges.min() - 1e-6), edges.max() + 1e-6) / self.segment_s


def plan_depth(recorded_hz: float, window_s: float, settings: DepthSettings, adapter: Adapter) -> DepthPlan:
    """Decide the segments and bands. Raise UnavailableError if the recording can give no depth measure."""
    segment_s = min(settings.segment, window_s / 2)
    if segment_s < _SHORTEST_SEGMENT_S:
        raise UnavailableError(f"segments of {segment_s:g} s are too short; see states.window")
    if segment_s < settings.segment:
        problem = f"two of {settings.segment:g} s do not fit in a window"
        adapter.adapt("depth.segment", problem, Replacement(segment_s, "s"))

    def held(key: str, band_hz: tuple[float, float]) -> tuple[float, float]:
        top_hz = USABLE_SHARE_OF_RATE * recorded_hz
        return adapter.clip(f"depth.{key}", band_hz, (0, top_hz), "Hz", "the signal")

    band_hz, bands_hz = held("band", settings.band), {}
    wanted = {
        "aperiodic_slope": ("slope_band", settings.slope_band),
        "alpha_peak_hz": ("peak_band", settings.peak_band),
        **{power_column(name): (f"bands.{name}", one) for name, one in settings.bands.items()},
    }
    for column, (key, own_hz) in wanted.items():
        with adapter.notes.attempt(column):
            bands_hz[column] = held(key, own_hz)
    highest_hz = max(high_hz for _, high_hz in [band_hz, *bands_hz.values()])
    spectrum_hz, trace_hz = (_rate_for(one, recorded_hz) for one in (highest_hz, band_hz[1]))
    return DepthPlan(segment_s, spectrum_hz, trace_hz, band_hz, bands_hz)


def _rate_for(high_hz: float, recorded_hz: float) -> float:
    """Return the lowest multiple of 100 Hz that holds a frequency, so that unlike files get one rate."""
    return min(_RATE_STEP_HZ * math.ceil(high_hz / clean_limit_hz(_RATE_STEP_HZ)), recorded_hz)
