"""The principal profile when the analysis is repeated with other settings."""

import textwrap

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.panels import grid, not_available
from hypnoflow.waves.figures.results import TITLE_SIZE, Results

_MOST_COLUMNS = 4
_LIMIT_SD = 2.5


def filters(results: Results) -> Figure:
    """Draw a row for the main profile and one for each variant, with a column for each view or subject."""
    columns = [(canvas, view) for canvas in results.canvases for view in canvas.view_names][:_MOST_COLUMNS]
    table = results.table("variant_profiles")
    if table.empty:
        raise UnavailableError("it needs a preset of Gu et al. 2020, with panel_variants on")
    labels = ["main analysis", *table["variant"].unique()]
    figure, axes = grid(len(labels), 1 + len(columns), (1.4, 1.15))
    with np.load(results.work / "variant_profiles.npz") as saved:
        profiles = dict(saved)
    for panels, (canvas, view) in zip(axes.T[1:], columns, strict=True):
        for panel, profile in zip(panels, profiles[canvas.folder.name], strict=True):
            if np.isfinite(profile).any():
                scale = canvas.draw(panel, profile, (-_LIMIT_SD, _LIMIT_SD), view)
            else:
                not_available(panel, "it gave no profile")
        panels[0].set_title(view, fontsize=TITLE_SIZE)
    shown = table["subject"].isin({canvas.title for canvas, _ in columns}) | (not columns[0][0].title)
    for panel, label in zip(axes[:, 0], labels, strict=True):
        r = table.loc[shown & (table["variant"] == label), "main_r"]
        match = ["r = " + ", ".join("n/a" if np.isnan(one) else f"{one:.2f}" for one in r)] * bool(len(r))
        lines = [line for text in (label.capitalize(), *match) for line in textwrap.wrap(text, 22)]
        panel.text(0, 0.5, "\n".join(lines), va="center", fontsize=TITLE_SIZE, transform=panel.transAxes)
        panel.set_axis_off()
    figure.colorbar(scale, ax=axes, label="Delay (SD of the profile)", shrink=0.4, aspect=14, extend="both")
    return figure
