"""One recording's measures of anaesthetic depth, in the windows of its spectrogram."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from hypnoflow.core.notes import Adapter
from hypnoflow.core.threads import Scatter
from hypnoflow.io.signal import Signal
from hypnoflow.states import spectral_shape
from hypnoflow.states.measures.channel_windows import Dropout, Stretch, Trace, Windows, channel_windows
from hypnoflow.states.measures.chunks import read_channels, window_chunks
from hypnoflow.states.measures.group_means import GroupMeans
from hypnoflow.states.measures.scale import why_not_volts
from hypnoflow.states.measures.window_measures import Columns, connectivity, in_db, spectral_measures
from hypnoflow.states.plan.depth import plan_depth
from hypnoflow.states.plan.settings import DepthSettings
from hypnoflow.states.plan.window_columns import CONNECTIVITY, EVENT_CONDITION, IN_VOLTS, power_column
from hypnoflow.states.plan.windows import WindowPlan

_MARGIN_S = 8
_ALWAYS_SUPPRESSED = 0.99


@dataclass(frozen=True)
class Depth:
    """One recording's measures: in each window, and their means in each of its conditions."""

    columns: Columns
    """Of all channels together. They are NaN in the windows that are not clean."""
    channels: pd.DataFrame
    """A row for each condition, and channel or region."""
    spectra: pd.DataFrame
    """A row for each condition and frequency."""


@dataclass(frozen=True)
class _Chunk:
    """Consecutive windows of a recording."""

    whole: Windows
    """The mean over all channels."""
    of_whole: Columns
    of_sites: list[Columns]
    """The measures of each channel, and then of each region."""
    first_trace: Trace


class DepthMeasurer:
    """Measures the windows of one recording, some minutes at a time."""

    def __init__(
        self,
        signal: Signal,
        windows: WindowPlan,
        span_s: tuple[float, float],
        settings: DepthSettings,
        adapter: Adapter,
        regions: Mapping[str, list[str]] | None = None,
        rounded_flat_s: float | None = None,
        scatter: Scatter = map,
    ) -> None:
        """`regions` has the channels of each, and `rounded_flat_s` is as in `Faults`."""
        self._signal, self._windows, self._span_s, self._settings = signal, windows, span_s, settings
        self._notes, self._window_s = adapter.notes, windows.length / windows.sfreq_hz
        self._plan = plan_depth(signal.sfreq_hz, self._window_s, settings, adapter, signal.passband_hz)
        self._no_volts = why_not_volts(signal, windows.channels[0], settings.in_volts)
        self._regions, self._scatter = regions or {}, scatter
        self._dropout = Dropout(settings.suppression_duration, settings.dropout_uv)
        if rounded_flat_s:
            self._dropout = Dropout(rounded_flat_s, 0)

    def columns(self, is_clean: np.ndarray) -> Columns:
        """Return each measure's value in each window. It is NaN in those that are not clean."""
        return self.measure(is_clean, np.full(len(is_clean), "")).columns

    def measure(self, is_clean: np.ndarray, conditions: np.ndarray) -> Depth:
        """Measure the clean windows, of which there must be one. `conditions` has each window's."""
        windows, of_sites, spectra = self._windows, GroupMeans(), GroupMeans()
        columns: Columns = defaultdict(lambda: np.full(len(is_clean), np.nan))
        for rows in window_chunks(self._signal, len(is_clean), windows.step / windows.sfreq_hz):
            if not (kept := is_clean[rows]).any():
                continue
            chunk = self._chunk(windows.starts_s[rows])
            for name, values in chunk.of_whole.items():
                columns[name][rows] = np.where(kept, values, np.nan)
            sites = [[*site.values(), np.isfinite(site["alpha_peak_hz"])] for site in chunk.of_sites]
            of_sites.add(conditions[rows][kept], np.transpose(sites, (2, 0, 1))[kept])
            spectra.add(conditions[rows][kept], self._spectra_db(chunk.whole)[kept])
        self._note_what_is_lacking(columns)
        channels = self._channel_table(of_sites, [*columns, "alpha_peak_share"])
        return Depth(dict(columns), channels, self._spectrum_table(spectra))

    def save_example(self, file: Path, columns: Columns, is_clean: np.ndarray) -> None:
        """Save a window for a figure: the one that is nearest to half suppressed, or else a middle one."""
        distances = np.abs(np.nan_to_num(columns["suppression_ratio"][is_clean]) - 0.5)
        candidates = np.flatnonzero(is_clean)[distances == distances.min()]
        index, plan = candidates[len(candidates) // 2], self._plan
        chunk, n_samples = self._chunk(self._windows.starts_s[[index]]), round(self._window_s * plan.trace_hz)
        whole, trace = chunk.whole, chunk.first_trace
        is_shown = (whole.frequencies_hz >= plan.band_hz[0]) & (whole.frequencies_hz <= plan.band_hz[1])
        hz, slope_band_hz = whole.frequencies_hz[is_shown], plan.bands_hz.get("aperiodic_slope", (0, 0))
        fit = spectral_shape.aperiodic_fit(whole.frequencies_hz, whole.density, slope_band_hz)
        is_fitted = (hz >= slope_band_hz[0]) & (hz <= slope_band_hz[1])
        np.savez(
            file,
            allow_pickle=False,
            window=index,
            channel=self._windows.channels[0],
            frequencies_hz=hz,
            power_db=10 * np.log10(whole.density[0, is_shown]),
            aperiodic_db=np.where(is_fitted, 10 * (fit.offset + fit.slope * np.log10(hz)), np.nan),
            times_s=self._windows.starts_s[index] + np.arange(n_samples) / plan.trace_hz,
            trace_uv=np.resize(trace.values_uv, n_samples).astype(np.float32),
            is_suppressed=np.resize(trace.is_suppressed, n_samples),
            limit_uv=np.nan if self._no_volts else self._settings.suppression_uv,
        )

    def _chunk(self, starts_s: np.ndarray) -> _Chunk:
        """Read one channel after the other, and keep only its measures and its part in the means."""
        # Whole seconds of margin keep the windows on the samples of the new rate.
        margin_s = min(_MARGIN_S, int(starts_s[0] - self._span_s[0]))
        stop_s = min(starts_s[-1] + self._window_s + _MARGIN_S, self._span_s[1])
        stretch = Stretch(self._signal.sfreq_hz, margin_s, starts_s - starts_s[0], self._window_s)
        channels = self._windows.channels
        groups = [channels, *self._regions.values()]
        means: dict[int, Windows] = {}
        traces: list[Trace] = []
        counts, of_channels = np.zeros(len(groups)), []
        has_pairs = "wpli" in self._settings.further

        def measured(volts: np.ndarray) -> tuple[Windows, Trace, Columns]:
            own, trace = channel_windows(1e6 * volts, stretch, self._plan, self._settings, self._dropout)
            return own, trace, self._measures(own)

        recorded = read_channels(self._signal, channels, starts_s[0] - margin_s, stop_s)
        for channel, (own, trace, measures) in zip(channels, self._scatter(measured, recorded), strict=True):
            of_channels.append(measures)
            if has_pairs or not traces:
                traces.append(trace)
            for group in (index for index, members in enumerate(groups) if channel in members):
                counts[group] += 1
                means[group] = means.get(group, own).moved_towards(own, 1 / counts[group])
        of_groups = [self._measures(means[group]) for group in range(len(groups))]
        if has_pairs:
            sites = [*np.eye(len(channels), dtype=bool), *(np.isin(channels, own) for own in groups)]
            for name, values in connectivity(traces, stretch, self._plan, self._settings).items():
                for columns, rows in zip([*of_channels, *of_groups], sites, strict=True):
                    columns[name] = values[rows].mean(axis=0)
        return _Chunk(means[0], of_groups[0], [*of_channels, *of_groups[1:]], traces[0])

    def _measures(self, windows: Windows) -> Columns:
        """Return the measures of the traces and of the spectra."""
        found = windows.of_traces | spectral_measures(windows, self._window_s, self._plan, self._settings)
        lacking = np.full(len(windows.density), np.nan)
        if self._no_volts:
            found |= dict.fromkeys(["suppression_ratio", *map(power_column, self._settings.bands)], lacking)
        return found

    def _spectra_db(self, windows: Windows) -> np.ndarray:
        """Return the spectra at the plan's frequencies, which recordings of any rate share."""
        line = make_interp_spline(windows.frequencies_hz, in_db(windows.density), 1, axis=1)
        spectra_db = line(self._plan.frequencies_hz)
        return np.full_like(spectra_db, np.nan) if self._no_volts else spectra_db

    def _note_what_is_lacking(self, columns: Columns) -> None:
        if self._no_volts:
            self._notes.unavailable[IN_VOLTS] = self._no_volts
        elif not (columns["suppression_ratio"] < _ALWAYS_SUPPRESSED).any():
            self._notes.notice("it is suppressed or silent throughout; if it should not be, see read.unit")
        if "wpli" in self._settings.further and len(self._windows.channels) < 2:
            self._notes.unavailable[CONNECTIVITY] = "it needs two channels, and there is one"
        if "alpha_peak_hz" in self._plan.bands_hz and np.isnan(columns["alpha_peak_hz"]).all():
            self._notes.unavailable["alpha_peak_hz"] = "no window has a peak in states.depth.peak_band"
        if "aperiodic_slope" in self._plan.bands_hz and np.isnan(columns["aperiodic_slope"]).all():
            self._notes.unavailable["aperiodic_slope"] = "states.depth.slope_band holds too few frequencies"

    def _channel_table(self, means: GroupMeans, names: list[str]) -> pd.DataFrame:
        channels, regions = self._windows.channels, list(self._regions)
        sites = {
            "channel": channels + regions,
            "kind": ["channel"] * len(channels) + ["region"] * len(regions),
        }
        return pd.concat(
            pd.DataFrame({EVENT_CONDITION: condition, **sites, "n_windows": n_windows}).join(
                pd.DataFrame(means.mean(condition), columns=names)
            )
            for condition, n_windows in means.n_windows.items()
        )

    def _spectrum_table(self, means: GroupMeans) -> pd.DataFrame:
        return pd.concat(
            pd.DataFrame(
                {
                    EVENT_CONDITION: condition,
                    "n_windows": n_windows,
                    "frequency_hz": self._plan.frequencies_hz,
                    "power_db": means.mean(condition),
                }
            )
            for condition, n_windows in means.n_windows.items()
        )
