"""The pictures by which a user checks one recording's cleaning."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.clean.record import Record
from hypnoflow.clean.span_figure import draw_spans
from hypnoflow.dsp.channels import flatten_cap
from hypnoflow.plot.gallery import Drawing
from hypnoflow.plot.panels import grid, largest
from hypnoflow.plot.style import BLUE, DIVERGING, INK, QUIET, VERMILION
from hypnoflow.plot.topography import draw_outline, draw_topography

_COLUMNS = 3
_CELL_INCHES = (3.3, 0.95)
_HEADER_INCHES = 0.35
_TOP_HZ = 50


def drawings(record: Record) -> list[Drawing[Record]]:
    """List the pictures of the steps that a recording went through."""
    every = {
        "overview": Drawing(
            "spans",
            "Bad spans",
            "The range of the good channels, high-passed, and the spans that each rule marked. Below is a "
            "typical span of each rule. Check that the largest wave that is kept comes from the brain.",
            draw_spans,
        ),
        "before_uv": Drawing(
            "signal",
            "Before and after cleaning",
            "The seconds around the largest deflection, high-passed. Bad channels are red, and interpolated "
            "ones blue.",
            _signal,
        ),
        "maps_uv": Drawing(
            "components",
            "Independent components",
            "Each component's map, the seconds around its largest deflection, and its spectrum up to "
            f"{_TOP_HZ} Hz. Removed components are red. Blinks are rare, large, slow and frontal.",
            _components,
        ),
    }
    found = [drawing for array, drawing in every.items() if array in record.arrays]
    if _has_positions(record):
        caption = (
            "Seen from above, with the front at the top. Bad channels are red, and interpolated ones blue."
        )
        found.append(Drawing("electrodes", "Electrodes", caption, _electrodes))
    return [replace(one, has_pdf=False) for one in found]


def _has_positions(record: Record) -> bool:
    return bool(np.isfinite(record.arrays["points_mm"]).any())


def _colour(name: str, record: Record) -> str:
    return BLUE if name in record.interpolated else VERMILION if name in record.faults else INK


def _signal(record: Record) -> Figure:
    figure, axes = grid(1, 2, (3.6, 1.2 + 0.13 * len(record.recorded)), sharex=True)
    times_s, before_uv, after_uv = (record.arrays[name] for name in ("times_s", "before_uv", "after_uv"))
    step_before = _step(before_uv)
    step_after = step_before if set(record.cleaned) <= set(record.recorded) and record.unit == "µV" else None
    sides = [
        ("Recorded", record.recorded, before_uv, step_before, "µV"),
        ("Cleaned", record.cleaned, after_uv, step_after or _step(after_uv), record.unit),
    ]
    for panel, (title, names, traces, step, unit) in zip(axes[0], sides, strict=True):
        for row, (name, trace) in enumerate(zip(names, traces, strict=True)):
            panel.plot(times_s, row - trace / step, color=_colour(name, record), linewidth=0.5)
        panel.set_yticks(range(len(names)), names, fontsize=6)
        panel.set(
            ylim=(len(names) + 1, -3), xlabel="Time (s)", title=f"{title}: {step:g} {unit} between rows"
        )
    return figure


def _step(traces: np.ndarray) -> float:
    return float(f"{6 * np.median(traces.std(axis=1)):.1g}") or 1.0


def _electrodes(record: Record) -> Figure:
    figure, axes = grid(1, 1, (4.5, 4.2))
    for name, (x, y) in zip(record.recorded, flatten_cap(record.arrays["points_mm"]), strict=True):
        if np.isfinite(x):
            axes[0, 0].plot(x, y, "o", color=_colour(name, record))
            axes[0, 0].annotate(name, (x, y), (0, 4), textcoords="offset points", ha="center", fontsize=6)
    axes[0, 0].set(aspect="equal", xlabel="Left to right (mm)", ylabel="Back to front (mm)")
    return figure


def _components(record: Record) -> Figure:
    """Draw a cell for each component. They are placed by hand, as laying out ninety panels is slow."""
    n_rows = math.ceil(len(record.components) / _COLUMNS)
    size = np.array([_COLUMNS * _CELL_INCHES[0], n_rows * _CELL_INCHES[1] + _HEADER_INCHES])
    figure = Figure(figsize=tuple(size))
    for number, row in enumerate(record.components):
        corner = np.array([number % _COLUMNS, n_rows - 1 - number // _COLUMNS]) * _CELL_INCHES
        panels = [
            figure.add_axes((*(np.add(corner, (left, 0.08)) / size), *((width, 0.65) / size)))
            for left, width in ((0.08, 0.7), (0.85, 1.6), (2.55, 0.6))
        ]
        colour = VERMILION if row["remove"] else INK
        _draw_component(panels, record, number, colour)
        x, y = np.add(corner, (0.08, 0.78)) / size
        figure.text(x, y, _verdict(row), color=colour, fontsize=7)
    return figure


def _draw_component(panels: list[Axes], record: Record, number: int, colour: str) -> None:
    arrays = record.arrays
    weights, shown = arrays["maps_uv"][:, number], arrays["frequencies_hz"] <= _TOP_HZ
    if _has_positions(record):
        reach = largest([weights])
        positions_mm = flatten_cap(arrays["points_mm"])
        draw_topography(panels[0], positions_mm, weights, DIVERGING, (-reach, reach))
        draw_outline(panels[0], positions_mm)
    else:
        panels[0].stairs(np.nan_to_num(weights), fill=True, color=QUIET)
    panels[1].plot(arrays["examples"][number], color=colour, linewidth=0.4)
    panels[2].plot(arrays["frequencies_hz"][shown], arrays["power_db"][number, shown], color=colour)
    for panel in panels:
        panel.set_axis_off()


def _verdict(row: dict[str, Any]) -> str:
    fate = ("removed" if row["remove"] else "kept") + (" by you" if row["decided_by"] == "user" else "")
    scores = [f"{kind} r {r:.2f}" for kind in ("eye", "heart") if not math.isnan(r := row[f"{kind}_r"])]
    facts = [f"{row['variance_share']:.0%} of variance", f"peak at {row['peak_channel']}", *scores]
    return f"{row['component']} {fate}: {', '.join(facts)}"
