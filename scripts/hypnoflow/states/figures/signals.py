"""Spectrograms, states and breathing over time."""

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from hypnoflow.plot.citing import cite
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, largest
from hypnoflow.plot.style import BLUE, DIVERGING, FAINT, INK, SEQUENTIAL
from hypnoflow.states.figures.axes import (
    PAGE_INCHES,
    POWER_LABEL,
    WIDEST_LINEAR_HZ,
    frequency_scale,
    state_legend,
)
from hypnoflow.states.figures.results import Results
from hypnoflow.states.figures.tiles import Scale, draw_tiles
from hypnoflow.states.measures.traces import shown_channels
from hypnoflow.states.plan.measures import MEASURES

_MOST_RECORDINGS = 40


def spectrogram(results: Results) -> Figure:
    """Draw the longest recording's power less its subject's mean."""
    return _spectrogram(results, is_absolute=False)


def power_spectrogram(results: Results) -> Figure:
    """Draw the longest recording's power as it is."""
    return _spectrogram(results, is_absolute=True)


def _spectrogram(results: Results, *, is_absolute: bool) -> Figure:
    """Draw a panel for each of a few channels, below the dose and the covariates."""
    own = results.longest_recording
    with np.load(results.maps / f"{own['recording'].iloc[0]}.npz") as file:
        minutes, hz, shown = (
            file["times_s"] / 60,
            file["frequencies_hz"],
            shown_channels(len(file["channels"])),
        )
        channels = file["channels"][shown]
        values_db = file["spectrogram_db" if is_absolute else "deviation_db"][:, shown].astype(np.float32)
    if is_absolute:
        style = {"cmap": SEQUENTIAL, "clim": np.nanquantile(values_db, (0.01, 0.995))}
        quantity = POWER_LABEL if results.is_in_volts(own) else "Power (dB, unknown unit)"
    else:
        limit = largest([np.nanquantile(np.abs(values_db), 0.995)])
        style, quantity = {"cmap": DIVERGING, "clim": (-limit, limit)}, MEASURES.label("deviation_db")
    labels = results.covariate_labels(own)
    heights = [0.55] * len(labels) + [0.9 + 0.6 * len(channels)]
    size = (PAGE_INCHES, (sum(heights) + 0.6) / len(heights))
    figure, axes = flow(len(heights), 1, size, sharex=True, height_ratios=heights)
    for panel, (name, label) in zip(axes, labels.items(), strict=False):
        panel.plot(own["time_s"] / 60, own[name], color=INK)
        panel.set_ylabel(wrapped(label, 12))
    frequency, rows = frequency_scale(hz, is_linear=is_absolute and hz[-1] <= WIDEST_LINEAR_HZ)
    half_step = (minutes[1] - minutes[0] if len(minutes) > 1 else 1) / 2
    time = Scale(minutes[0] - half_step, minutes[-1] + half_step)
    tiles = [[values[rows]] for values in values_db.transpose(1, 2, 0)]
    names = [wrapped(name, 12) for name in channels]
    image = draw_tiles(axes[-1], tiles, time, frequency, beside=names, background=FAINT, **style)
    axes[0].set_title(results.title_of(own["recording"].iloc[0]))
    axes[-1].set(xlabel="Time (min)", ylabel=MEASURES.label("frequency_hz"))
    figure.colorbar(
        image, ax=axes[-1], label=quantity, pad=0.01, fraction=0.03, aspect=10 + 5 * len(channels)
    )
    return figure


def sequence(results: Results) -> Figure:
    """Draw each recording's state over time as a strip of colours, with stars at its awake events."""
    states, wakings = results.states, results.table("wakings")
    has_states = results.windows["recording"].isin(results.clustered["recording"].unique())
    recordings = results.with_chosen_first(results.windows[has_states], "recording")[:_MOST_RECORDINGS]
    figure, (axes,) = flow(
        1, panel_inches=(PAGE_INCHES, 1 + len(recordings) * (0.3 if len(recordings) < 13 else 0.17))
    )
    colours, half_step_s = to_rgba_array(["none", *states["colour"]]), results.space.step_s / 2
    for place, (recording, rows) in enumerate(recordings):
        first, last = (rows["time_s"].iloc[[0, -1]] + [-half_step_s, half_step_s]) / 60
        strip = colours[rows["state"].fillna(0).to_numpy(dtype=int)]
        axes.imshow(strip[np.newaxis], extent=(first, last, place + 0.3, place - 0.3), aspect="auto")
        minutes = wakings.loc[wakings["recording"] == recording, "time_s"] / 60
        axes.plot(minutes, np.full(len(minutes), place), "*", color="white", mec=INK, mew=0.4, markersize=8)
    times_s = pd.concat([rows["time_s"] for _, rows in recordings])
    axes.set_yticks(range(len(recordings)), [results.title_of(recording) for recording, _ in recordings])
    axes.set_xlim((times_s.min() - half_step_s) / 60, (times_s.max() + half_step_s) / 60)
    axes.set(xlabel="Time (min)", ylim=(len(recordings) - 0.5, -0.5))
    state_legend(figure, states)
    return figure


def respiration(results: Results) -> Figure:
    """Draw the breathing rate over time and, if there are doses, its drift within each dose."""
    rates, parts = results.table("respiration"), results.table("respiration_parts")
    if rates.empty:
        raise results.why_not("respiration")
    figure, axes = flow(1 + bool(len(parts)), 2, (3.5, 2.2))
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
        axes[1].set(
            xlabel="Dose, with its time in equal parts",
            ylabel=wrapped(MEASURES.label("deviation"), 18),
            title=title,
        )
    return figure
