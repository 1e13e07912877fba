"""Power, phase locking and connectivity in the example recordings."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.evoked.figures.layout import columns, label_once, set_title
from hypnoflow.evoked.figures.results import Results
from hypnoflow.evoked.figures.traces import channel_courses, draw_image, draw_lines, name_channels, time_axis
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import largest
from hypnoflow.plot.style import DIVERGING, SEQUENTIAL, VERMILION
from hypnoflow.plot.topography import draw_outline, draw_topography


def time_frequency(results: Results) -> Figure:
    """Draw one channel's trials, and its significant power and ITPC over time and frequency, by example."""
    examples = results.examples("power_db", "power")
    figure, axes = columns(3, len(examples), 1.45, sharex=True, sharey="row")
    limit_db = largest(one.shown("power_db", "wavelet_times_s")[1][one.bold] for one in examples)
    for (trials, power, locking), example in zip(axes.T, examples, strict=True):
        times_s, trials_uv = example.shown("first_trials_uv")
        draw_lines(trials, times_s, trials_uv[:, example.bold])
        trials.plot(times_s, example.shown("evoked_uv")[1][example.bold], color=example.colour)
        set_title(trials, example.title, example.names[example.bold])
        trials.set_ylabel("EEG (µV)")
        time_axis(trials, times_s)
        images = []
        for panel, name, mask, colour_map, limits in (
            (power, "power_db", "power_significant", DIVERGING, (-limit_db, limit_db)),
            (locking, "itpc", "itpc_significant", SEQUENTIAL, (0, 1)),
        ):
            times_s, values = example.shown(name, "wavelet_times_s")
            masked = (values * example.shown(mask, "wavelet_times_s")[1])[example.bold]
            images.append(
                draw_image(panel, times_s, example.arrays["frequencies_hz"], masked, colour_map, limits)
            )
            panel.set_ylabel("Frequency (Hz)")
        if "band_itpc" in example.arrays:
            band_itpc = example.shown("band_itpc", "wavelet_times_s")[1][example.bold]
            locking.plot(times_s, band_itpc, color="white", transform=locking.get_xaxis_transform())
            if drop_s := example.channels["itpc_drop_s"].iloc[example.bold]:
                locking.axvline(drop_s, color=VERMILION)
    for row, image, label in zip(axes[1:], images, ("Power (dB)", "ITPC"), strict=True):
        figure.colorbar(image, ax=row, label=label, pad=0.01, aspect=14)
    label_once(axes, x=True)
    return figure


def channels_over_time(results: Results) -> Figure:
    """Draw HF power and ITPC over time for every channel of each example recording."""
    return channel_courses(results.examples("power_db", "power"))


def connectivity(results: Results) -> Figure:
    """Draw each example's early and late ISPC matrices, with maps of degree if positions are known."""
    examples = results.examples("connected_late", "connectivity")
    has_positions = all(np.isfinite(one.positions_mm).any() for one in examples)
    widths = [1.5, 1][: 1 + has_positions] * 2
    figure, axes = columns(len(examples), len(widths), 1.6 + 0.9 / len(examples), width_ratios=widths)
    limit = largest(one.arrays[name] for one in examples for name in ("ispc_early", "ispc_late"))
    for row, example in zip(axes, examples, strict=True):
        for panels, window in zip(np.split(row, 2), ("early", "late"), strict=True):
            changes = example.arrays[f"ispc_{window}"] * example.arrays.get(f"connected_{window}", False)
            image = panels[0].imshow(changes, DIVERGING, clim=(-limit, limit))
            if example is examples[0]:
                set_title(panels[0], f"{window.capitalize()} window")
            if has_positions:
                degrees = example.channels[f"degree_{window}"].to_numpy(dtype=float)
                scale = draw_topography(panels[1], example.positions_mm, degrees, SEQUENTIAL, (0, 1))
                draw_outline(panels[1], example.positions_mm, labelled=panels[1] is axes[0, 1])
        name_channels(row[:: len(widths) // 2], [example] * 2, "y")
        row[0].set_ylabel(wrapped(example.title, 24))
    for matrices in axes.T[:: len(widths) // 2]:
        name_channels(matrices[::-1], examples[::-1], "x")
    below: dict[str, Any] = {"location": "bottom", "shrink": 0.6, "aspect": 30, "pad": 0.02}
    figure.colorbar(image, ax=axes[:, : len(widths) // 2], label="ISPC less baseline", **below)
    if has_positions:
        figure.colorbar(scale, ax=axes[:, 2:], label="Connectivity (degree)", **below)
    return figure
