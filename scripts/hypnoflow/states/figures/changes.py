"""One recording's traces: a long stretch at one dose, and some moments enlarged."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.style import INK, VERMILION
from hypnoflow.states.figures.axes import PAGE_INCHES
from hypnoflow.states.figures.results import Results
from hypnoflow.states.measures.record import TRACES_FILE, TRANSITION_FILE
from hypnoflow.states.measures.traces import Traces

_LONGEST_S, _MOST_COLUMNS = 3600, 1200
_REACH_S, _RHYTHM_REACH_S = 10, 4


class _Moment(NamedTuple):
    time_s: float
    title: str
    reach_s: float = _REACH_S


def transitions(results: Results) -> Figure:
    """Draw up to an hour at one dose, and below it the traces around each chosen moment or abrupt change."""
    windows = results.longest_recording
    recording = windows["recording"].iloc[0]
    if not (file := results.maps / f"{recording}_{TRACES_FILE}").exists():
        raise results.why_not("states")
    traces, unit = Traces.load(file), "µV" if results.is_in_volts(windows) else "units"
    moments = _chosen(results, traces) if results.moments else _found(results, traces)
    n_rows, row_inches = 1 + -(-len(moments) // 2), 1.2 + 0.12 * len(traces.channels)
    figure = Figure(figsize=(PAGE_INCHES, 0.3 + n_rows * row_inches), layout="constrained")
    layout = figure.add_gridspec(n_rows, 2)
    from_s, to_s = _stretch_s(windows, results.dose, moments[0].time_s if moments else traces.start_s)
    whole = figure.add_subplot(layout[0, :])
    _draw_envelopes(whole, traces, from_s, to_s, unit)
    whole.set_title(results.title_of(recording) + _at_dose(windows, (from_s + to_s) / 2), loc="left")
    for place, (letter, moment) in enumerate(zip("abcdef", moments, strict=False)):
        panel = figure.add_subplot(layout[1 + place // 2, place % 2])
        ends_s = np.array([moment.time_s - moment.reach_s, moment.time_s + moment.reach_s])
        _draw_traces(panel, traces, ends_s[0], ends_s[1], unit)
        panel.set_title(f"{letter}  {moment.title}{_at_dose(windows, moment.time_s)}", loc="left", fontsize=8)
        if from_s <= moment.time_s <= to_s:
            on_axis = whole.get_xaxis_transform()
            whole.plot(
                ends_s / 60, (0, 0), "o", color=VERMILION, mew=0, transform=on_axis, clip_on=False, zorder=3
            )
            whole.text(moment.time_s / 60, 0.03, letter, color=VERMILION, ha="center", transform=on_axis)
    return figure


def _chosen(results: Results, traces: Traces) -> list[_Moment]:
    first_s, last_s = traces.start_s, traces.block_starts_s[-1] + traces.block_s
    if outside := [time_s for time_s in results.moments or () if not first_s <= time_s <= last_s]:
        raise UnavailableError(
            f"states.figures.moments: {outside[0]:g} s lies outside the recording that is shown, "
            f"which runs from {first_s:.0f} to {last_s:.0f} s"
        )
    return [_Moment(time_s, f"Around {time_s:g} s") for time_s in results.moments or ()]


def _found(results: Results, traces: Traces) -> list[_Moment]:
    """Return the recording's change of each kind, and its largest of the spectrum if that is another."""
    moments = []
    for kind, time_s, size in zip(
        traces.change_kinds, traces.change_times_s, traces.change_sizes, strict=True
    ):
        if kind == "suppression":
            moments.append(_Moment(time_s, f"{'More' if size > 0 else 'Less'} time between bursts"))
        else:
            title = f"Gamma rises by {size:.1f} dB" if kind == "gamma" else "From delta to theta"
            moments.append(_Moment(time_s, title, _RHYTHM_REACH_S))
    if (
        file := results.maps / f"{results.longest_recording['recording'].iloc[0]}_{TRANSITION_FILE}"
    ).exists():
        with np.load(file) as saved:
            time_s = saved["times_s"].mean()
        if all(abs(time_s - moment.time_s) > _REACH_S for moment in moments):
            moments.append(_Moment(time_s, "Largest change of the spectrum"))
    return moments


def _stretch_s(windows: pd.DataFrame, dose: float | None, near_s: float) -> tuple[float, float]:
    """Return the ends of the stretch at one dose that lies nearest to a time, cut to an hour around that."""
    stretches = (windows["dose"].fillna(np.inf) != windows["dose"].fillna(np.inf).shift()).cumsum()
    allowed = windows if dose is None else windows[np.isclose(windows["dose"], dose)]
    times_s = windows.loc[stretches == stretches[(allowed["time_s"] - near_s).abs().idxmin()], "time_s"]
    from_s = max(min(near_s - _LONGEST_S / 2, times_s.max() - _LONGEST_S), times_s.min())
    return from_s, max(min(from_s + _LONGEST_S, times_s.max()), from_s + _REACH_S)


def _at_dose(windows: pd.DataFrame, time_s: float) -> str:
    dose = windows.loc[(windows["time_s"] - time_s).abs().idxmin(), "dose"]
    return "" if pd.isna(dose) else f", at dose {dose:g}"


def _draw_envelopes(axes: Axes, traces: Traces, from_s: float, to_s: float, unit: str) -> None:
    """Fill the range of each trace, which is how a line through all its samples would look."""
    blocks = np.flatnonzero(
        (traces.block_starts_s >= from_s - traces.block_s) & (traces.block_starts_s <= to_s)
    )
    firsts = np.arange(0, len(blocks), 1 + len(blocks) // _MOST_COLUMNS)
    ends_uv = np.stack(
        [
            np.fmin.reduceat(traces.low_uv[:, blocks], firsts, axis=1),
            np.fmax.reduceat(traces.high_uv[:, blocks], firsts, axis=1),
        ],
        axis=1,
    )
    for low, high in _stacked(axes, traces, ends_uv, 0.98, unit):
        axes.fill_between(traces.block_starts_s[blocks[firsts]] / 60, low, high, color=INK, linewidth=0)
    axes.set(xlabel="Time (min)", xlim=(from_s / 60, to_s / 60))


def _draw_traces(axes: Axes, traces: Traces, from_s: float, to_s: float, unit: str) -> None:
    times_s, traces_uv = traces.between(from_s, to_s)
    axes.plot(times_s, _stacked(axes, traces, traces_uv, 0.999, unit).T, color=INK, linewidth=0.3)
    axes.axvline((from_s + to_s) / 2, color=VERMILION, linewidth=0.6, zorder=0)
    axes.set(xlabel="Time (s)", xlim=(from_s, to_s))
    axes.locator_params(axis="x", nbins=5, integer=True)


def _stacked(axes: Axes, traces: Traces, values_uv: np.ndarray, quantile: float, unit: str) -> np.ndarray:
    """Draw the channels' names and a scale, and return the values' heights. Up to `quantile` they fit."""
    flat_uv = np.ma.masked_invalid(values_uv.reshape(len(values_uv), -1))
    flat_uv = flat_uv - flat_uv.mean(axis=1, keepdims=True)
    sizes_uv = np.abs(flat_uv.compressed())
    gap_uv = 2.2 * np.quantile(sizes_uv, quantile) if sizes_uv.any() else 1
    rows = np.arange(len(values_uv))
    axes.set_yticks(rows, traces.channels.tolist())
    axes.set_ylim(len(rows) - 0.3 + 0.1 * len(rows), -0.7)
    bar_uv = float(f"{gap_uv / 2:.0e}")
    axes.plot(
        (1.01, 1.01),
        np.array([-0.5, 0.5]) * bar_uv / gap_uv,
        color=INK,
        transform=axes.get_yaxis_transform(),
        clip_on=False,
    )
    bar = f"{bar_uv:g} {unit}"
    axes.annotate(
        bar, (1.01, 0), (2, 0), axes.get_yaxis_transform(), "offset points", size=6, rotation=270, va="center"
    )
    return np.asarray((rows[:, np.newaxis] - flat_uv / gap_uv).filled(np.nan)).reshape(values_uv.shape)
