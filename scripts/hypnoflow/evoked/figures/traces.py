"""Panels of one example recording over time, which several figures share."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from hypnoflow.evoked.figures.layout import columns, label_once, set_title
from hypnoflow.evoked.figures.results import Example
from hypnoflow.evoked.plan.measures import MEASURES
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import largest, name_ticks, not_available
from hypnoflow.plot.style import DIVERGING, FAINT, INK, SEQUENTIAL
from hypnoflow.study.prose import within_sentence

_CHANNEL_IMAGES = (
    ("hf_power_db", MEASURES.label("hf_power_db"), DIVERGING, True),
    ("band_itpc", "ITPC", SEQUENTIAL, False),
)


def time_axis(axes: Axes, times_s: np.ndarray) -> None:
    """Label the x axis as time, fit it to `times_s`, and mark the stimulus at 0."""
    axes.axvline(0, color=INK, linewidth=0.6, linestyle="--")
    axes.set(xlim=(times_s[0], times_s[-1]), xlabel="Time (s)")


def draw_lines(axes: Axes, times_s: np.ndarray, rows: np.ndarray, width: float = 0.5) -> None:
    """Draw a grey line for each row. They are one artist, so that hundreds cost little more than one."""
    broken = np.pad(rows.astype(float), [(0, 0), (0, 1)], constant_values=np.nan)
    axes.plot(np.tile(np.append(times_s, np.nan), len(rows)), broken.ravel(), color=FAINT, linewidth=width)


def name_channels(panels: Iterable[Axes], examples: list[Example], which: str) -> None:
    """Name the channels in the first of the examples' images, and in each other whose channels differ."""
    named: list[str] = []
    for panel, example in zip(panels, examples, strict=True):
        if example.names == named:
            panel.set(**{f"{which}ticks": []})
        else:
            name_ticks(panel, named := example.names, which)


def draw_butterfly(axes: Axes, example: Example) -> None:
    """Draw the mean response of every channel in grey, and the highlighted channel in colour."""
    times_s, evoked_uv = example.shown("evoked_uv")
    draw_lines(axes, times_s, evoked_uv)
    axes.plot(times_s, evoked_uv[example.bold], color=example.colour)
    name = example.names[example.bold]
    axes.text(1, 1, name, color=example.colour, transform=axes.transAxes, ha="right", va="top", fontsize=7)
    axes.set_ylabel("Response (µV)")
    set_title(axes, example.title)
    time_axis(axes, times_s)


def draw_image(
    axes: Axes,
    times_s: np.ndarray,
    rows: np.ndarray,
    values: np.ndarray,
    colour_map: str,
    limits: tuple[float, float],
) -> AxesImage:
    """Draw values of shape (n_rows, n_times) as an image, with each pixel centred on its row and time."""
    half_s, half_row = (np.ptp(axis) / max(len(axis) - 1, 1) / 2 or 0.5 for axis in (times_s, rows))
    extent = (times_s[0] - half_s, times_s[-1] + half_s, rows[0] - half_row, rows[-1] + half_row)
    image = axes.imshow(values, colour_map, aspect="auto", origin="lower", extent=extent, clim=limits)
    time_axis(axes, times_s)
    return image


def channel_courses(examples: list[Example]) -> Figure:
    """Draw a column for each example: its butterfly plot, and HF power and ITPC for every channel."""
    figure, axes = columns(1 + len(_CHANNEL_IMAGES), len(examples), 1.65, sharex=True)
    for panel, example in zip(axes[0], examples, strict=True):
        panel.sharey(axes[0, 0])
        panel.tick_params(labelleft=panel is axes[0, 0])
        draw_butterfly(panel, example)
    for row, (name, label, colour_map, is_signed) in zip(axes[1:], _CHANNEL_IMAGES, strict=True):
        limit = largest(one.arrays.get(name, []) for one in examples)
        image = None
        for panel, example in zip(row, examples, strict=True):
            if name not in example.arrays:
                not_available(panel, f"the recording gives no {within_sentence(label)}")
                continue
            times_s, values = example.shown(name, "wavelet_times_s")
            image = draw_image(
                panel, times_s, np.arange(len(values)), values, colour_map, (-limit * is_signed, limit)
            )
            panel.invert_yaxis()
        name_channels(row, examples, "y")
        if image:
            figure.colorbar(image, ax=row, label=wrapped(label, 18), pad=0.01, aspect=14)
    label_once(axes, x=True)
    return figure
