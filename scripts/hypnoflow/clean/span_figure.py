"""The picture of a recording's bad spans: where they lie, an example of each rule, and what was kept."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.clean.record import Record
from hypnoflow.plot.style import ARTEFACT_COLOURS, INK, QUIET

_COLUMNS = 3
_ROW_INCHES = 1.5


def draw_spans(record: Record) -> Figure:
    n_rows = math.ceil(len(record.examples) / _COLUMNS)
    figure = Figure(figsize=(7.2, 2.5 + _ROW_INCHES * n_rows), layout="constrained")
    cells = figure.add_gridspec(2 + n_rows, _COLUMNS, height_ratios=[1, 0.6, *[1] * n_rows])
    signal = figure.add_subplot(cells[0, :])
    _draw_overview(signal, figure.add_subplot(cells[1, :], sharex=signal), record)
    for index, name in enumerate(record.examples):
        _draw_example(figure.add_subplot(cells[2 + index // _COLUMNS, index % _COLUMNS]), record, name)
    return figure


def _draw_overview(signal: Axes, marks: Axes, record: Record) -> None:
    times_s, lowest_uv, highest_uv = record.arrays["overview"]
    signal.fill_between(times_s, lowest_uv, highest_uv, color=QUIET, linewidth=0.3)
    signal.set(ylabel="Range (µV)", title=f"{record.summary['marked_share']:.1%} of the time is marked")
    signal.tick_params(labelbottom=False)
    for row, (rule, colour) in enumerate(ARTEFACT_COLOURS.items()):
        bars = [(span["onset_s"], span["duration_s"]) for span in record.spans if span["rule"] == rule]
        marks.broken_barh(bars, (row - 0.4, 0.8), color=colour, linewidth=0.4)
    labels = [f"{rule}, {record.summary[f'{rule}_s']:,.0f} s" for rule in ARTEFACT_COLOURS]
    marks.set_yticks(range(len(labels)), labels)
    marks.set(xlabel="Time (s)", ylim=(len(labels) - 0.5, -0.5))
    for panel in (signal, marks):
        panel.margins(x=0)


def _draw_example(panel: Axes, record: Record, name: str) -> None:
    (times_s, trace_uv), start_s = record.arrays[f"example_{name}"], record.arrays[f"start_{name}"].item()
    panel.plot(start_s + times_s.astype(float), trace_uv, color=INK, linewidth=0.5)
    panel.margins(x=0)
    limits_s = panel.get_xlim()
    for span in record.spans:
        if (stop_s := span["onset_s"] + span["duration_s"]) > limits_s[0] and span["onset_s"] < limits_s[1]:
            panel.axvspan(
                span["onset_s"], stop_s, color=ARTEFACT_COLOURS[span["rule"]], alpha=0.25, linewidth=0
            )
    words = name.capitalize() if name in ARTEFACT_COLOURS else "The largest wave that is kept"
    panel.set(xlim=limits_s, title=f"{words}: {record.examples[name]}", xlabel="Time (s)", ylabel="µV")
