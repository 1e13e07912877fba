"""Draws an analysis's figures and saves them, each as PNG and PDF."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, TypeVar

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.manifest import Entry, write_manifest
from hypnoflow.plot.style import RC

_DOTS_PER_INCH = 150
_CSS_PIXELS_PER_INCH = 100
Results = TypeVar("Results")
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Drawing(Generic[Results]):
    name: str
    title: str
    caption: str
    draw: Callable[[Results], Figure]
    """Raises `UnavailableError` where the results cannot give the figure."""
    section: str = ""


def save_figures(
    folder: Path, drawings: Iterable[Drawing[Results]], results: Results, *, simulated: bool
) -> None:
    folder.mkdir(exist_ok=True)
    with matplotlib.rc_context(RC):
        write_manifest(folder, [_save(folder, drawing, results, simulated) for drawing in drawings])


def _save(folder: Path, drawing: Drawing[Results], results: Results, simulated: bool) -> Entry:
    log.info("drawing %s", drawing.name)
    entry = Entry(drawing.name, drawing.title, drawing.caption, section=drawing.section)
    try:
        figure = drawing.draw(results)
    except UnavailableError as reason:
        return replace(entry, reason=str(reason))
    figure.suptitle(drawing.title + " (simulated)" * simulated, fontweight="bold", fontsize=9)
    # Laying out is most of the work, and saving would do it again for each format.
    if layout := figure.get_layout_engine():
        FigureCanvasAgg(figure)
        layout.execute(figure)
        figure.set_layout_engine(None)
    figure.savefig(folder / f"{drawing.name}.png", dpi=_DOTS_PER_INCH)
    figure.savefig(folder / f"{drawing.name}.pdf", dpi=_DOTS_PER_INCH, metadata={"CreationDate": None})
    return replace(entry, width_px=round(figure.get_figwidth() * _CSS_PIXELS_PER_INCH))
