"""One channel's spectrum and trace in consecutive windows, from which its depth is measured."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.signal import resample_poly

from hypnoflow.dsp.channels import interpolate_missing
from hypnoflow.dsp.dropouts import flat_samples, shares_of_windows
from hypnoflow.dsp.filters import butterworth
from hypnoflow.states import spectral_shape
from hypnoflow.states.diversity import lempel_ziv, permutation_entropy
from hypnoflow.states.phase_lag import segment_coefficients
from hypnoflow.states.plan.depth import DepthPlan
from hypnoflow.states.plan.settings import DepthSettings
from hypnoflow.states.suppression import silent_samples, suppressed_samples, waking_samples

_FILTER_ORDER = 4
_MOST_RESAMPLING_PHASES = 2000


@dataclass(frozen=True)
class Stretch:
    """Where consecutive windows lie in a trace that was read with a margin before them."""

    recorded_hz: float
    margin_s: int
    offsets_s: np.ndarray
    """The start of each window, from that of the first."""
    window_s: float

    def segments(self, n_segments: int, hop_s: float, segment_s: float) -> tuple[np.ndarray, np.ndarray]:
        """Return the range of the evenly spaced segments that lie wholly within each window."""
        firsts = np.minimum(np.ceil(self.offsets_s / hop_s - 1e-6).astype(int), n_segments - 1)
        stops = np.floor((self.offsets_s + self.window_s - segment_s) / hop_s + 1e-6).astype(int) + 1
        return firsts, np.clip(stops, firsts + 1, n_segments)

    def means(self, values: np.ndarray, hop_s: float, segment_s: float) -> np.ndarray:
        """Average the values of such segments in each window."""
        firsts, stops = self.segments(len(values), hop_s, segment_s)
        totals = np.concatenate([np.zeros_like(values[:1]), np.cumsum(values, axis=0)])
        return ((totals[stops] - totals[firsts]).T / (stops - firsts)).T


@dataclass(frozen=True)
class Windows:
    """Consecutive windows of one channel, or their mean over channels."""

    frequencies_hz: np.ndarray
    density: np.ndarray
    steady_share: np.ndarray
    """How steady the band of the peak is."""
    of_traces: dict[str, np.ndarray]
    """By column, the measures that are taken on each channel's trace."""

    def moved_towards(self, other: "Windows", weight: float) -> "Windows":
        """Return the mean in which `other` has this weight."""

        def mean(own: np.ndarray, others: np.ndarray) -> np.ndarray:
            return own + weight * (others - own)

        return Windows(
            self.frequencies_hz,
            mean(self.density, other.density),
            mean(self.steady_share, other.steady_share),
            {name: mean(values, other.of_traces[name]) for name, values in self.of_traces.items()},
        )


@dataclass(frozen=True)
class Dropout:
    """What is missing, and so no suppression: one value for this long, or a stretch mostly this quiet."""

    flat_s: float
    quiet_uv: float


@dataclass(frozen=True)
class Trace:
    """A channel's filtered trace, from the start of the first window."""

    values_uv: np.ndarray
    is_suppressed: np.ndarray
    coefficients_hz: np.ndarray
    coefficients: np.ndarray
    """The Fourier coefficients of the unfiltered signal, as abutting half segments × `coefficients_hz`."""


def channel_windows(
    recorded_uv: np.ndarray, stretch: Stretch, plan: DepthPlan, settings: DepthSettings, dropout: Dropout
) -> tuple[Windows, Trace]:
    """Return a channel's windows, and the trace that they were measured on."""
    recorded_hz, margin_s = stretch.recorded_hz, stretch.margin_s
    is_flat = flat_samples(recorded_uv, round(dropout.flat_s * recorded_hz))
    interpolate_missing(recorded_uv)
    wide_uv, wide_hz = _resampled(recorded_uv - recorded_uv.mean(), recorded_hz, plan.spectrum_hz)
    trace_uv, trace_hz = _resampled(wide_uv, wide_hz, plan.trace_hz)

    hop = round(plan.segment_s * wide_hz / spectral_shape.HOPS_PER_SEGMENT)
    length = hop * spectral_shape.HOPS_PER_SEGMENT
    hz, density = spectral_shape.segment_spectra(wide_uv[round(margin_s * wide_hz) :], wide_hz, length)
    density = stretch.means(density, hop / wide_hz, length / wide_hz)

    halves = segment_coefficients(wide_uv[round(margin_s * wide_hz) :], wide_hz, length // 2)

    recorded_at = np.minimum(np.arange(len(trace_uv)) * recorded_hz / trace_hz, len(is_flat) - 1)
    is_flat, first = is_flat[recorded_at.astype(int)], round(margin_s * trace_hz)
    trace_uv = butterworth(trace_uv, trace_hz, *plan.band_hz, _FILTER_ORDER)
    limits = settings.suppression_uv, settings.suppression_duration
    is_suppressed = suppressed_samples(np.where(is_flat, np.nan, trace_uv), trace_hz, *limits)
    is_missing = is_flat | silent_samples(trace_uv, is_suppressed, dropout.quiet_uv)
    is_suppressed &= ~is_missing
    if settings.waking_share:
        fast_uv = settings.waking_share * settings.suppression_uv
        is_suppressed &= ~waking_samples(trace_uv, is_suppressed, trace_hz, fast_uv)
    firsts = first + np.rint(stretch.offsets_s * trace_hz).astype(int)
    n_window = round(stretch.window_s * trace_hz)
    suppressed, known = (shares_of_windows(one, firsts, n_window) for one in (is_suppressed, ~is_missing))

    trace_uv, length = trace_uv[first:], round(plan.segment_s * trace_hz)
    segments_uv = trace_uv[: len(trace_uv) // length * length].reshape(-1, length)
    of_traces = {
        name: stretch.means(values, length / trace_hz, length / trace_hz)
        for name, values in _of_segments(segments_uv, trace_hz, settings).items()
    }
    of_traces["suppression_ratio"] = suppressed / np.where(known > 0, known, np.nan)
    steady = _steady_share(wide_uv, wide_hz, stretch, plan.bands_hz.get("alpha_peak_hz", plan.band_hz))
    return Windows(hz, density, steady, of_traces), Trace(trace_uv, is_suppressed[first:], *halves)


def _of_segments(segments_uv: np.ndarray, sfreq_hz: float, settings: DepthSettings) -> dict[str, np.ndarray]:
    """Return, by column, the measures that have one value for each segment of the filtered trace."""
    found = {"lempel_ziv": lempel_ziv(segments_uv)}
    if "permutation_entropy" in settings.further:
        lag = max(1, round(settings.entropy_lag * sfreq_hz))
        found["permutation_entropy"] = permutation_entropy(segments_uv, settings.entropy_order, lag)
    return found


def _steady_share(
    trace_uv: np.ndarray, sfreq_hz: float, stretch: Stretch, band_hz: tuple[float, float]
) -> np.ndarray:
    squares = butterworth(trace_uv, sfreq_hz, *band_hz, _FILTER_ORDER) ** 2
    firsts = np.rint((stretch.margin_s + stretch.offsets_s) * sfreq_hz).astype(int)
    length = round(stretch.window_s * sfreq_hz)
    return spectral_shape.steady_share(
        *(shares_of_windows(one, firsts, length) for one in (squares, squares**2))
    )


def _resampled(trace: np.ndarray, sfreq_hz: float, wanted_hz: float) -> tuple[np.ndarray, float]:
    """Return a trace at very nearly the wanted rate, and the rate that it has."""
    ratio = Fraction(wanted_hz / sfreq_hz).limit_denominator(_MOST_RESAMPLING_PHASES)
    return resample_poly(trace, ratio.numerator, ratio.denominator, padtype="edge"), sfreq_hz * float(ratio)
