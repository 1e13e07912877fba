"""Spectrograms, traces and states over time."""

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, grid, largest, name_ticks
from hypnoflow.plot.style import BLUE, DIVERGING, FAINT, INK, SEQUENTIAL
from hypnoflow.states.figures.axes import POWER_LABEL, WIDEST_LINEAR_HZ, frequency_axis
from hypnoflow.states.figures.results import MOST_PANELS, Results
from hypnoflow.states.plan.measures import MEASURES

_MOST_CHANNELS = 5


def spectrogram(results: Results) -> Figure:
    """Draw the longest recording's power less its subject's mean."""
    return _spectrogram(results, is_absolute=False)


def power_spectrogram(results: Results) -> Figure:
    """Draw the longest recording's power as it is."""
    return _spectrogram(results, is_absolute=True)


def _spectrogram(results: Results, *, is_absolute: bool) -> Figure:
    """Draw a panel for each of a few channels, below the dose and the covariates."""
    if results.windows.empty:
        raise UnavailableError("every recording is excluded")
    own = results.longest_recording
    with np.load(results.maps / f"{own['recording'].iloc[0]}.npz") as file:
        minutes, hz, n_channels = file["times_s"] / 60, file["frequencies_hz"], len(file["channels"])
        shown = np.linspace(0, n_channels - 1, min(n_channels, _MOST_CHANNELS)).round().astype(int)
        channels, values_db = (
            file["channels"][shown],
            file["spectrogram_db" if is_absolute else "deviation_db"][:, shown].astype(float),
        )
    labels, limit = results.covariate_labels(own), largest([np.nanquantile(np.abs(values_db), 0.995)])
    scale = {"cmap": DIVERGING, "clim": (-limit, limit)}
    quantity = MEASURES.label("deviation_db")
    if is_absolute:
        scale = {"cmap": SEQUENTIAL, "clim": np.nanquantile(values_db, (0.01, 0.995))}
        has_unit = "suppression_ratio" not in own or own["suppression_ratio"].notna().any()
        quantity = POWER_LABEL if has_unit else "Power (dB, unknown unit)"
    heights = [0.6] * len(labels) + [1] * len(channels)
    figure, axes = grid(
        len(heights), 1, (9, 1.1 if len(heights) > 2 else 2.4), sharex=True, height_ratios=heights
    )
    for panel, (name, label) in zip(axes[:, 0], labels.items(), strict=False):
        panel.plot(own["time_s"] / 60, own[name], color=INK)
        panel.set_ylabel(wrapped(label, 12))
    for panel, channel, values in zip(
        axes[len(labels) :, 0], channels, values_db.transpose(1, 2, 0), strict=True
    ):
        image = panel.pcolormesh(minutes, hz, values, rasterized=True, **scale)
        if not is_absolute or hz[-1] > WIDEST_LINEAR_HZ:
            frequency_axis(panel, "y")
        panel.set(ylabel=wrapped(f"{channel} (Hz)", 14), ylim=hz[[0, -1]], facecolor=FAINT)
    axes[0, 0].set_title(results.title_of(own["recording"].iloc[0]))
    axes[-1, 0].set(xlabel="Time (min)", xlim=minutes[[0, -1]] if len(minutes) > 1 else None)
    figure.colorbar(image, ax=axes, label=quantity, pad=0.01)
    return figure


def transitions(results: Results) -> Figure:
    """Draw the traces around the largest change of the spectrum, for up to four recordings."""
    n_channels, files = len(results.space.channels), sorted(results.maps.glob("*_transition.npz"))[:4]
    if not files:
        raise UnavailableError("no recording has two abutting clean windows")
    figure, axes = flow(len(files), 2, (5, 1.2 + 0.3 * min(n_channels, 16)))
    for panel, file in zip(axes, files, strict=True):
        with np.load(file) as saved:
            times_s, channels = saved["times_s"], saved["channels"].tolist()
            traces_uv = saved["traces_uv"] - saved["traces_uv"].mean(axis=1, keepdims=True)
        gap_uv = 1.5 * largest([traces_uv])
        stacked = np.arange(len(traces_uv)) - traces_uv.T / gap_uv
        panel.plot(times_s, stacked, color=INK, linewidth=0.3, rasterized=True)
        name_ticks(panel, channels, "y")
        panel.invert_yaxis()
        panel.set(
            title=results.title_of(file.stem.removesuffix("_transition")),
            xlabel="Time (s)",
            ylabel=f"{gap_uv:.3g} µV apart",
        )
    return figure


def sequence(results: Results) -> Figure:
    """Draw each recording's state over time, with stars at its awake events."""
    recordings = list(results.clustered.groupby("recording", sort=False))[:MOST_PANELS]
    wakings = results.table("wakings")
    figure, axes = flow(len(recordings), 2, (5, 0.8 + 0.13 * len(results.states)), sharey=True)
    for panel, (recording, rows) in zip(axes, recordings, strict=True):
        every = results.windows[results.windows["recording"] == recording]
        panel.plot(every["time_s"] / 60, every["state"], color=FAINT, linewidth=0.4, rasterized=True)
        minutes, colours = rows["time_s"] / 60, rows["state"].map(results.states["colour"])
        panel.scatter(minutes, rows["state"], s=5, c=colours, marker="s", linewidths=0, rasterized=True)
        own = wakings[wakings["recording"] == recording]
        panel.plot(own["time_s"] / 60, own["state"], "*", color=INK, markersize=6)
        panel.set_yticks(results.states.index, results.states["label"], fontsize=6)
        panel.set(title=results.title_of(recording), xlabel="Time (min)")
    return figure


def respiration(results: Results) -> Figure:
    """Draw the breathing rate over time and, if there are doses, its drift within each dose."""
    rates, parts = results.table("respiration"), results.table("respiration_parts")
    if rates.empty:
        raise results.why_not("respiration")
    figure, axes = flow(1 + bool(len(parts)), 2, (4.6, 2.4))
    for _, rows in rates.groupby("recording"):
        axes[0].plot(rows["time_s"] / 60, rows["breaths_per_min"], color=BLUE, linewidth=0.5, alpha=0.7)
    axes[0].set(
        xlabel="Time (min)",
        ylabel=MEASURES.label("breaths_per_min"),
        title=f"n = {rates['recording'].nunique()} recordings",
    )
    if len(parts):
        doses, n_parts = sorted(parts["dose"].unique(), reverse=True), parts["part"].max()
        places = parts["dose"].map(doses.index) + (parts["part"] - 0.5) / (n_parts + 1) - 0.4
        axes[1].plot(places, parts["deviation"], "o", color=BLUE, alpha=0.6, mew=0)
        axes[1].set_xticks(range(len(doses)), [f"{dose:g}" for dose in doses])
        title = cite(results.test("tests", question="breathing"), MEASURES)
        axes[1].set(xlabel="Dose, in parts", ylabel=wrapped(MEASURES.label("deviation"), 18), title=title)
    return figure
