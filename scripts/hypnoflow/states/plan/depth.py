"""From a recording's rate and windows to the bands and segments of its depth measures."""

import math
from dataclasses import dataclass

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter
from hypnoflow.core.notices import Replacement, span
from hypnoflow.dsp.filters import USABLE_SHARE_OF_RATE, clean_limit_hz
from hypnoflow.states.plan.settings import DepthSettings
from hypnoflow.states.plan.window_columns import power_column
from hypnoflow.study.prose import series

_RATE_STEP_HZ = 100.0
_SHORTEST_SEGMENT_S = 0.25
_SOUGHT_IN_BANDS = ("aperiodic_slope", "alpha_peak_hz")
# A usual filter already bends the spectrum within this factor of its cutoff.
_FILTER_SKIRT = 1.5
# A time constant of 0.3 s, which is 0.53 Hz, is the clinic's usual high-pass for bands from 0.5 Hz.
_CUTOFF_TOLERANCE = 1.1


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
    def whole_hz(self) -> tuple[float, float]:
        """The range that `band_hz` and the bands of power span, of which relative power is a share."""
        powers = [band_hz for name, band_hz in self.bands_hz.items() if name not in _SOUGHT_IN_BANDS]
        lows_hz, highs_hz = zip(self.band_hz, *powers, strict=True)
        return min(lows_hz), max(highs_hz)

    @property
    def frequencies_hz(self) -> np.ndarray:
        """The frequencies of a segment's spectrum, from the lowest band to the highest."""
        edges = self.segment_s * np.array([self.band_hz, *self.bands_hz.values()])
        return np.arange(np.ceil(edges.min() - 1e-6), edges.max() + 1e-6) / self.segment_s


def plan_depth(
    recorded_hz: float,
    window_s: float,
    settings: DepthSettings,
    adapter: Adapter,
    passband_hz: tuple[float, float] = (0, math.inf),
) -> DepthPlan:
    """Decide the segments and bands. Raise UnavailableError if the recording can give no depth measure."""
    segment_s = min(settings.segment, window_s / 2)
    if segment_s < _SHORTEST_SEGMENT_S:
        raise UnavailableError(f"segments of {segment_s:g} s are too short; see states.window")
    if segment_s < settings.segment:
        problem = f"two of {settings.segment:g} s do not fit in a window"
        adapter.adapt("depth.segment", problem, Replacement(segment_s, "s"))

    def held(key: str, band_hz: tuple[float, float]) -> tuple[float, float]:
        return adapter.clip(f"depth.{key}", band_hz, (0, top_hz), "Hz", "the signal")

    top_hz = USABLE_SHARE_OF_RATE * recorded_hz
    filters = _Filters(
        passband_hz[0], passband_hz[1] if passband_hz[1] < recorded_hz / 2 else math.inf, adapter
    )
    band_hz, bands_hz = held("band", settings.band), {}
    with adapter.notes.attempt("aperiodic_slope"):
        bands_hz["aperiodic_slope"] = held("slope_band", filters.unbent(settings.slope_band, top_hz))
    wanted = {
        "alpha_peak_hz": ("peak_band", settings.peak_band),
        **{power_column(name): (f"bands.{name}", one) for name, one in settings.bands.items()},
    }
    for column, (key, own_hz) in wanted.items():
        with adapter.notes.attempt(column):
            bands_hz[column] = filters.reaching(key, held(key, own_hz))
    filters.tell_of_weakened(
        {"band": band_hz} | {wanted[name][0]: bands_hz[name] for name in wanted if name in bands_hz}
    )
    highest_hz = max(high_hz for _, high_hz in [band_hz, *bands_hz.values()])
    spectrum_hz, trace_hz = (_rate_for(one, recorded_hz) for one in (highest_hz, band_hz[1]))
    return DepthPlan(segment_s, spectrum_hz, trace_hz, band_hz, bands_hz)


@dataclass(frozen=True)
class _Filters:
    """The cutoffs that a recording states, and what they leave of the bands.

    A header can be wrong, and a band may suit the other recordings, so these refuse no setting.
    """

    low_hz: float
    high_hz: float
    adapter: Adapter

    def _named(self, band_hz: tuple[float, float], reach: float = 1) -> str:
        """Name the filters whose cutoffs lie within a factor `reach` of a band, or beyond it."""
        high_pass = reach * self.low_hz > band_hz[0] and f"high-pass at {self.low_hz:.3g} Hz"
        low_pass = self.high_hz / reach < band_hz[1] and f"low-pass at {self.high_hz:.3g} Hz"
        return f"its {series([high_pass, low_pass])}"

    def unbent(self, band_hz: tuple[float, float], top_hz: float) -> tuple[float, float]:
        """Return where the slope can be fitted. The user's own band need only lie within the cutoffs."""
        low_hz, high_hz = (
            max(band_hz[0], _FILTER_SKIRT * self.low_hz),
            min(band_hz[1], self.high_hz / _FILTER_SKIRT),
        )
        if low_hz == band_hz[0] and high_hz >= min(band_hz[1], top_hz):
            return band_hz
        problem = (
            f"{self._named(band_hz, _FILTER_SKIRT)} would bend the spectrum within {span(band_hz, 'Hz')}"
        )
        if "depth.slope_band" in self.adapter.chosen and self._holds(band_hz):
            self.adapter.notes.notice(f"states.depth.slope_band: {problem}, which may bias the slope")
            return band_hz
        if "depth.slope_band" in self.adapter.chosen or low_hz >= min(high_hz, top_hz):
            raise self._not_measured("slope_band", problem)
        used_hz = low_hz, min(high_hz, top_hz)
        self.adapter.adapt("depth.slope_band", problem, Replacement(used_hz, "Hz"))
        return used_hz

    def reaching(self, key: str, band_hz: tuple[float, float]) -> tuple[float, float]:
        """Return a band, unless the filters have left none of it."""
        if band_hz[0] >= self.high_hz or band_hz[1] <= self.low_hz:
            raise self._not_measured(key, f"{span(band_hz, 'Hz')} lies beyond {self._named(band_hz)}")
        return band_hz

    def tell_of_weakened(self, bands_hz: dict[str, tuple[float, float]]) -> None:
        if weakened := {key: band_hz for key, band_hz in bands_hz.items() if not self._holds(band_hz)}:
            keys, edges_hz = series(f"states.depth.{key}" for key in weakened), np.array([*weakened.values()])
            self.adapter.notes.notice(
                f"part of {keys} lies beyond {self._named((edges_hz.min(), edges_hz.max()))}, so compare "
                "those measures only between recordings that were filtered alike"
            )

    def _holds(self, band_hz: tuple[float, float]) -> bool:
        return self.low_hz <= _CUTOFF_TOLERANCE * band_hz[0] and band_hz[1] <= self.high_hz

    def _not_measured(self, key: str, problem: str) -> UnavailableError:
        self.adapter.notes.notice(f"states.depth.{key} is not measured: {problem}; see read.passband")
        return UnavailableError(f"states.depth.{key}: {problem}")


def _rate_for(high_hz: float, recorded_hz: float) -> float:
    """Return the lowest multiple of 100 Hz that holds a frequency, so that unlike files get one rate."""
    return min(_RATE_STEP_HZ * math.ceil(high_hz / clean_limit_hz(_RATE_STEP_HZ)), recorded_hz)
