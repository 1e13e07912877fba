"""Chooses the run, and with it the subject, that the figures of one run or subject show."""

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.waves.figures.results import Canvas, Results
from hypnoflow.waves.measures.record import example_name


def shown_run(results: Results) -> tuple[Canvas, str, dict[str, np.ndarray]]:
    """Return the canvas, name and arrays of the allowed run that has the most waves of its rarer kind."""
    canvases, runs = {canvas.title: canvas for canvas in results.canvases}, results.table("recordings")
    allowed = results.of_profile if results.chosen_runs is None else results.chosen_runs
    runs = runs[runs["recording"].isin(allowed)]
    counts = runs[["n_forward", "n_backward"]].fillna(0)
    ranked = runs.iloc[np.lexsort([-counts.sum(axis=1), -counts.min(axis=1)])]
    for recording, subject in zip(ranked["recording"], ranked["subject"], strict=True):
        canvas = canvases.get(subject) or canvases.get("")
        if canvas and (arrays := results.figure_data(canvas, example_name(recording))):
            return canvas, recording, arrays
    raise UnavailableError("no analysed run has the labels that waves.figures names")


def shown_canvas(results: Results) -> Canvas:
    """Return the layout that all subjects share, or else that of the shown run's subject."""
    return shown_run(results)[0] if results.canvases[0].title else results.canvases[0]
