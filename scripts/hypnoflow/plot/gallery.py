"""Draws an analysis's figures and saves them, each as PNG and PDF."""

import logging
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.figure import Figure
from PIL import Image

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.workers import run_all
from hypnoflow.plot.citing import citations
from hypnoflow.plot.manifest import Entry, write_manifest
from hypnoflow.plot.repeats import quick_artists, without_repeats
from hypnoflow.plot.style import RC

_MARK = " (simulated)"
_FRAME_MS = 200
_PALETTE_STEP, _NEARLY_WHITE = 4, 250
_DOTS_PER_INCH = 150
_PNG_COMPRESSION = 3  # of 9; for figures it takes half the time of the usual 6, and no more space
_CSS_PIXELS_PER_INCH = 100
Results = TypeVar("Results")
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Film:
    """A figure in motion. It is saved as a still like any figure, and as a GIF."""

    figure: Figure
    show: Callable[[int], None]
    n_frames: int


@dataclass(frozen=True)
class Drawing(Generic[Results]):
    """One figure of a catalogue: its file name, its words, and the function that draws it."""

    name: str
    title: str
    caption: str
    draw: Callable[[Results], Figure | Film]
    """It raises `UnavailableError` if the results cannot give the figure."""
    section: str = ""
    has_pdf: bool = True
    """False for a picture that serves only to check a recording, which is then drawn in half the time."""
    role: str = ""
    """A second name, by which a paper's panel finds a figure that is named after a recording or subject."""


def save_figures(
    folder: Path, drawings: Iterable[Drawing[Results]], results: Results, *, simulated: bool, threads: int = 1
) -> None:
    """Draw and save each figure, and list them all in the folder's manifest.

    Up to `threads` figures are drawn at once. The files are the same for any number.
    """
    folder.mkdir(exist_ok=True)
    tasks = [partial(_save, folder, drawing, results, simulated) for drawing in drawings]
    with matplotlib.rc_context(RC), quick_artists():
        write_manifest(folder, run_all(tasks, threads))


def _save(folder: Path, drawing: Drawing[Results], results: Results, simulated: bool) -> Entry:
    log.info("drawing %s", drawing.name)
    entry = Entry(
        drawing.name,
        drawing.title,
        drawing.caption,
        section=drawing.section,
        has_pdf=drawing.has_pdf,
        role=drawing.role,
    )
    try:
        with citations() as cited:
            drawn = drawing.draw(results)
    except UnavailableError as reason:
        return replace(entry, reason=str(reason))
    entry = replace(entry, tests=tuple(cited))
    figure = drawn.figure if isinstance(drawn, Film) else drawn
    figure.suptitle(
        drawing.title.removesuffix(_MARK) + _MARK if simulated else drawing.title,
        fontweight="bold",
        fontsize=9,
    )
    canvas = FigureCanvasAgg(figure)
    figure.set_dpi(_DOTS_PER_INCH)
    with without_repeats():
        # Laying out is slow, and saving would do it again for each format.
        if layout := figure.get_layout_engine():
            layout.execute(figure)
            figure.set_layout_engine(None)
        png = {"dpi": (_DOTS_PER_INCH, _DOTS_PER_INCH), "compress_level": _PNG_COMPRESSION}
        _picture(canvas).save(folder / f"{drawing.name}.png", None, **png)
        if drawing.has_pdf:
            pdf = folder / f"{drawing.name}.pdf"
            FigureCanvasPdf(figure).print_figure(pdf, dpi=_DOTS_PER_INCH, metadata={"CreationDate": None})
    # For `snakemake --report`. The backslashes keep reStructuredText from reading anything as markup.
    caption = re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(f"{figure.get_suptitle()}. {drawing.caption}".split()))
    (folder / f"{drawing.name}.rst").write_text(caption + "\n", encoding="utf-8")
    if isinstance(drawn, Film):
        _save_film(drawn, folder / f"{drawing.name}.gif")
    width_px, height_px = (round(side * _CSS_PIXELS_PER_INCH) for side in figure.get_size_inches())
    return replace(entry, is_film=isinstance(drawn, Film), width_px=width_px, height_px=height_px)


def _picture(canvas: FigureCanvasAgg) -> Image.Image:
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _save_film(film: Film, file: Path) -> None:
    film.figure.set_dpi(_CSS_PIXELS_PER_INCH)
    canvas, frames = FigureCanvasAgg(film.figure), []
    for frame in range(film.n_frames):
        film.show(frame)
        frames.append(_picture(canvas))
    # One palette for all frames is quicker to find than one for each, and its colours do not flicker.
    sample = np.vstack([np.asarray(frame)[::_PALETTE_STEP, ::_PALETTE_STEP] for frame in frames])
    palette = Image.fromarray(sample).quantize()
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    colours[colours.min(axis=1) >= _NEARLY_WHITE] = 255  # or the matching would leave the background grey
    for picture in (first, *rest):
        picture.putpalette(colours.ravel().tolist())
    first.save(file, save_all=True, append_images=rest, duration=_FRAME_MS, loop=0, optimize=False)
