"""The course of each subcortical structure around the waves."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.text import same_name
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.panels import grid, largest
from hypnoflow.plot.style import DIVERGING, FAINT, colours_of
from hypnoflow.study.prose import capitalised, counted
from hypnoflow.waves.figures.results import Results
from hypnoflow.waves.plan.measures import MEASURES

_MOST_NAMES = 24


def subcortex(results: Results) -> Figure:
    """Draw the mean z of each group of nuclei and of the other structures, in each direction."""
    table = results.table("structures")
    if table.empty:
        raise UnavailableError("no wave was averaged in a subcortical position")
    groups, parts = _groups(results, list(table["structure"].unique())), results.table("deactivations")
    others = [name for name in table["structure"].unique() if not any(name in one for one in groups.values())]
    directions = sorted(table["direction"].unique(), reverse=True)
    heights = [1.3] * len(groups) + [0.5 + 0.11 * min(len(others), _MOST_NAMES)] * bool(others)
    inches = (7.2 / max(len(directions), 1.4), (sum(heights) + 0.4) / len(heights))
    figure, axes = grid(
        len(heights), len(directions), inches, sharex=True, sharey="row", height_ratios=heights
    )
    limit = largest([table.loc[table["structure"].isin(others), "z"]])
    for column, direction in zip(axes.T, directions, strict=True):
        rows = table[table["direction"] == direction]
        z = rows.pivot(index="structure", columns="lag_s", values="z")
        for panel, (group, names) in zip(column, groups.items(), strict=False):
            # Where each subject has a layout, each has deactivated voxels of its own.
            has_parts = group == "Forebrain" and not any(results.layouts.values())
            _draw_courses(panel, z.loc[names], parts[(parts["direction"] == direction) & has_parts])
        if others:
            places = range(len(others))
            image = column[-1].pcolormesh(
                z.columns, places, z.loc[others], cmap=DIVERGING, clim=(-limit, limit)
            )
        column[0].set_title(
            f"{capitalised(results.direction(direction))}, {counted(rows['n'].max(), 'wave')}"
        )
        column[-1].set_xlabel(MEASURES.label("lag_s"))
    for row, group in zip(axes, groups, strict=False):
        row[0].set_ylabel(f"{group} (z)")
        row[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=6, labelspacing=0.3)
    if others:
        named = range(0, len(others), -(-len(others) // _MOST_NAMES))
        axes[-1, 0].set_yticks(named, [spaced(others[place]) for place in named], fontsize=6)
        figure.colorbar(image, axes[-1, -1].inset_axes((1.05, 0, 0.05, 1)), label=MEASURES.label("z"))
    return figure


def _groups(results: Results, structures: list[str]) -> dict[str, list[str]]:
    """Return the structures of each group of nuclei that has any."""
    known, settings = {same_name(name): name for name in structures}, results.pictures
    wanted = {
        "Thalamus": settings.thalamic_nuclei,
        "Arousal nuclei": (*settings.brainstem_nuclei, *results.nuclei),
        "Forebrain": settings.forebrain_nuclei,
    }
    groups = {
        group: [known[name] for name in dict.fromkeys(map(same_name, names)) if name in known]
        for group, names in wanted.items()
    }
    return {group: names for group, names in groups.items() if names}


def _draw_courses(axes: Axes, z: pd.DataFrame, parts: pd.DataFrame) -> None:
    """Draw each row of z, and as a dashed line the structure's deactivated part if `parts` has it."""
    axes.axhline(0, color=FAINT, linewidth=0.6)
    for name, colour in colours_of(z.index).items():
        axes.plot(z.columns, z.loc[name], color=colour, label=spaced(name))
        if (part := parts[parts["structure"] == name])["z"].notna().any():
            axes.plot(part["lag_s"], part["z"], "--", color=colour, linewidth=0.8)
