"""A run as the method needs it: for each band, positions × times, smoothed, filtered and z-scored."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from hypnoflow.core.errors import ExcludedError, InputError, listing_with_causes
from hypnoflow.core.notes import Adapter
from hypnoflow.dsp.censoring import standardised_dvars
from hypnoflow.dsp.smoothing import smooth
from hypnoflow.io.censoring import Censoring, find_censored
from hypnoflow.io.confounds import read_confounds
from hypnoflow.io.events import clear_of_bad_spans, read_events
from hypnoflow.io.losses import enter_lost_volumes
from hypnoflow.io.maps import MapSource, is_table, origin_of
from hypnoflow.io.positions import Positions
from hypnoflow.io.series import Series, open_series
from hypnoflow.io.timing import volumes_within
from hypnoflow.waves.plan.layout import SMOOTHING_FILE, Layout
from hypnoflow.waves.plan.settings import BOLD_BAND, PowerSettings, SignalSettings
from hypnoflow.waves.plan.sources import Source
from hypnoflow.waves.preprocessing import detrend, filter_and_zscore, interpolate_and_centre

_POWER_FILE = "power.npz"


@dataclass(frozen=True)
class Signals:
    """One run as positions × times for each band, smoothed, filtered and z-scored."""

    bands: dict[str, np.ndarray]
    """Positions that are not valid hold 0."""
    deep: np.ndarray
    """The subcortical positions × times."""
    valid: np.ndarray
    times_s: np.ndarray
    """The time of each sample, from the start of the file."""
    is_clear: np.ndarray
    """Which times lie in no bad span, and are not censored."""
    censoring: Censoring | None = None

    @property
    def step_s(self) -> float:
        return float(self.times_s[1] - self.times_s[0])

    @property
    def for_surrogates(self) -> np.ndarray | None:
        """The times that surrogates may take their events from: the clear ones if censoring is on, or all."""
        return self.is_clear if self.censoring else None

    def save(self, folder: Path) -> None:
        """Save band power, which is small and slow to compute. BOLD is the reverse, and is read again."""
        others = {name: values for name, values in vars(self).items() if isinstance(values, np.ndarray)}
        bands: dict[str, Any] = {"names": list(self.bands), "values": list(self.bands.values())}
        np.savez(folder / _POWER_FILE, allow_pickle=False, **bands, **others)

    @classmethod
    def load(cls, folder: Path) -> "Signals":
        with np.load(folder / _POWER_FILE) as saved:
            bands = dict(zip(saved["names"].tolist(), saved["values"], strict=True))
            return cls(bands, saved["deep"], saved["valid"], saved["times_s"], saved["is_clear"])


def reload_signals(source: Source, folder: Path, layout_folder: Path, settings: SignalSettings) -> Signals:
    """Return the signals of a run whose profiles are in `folder`."""
    if source.is_power:
        return Signals.load(folder)
    return bold_signals(source, layout_folder, settings, Adapter("waves"))


def open_source(
    source: Source, mask: Path | None, parcellate: MapSource | None = None, like: Positions | None = None
) -> Series:
    """Open a run of BOLD. A volume without a mask takes the regions of the atlas that parcellates it."""
    is_image = parcellate and not isinstance(parcellate, str) and not is_table(parcellate)
    atlas = origin_of(parcellate) if parcellate and is_image else None
    return open_series(source.path, source.tr_s, mask, source.variable, source.axes, atlas, like)


def open_bold(
    source: Source, positions: Positions, settings: SignalSettings
) -> tuple[Series, range, np.ndarray | None]:
    """Return the run, the volumes that its row takes, and their confounds."""
    series = open_source(source, settings.mask, settings.parcellate, positions)
    own = series.positions
    if not (
        np.array_equal(own.names, positions.names)
        and all(map(np.array_equal, own.rows_of_vertices, positions.rows_of_vertices))
    ):
        raise InputError(
            f"its {len(own.names)} positions are not the first run's {len(positions.names)}",
            place=source.path,
        )
    span = volumes_within(source.path, series.n_times, series.step_s, source.start_s, source.stop_s)
    if not settings.confounds:
        return series, span, None
    if source.confounds is None:
        raise InputError(
            "waves.confounds names columns, but the sheet gives it no confounds table", place=source.path
        )
    confounds = read_confounds(source.confounds, settings.confounds, series.n_times, series.notices)
    return series, span, confounds[span.start : span.stop] if confounds.size else None


def bold_signals(source: Source, layout_folder: Path, settings: SignalSettings, adapter: Adapter) -> Signals:
    """Read a BOLD run, and standardise its cortex and its subcortical positions."""
    layout = Layout.load(layout_folder)
    series, span, confounds = open_bold(source, layout.file_positions, settings)
    for text in series.notices:
        adapter.notes.notice(text)
    times_s = series.step_s * np.array(span)
    require_length(len(span) * series.step_s, settings)
    is_clear = clear_of_bad_spans(
        read_events(source.events) if source.events else [], times_s, times_s + series.step_s
    )
    values = series.load()[:, span.start : span.stop]
    censoring = None
    if settings.censor:
        dvars = partial(standardised_dvars, values)
        censoring = find_censored(
            settings.censor, source.confounds, span, series.n_times, measure_dvars=dvars
        )
        del dvars
    enter_lost_volumes(adapter.notes, span, series.step_s, is_clear, censoring)
    if censoring and settings.censor:
        censoring.require_enough(settings.censor)
        is_clear &= ~censoring.is_censored
        confounds = None if confounds is None else _bridged(confounds, is_clear)
    if layout.parcellation:
        values[:, ~is_clear] = 0  # a missing value there is no reason to leave a vertex out
        values = layout.parcellation.mean(values)
    cortex, deep = values[layout.cortex], values[layout.deep]
    del values
    valid = standardise(cortex, times_s, is_clear, settings, confounds, layout_folder)
    standardise(deep, times_s, is_clear, settings, confounds)
    require_positions(valid, settings, adapter)
    return Signals({BOLD_BAND: cortex}, deep, valid, times_s, is_clear, censoring)


def standardise(
    series: np.ndarray,
    times_s: np.ndarray,
    is_clear: np.ndarray,
    settings: SignalSettings,
    confounds: np.ndarray | None = None,
    layout_folder: Path | None = None,
) -> np.ndarray:
    """Interpolate bad spans, smooth, detrend, filter and z-score, in place. Return the valid rows."""
    if is_clear.sum() < 3:
        raise ExcludedError("bad spans cover it")
    valid = interpolate_and_centre(series, is_clear)
    if layout_folder and (layout_folder / SMOOTHING_FILE).exists():
        smooth(series, sparse.load_npz(layout_folder / SMOOTHING_FILE), valid)
    detrend(series, settings.detrend_degree)
    if confounds is not None:  # or regressing them out would put their trends back
        confounds = confounds.astype(float)
        detrend(confounds.T, settings.detrend_degree)
    filter_and_zscore(series, float(times_s[1] - times_s[0]), settings.bandpass, is_clear, confounds)
    return valid


def standardise_power(powers: Signals, layout_folder: Path, settings: SignalSettings) -> Signals:
    """Standardise the course of each band's power in place, and return them all."""
    for courses in powers.bands.values():
        standardise(courses, powers.times_s, powers.is_clear, settings, layout_folder=layout_folder)
    return powers


def _bridged(confounds: np.ndarray, is_clear: np.ndarray) -> np.ndarray:
    """Interpolate the confounds just as the data are, or regressing them out would put each jump back."""
    courses = confounds.T.astype(float)
    if is_clear.any():
        interpolate_and_centre(courses, is_clear)
    return courses.T


def require_length(duration_s: float, settings: PowerSettings) -> None:
    """Exclude a run that is too short for one segment."""
    shortest_s = 2 / (settings.bandpass or settings.segment_band)[1]
    if duration_s < shortest_s:
        raise ExcludedError(
            f"it lasts {duration_s:.3g} s, and a segment of its band needs {shortest_s:.3g} s"
        )


def require_positions(
    valid: np.ndarray, settings: PowerSettings, adapter: Adapter, faults: dict[str, str] | None = None
) -> None:
    """Exclude a run with too few valid positions, and tell the user if any are not valid.

    `faults` says what is wrong with each, where they have names.
    """
    if valid.mean() < settings.min_peak_share:
        raise ExcludedError(
            f"{np.sum(~valid)} of its {len(valid)} positions are bad, constant or have missing values, and "
            f"waves.min_peak_share is {settings.min_peak_share:g}"
            + (f": {listing_with_causes(faults)}" if faults else "")
        )
    if not valid.all():
        adapter.notes.notice(
            "bad, constant or missing positions are filled from their neighbours; see n_invalid"
        )
