"""Checks of the method itself: the limit for a global peak, the filter, and two planted axes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.plot.panels import grid, largest
from hypnoflow.plot.style import BLUE, DIVERGING, FAINT, INK, QUIET
from hypnoflow.plot.surface import SurfaceView
from hypnoflow.study.prose import between, counted
from hypnoflow.waves.figures.results import TITLE_SIZE, Results
from hypnoflow.waves.figures.sheets import PAGE_INCHES, Sheet, beside_bar, sheet_figure
from hypnoflow.waves.measures import record
from hypnoflow.waves.two_axes import AXES

_METHODS = {"delay_profiles": "Delay profile", "gradients": "Gradient"}
_MOST_SNRS = 3


def global_peaks(results: Results) -> Figure:
    """Draw the heights of all runs' global peaks and the delays around them, beside those of shifted data."""
    saved = [one for canvas in results.canvases if (one := results.figure_data(canvas, record.CHANCE_FILE))]
    counts = {name: np.concatenate([one[name] for one in saved]) for name in saved[0]}
    figure, ((peaks, delays),) = grid(1, 2, (PAGE_INCHES / 2, 2.1))
    _draw_counts(peaks, counts["peaks"], counts["shifted_peaks"], record.PEAK_EDGES_Z)
    peaks.axvline(np.nanmedian(counts["limit"]), color=INK, ls="--", lw=0.8, label="limit for a global peak")
    peaks.set(xlabel="Height of the global signal's peak (z)", ylabel="Peaks (%)")
    peaks.set_title(f"{counted(counts['peaks'].sum(), 'peak')} in {counted(len(counts['limit']), 'run')}")
    peaks.legend()
    _draw_counts(delays, counts["delays"], counts["shifted_delays"], record.DELAY_EDGES_S)
    delays.set(xlabel="Delay from the global peak (s)", ylabel="Local peaks (%)", title="In all segments")
    return figure


def filter_phase(results: Results) -> Figure:
    """Draw a test pulse before and after the temporal filter, and the filter's gain and phase shift."""
    if not (saved := results.figure_data(results.canvases[0], record.FILTER_FILE)):
        raise UnavailableError("waves.bandpass is null")
    top_hz = saved["band_hz"][1]
    figure, ((pulse, gain, phase),) = grid(1, 3, (PAGE_INCHES / 3, 1.9), width_ratios=(3, 2, 2))
    near = np.abs(saved["times_s"]) <= 2.5 / top_hz
    pulse.plot(saved["times_s"][near], saved["given"][near], color=FAINT, label="before")
    pulse.plot(saved["times_s"][near], saved["filtered"][near], color=BLUE, label="after")
    pulse.axvline(0, color=QUIET, linewidth=0.5, linestyle=":")
    pulse.set(xlabel="From the pulse's centre (s)", ylabel="Test signal")
    pulse.set_title(f"A filter from {between(tuple(saved['band_hz'].tolist()), 'Hz')}", fontsize=TITLE_SIZE)
    pulse.legend(loc="upper right", handlelength=1)
    for panel, name, label in ((gain, "gain", "Gain"), (phase, "phase_deg", "Phase shift (°)")):
        panel.plot(saved["frequencies_hz"], saved[name], color=BLUE)
        panel.set(xlabel="Frequency (Hz)", ylabel=label, xlim=(0, 2 * top_hz))
    phase.set(ylim=(-180, 180), yticks=range(-180, 181, 90))
    return figure


def two_axes(results: Results) -> Figure:
    """Draw two planted axes beside what delay profiles and gradients recover of them, at each SNR."""
    with np.load(results.work / "two_axes.npz") as file:
        arrays, table = dict(file), results.table("two_axes")
    if not arrays:
        raise UnavailableError("waves.two_axes is null")
    view = SurfaceView(Mesh(arrays["vertices_mm"], arrays["triangles"]), "left")
    rows, titles = [], []
    for index, axis in enumerate(AXES):
        maps = {f"Planted axis {index + 1}\n{axis}\n": arrays["planted"][index]}
        for place, snr in enumerate(table["snr"].unique()[:_MOST_SNRS]):
            for method, words in _METHODS.items():
                own = table.query("method == @method and component == @index + 1 and snr == @snr")
                lines = [f"|r| = {r:.2f} with axis {number}" for number, r in enumerate(own["r"], start=1)]
                title = "\n".join([f"{words} {index + 1}, SNR {snr:g}", *lines])
                maps[title] = arrays[method][2 * place + index]
        # A component's sign is arbitrary, so each is turned to agree with its planted axis.
        centred = [values - values.mean() for values in maps.values()]
        centred = [one if one @ centred[0] >= 0 else -one for one in centred]
        rows.append([view.picture(one / largest([one]), DIVERGING, (-1, 1)) for one in centred])
        titles.append(list(maps))
    return sheet_figure(Sheet(rows, beside_bar(), titles), 1, "Scaled to its peak")


def _draw_counts(axes: Axes, real: np.ndarray, shifted: np.ndarray, edges: np.ndarray) -> None:
    """Draw two histograms in percent, from counts of runs × bins."""
    real, shifted = (100 * one.sum(axis=0) / max(one.sum(), 1) for one in (real, shifted))
    axes.stairs(shifted, edges, fill=True, color=FAINT, label="randomly shifted")
    axes.stairs(real, edges, color=BLUE, linewidth=1.1, label="recorded")
    if (used := np.flatnonzero(real + shifted)).size:
        axes.set_xlim(edges[used[0]], edges[used[-1] + 1])
