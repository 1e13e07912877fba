"""The figures of `toy`."""

from matplotlib.figure import Figure

from hypnoflow.plot.gallery import Drawing
from hypnoflow.plot.panels import grid
from hypnoflow.plot.results import SavedResults


class Results(SavedResults):
    analysis = "toy"


def _loudness(results: Results) -> Figure:
    figure, axes = grid(1, 1, (3, 3))
    axes[0, 0].plot("condition", "loudness_uv", "o", data=results.table("recordings"))
    return figure


DRAWINGS = [Drawing("loudness", "Loudness", "A dot is a recording.", _loudness)]
