"""Waves in motion: the average ones, and single ones."""

from collections.abc import Callable

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.gallery import Film
from hypnoflow.plot.panels import largest
from hypnoflow.study.prose import capitalised
from hypnoflow.waves.figures.example import shown_run
from hypnoflow.waves.figures.graphs import MEAN_Z, SIGNAL, moment_title, shown_averages
from hypnoflow.waves.figures.results import TITLE_SIZE, Canvas, Results
from hypnoflow.waves.figures.sheets import Sheet, beside_bar, sheet_figure

_MOST_FRAMES = 11
_INCHES = 4.4


def film(results: Results) -> Film:
    """Return an animation of the average wave in each direction, not thresholded."""
    canvas, arrays, names = shown_averages(results)
    frames = np.unique(np.linspace(0, len(arrays["lags_s"]) - 1, _MOST_FRAMES).round().astype(int))
    rows = {results.direction(name): arrays[f"{name}_z"][frames][:, canvas.layout.cortex] for name in names}
    lags_s = arrays["lags_s"][frames]
    return _film(results, canvas, rows, lags_s, largest(rows.values()), MEAN_Z, canvas.title)


def single_wave(name: str) -> Callable[[Results], Film]:
    """Return the function that animates the shown run's clearest `forward` or `backward` wave."""

    def draw(results: Results) -> Film:
        (canvas, recording, example), kind = shown_run(results), results.direction(name)
        if f"{name}_frames" not in example:
            raise UnavailableError(f"no segment of {results.run_title(recording)} is a {kind} wave")
        moments, kept = np.unique(example[f"{name}_frame_moments"], return_index=True)
        maps, times_s = example[f"{name}_frames"][kept].astype(float), example["times_s"]
        lags_s = times_s[moments] - times_s[example[f"{name}_segment"][1]]
        limit, whose = largest([np.quantile(np.abs(maps), 0.99)]), results.run_title(recording)
        return _film(results, canvas, {kind: maps}, lags_s, limit, SIGNAL, whose)

    return draw


def _film(
    results: Results,
    canvas: Canvas,
    rows: dict[str, np.ndarray],
    lags_s: np.ndarray,
    limit: float,
    label: str,
    whose: str,
) -> Film:
    """Animate a row of views for each kind of wave, from its frames × positions."""
    views, labels = canvas.view_names[:2], list(map(capitalised, rows))

    def sheet_at(frame: int) -> Sheet:
        pictures = [
            [canvas.picture(one[frame], (-limit, limit), view) for view in views] for one in rows.values()
        ]
        return Sheet(pictures, beside_bar(_INCHES), (), labels, has_ends=results.has_ends)

    def title_at(frame: int) -> str:
        return ": ".join(filter(None, [whose, f"{moment_title(lags_s[frame])} from the global peak"]))

    def show(frame: int) -> None:
        axes.images[0].set_data(sheet_at(frame).picture())
        axes.title.set_text(title_at(frame))

    figure = sheet_figure(sheet_at(len(lags_s) // 2), limit, label)
    axes = figure.axes[0]
    axes.set_title(title_at(len(lags_s) // 2), fontsize=TITLE_SIZE)
    return Film(figure, show, len(lags_s))
