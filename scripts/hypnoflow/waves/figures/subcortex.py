"""What goes with the waves below the cortex."""

from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.text import same_name
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.panels import grid, largest, name_ticks
from hypnoflow.plot.style import DIVERGING, FAINT, colours_of
from hypnoflow.study.prose import counted
from hypnoflow.waves.figures.results import Results
from hypnoflow.waves.plan.measures import MEASURES


def subcortex(results: Results) -> Figure:
    """Draw each subcortical structure's mean z around the waves, with a column for each direction."""
    table = results.table("structures")
    if table.empty:
        raise UnavailableError("no wave was averaged in a subcortical position")
    directions = table.groupby("direction", sort=False)
    names, limit = list(table["structure"].unique()), largest([table["z"]])
    figure, axes = grid(
        2, len(directions), (4.2, 1.4 + 0.05 * min(len(names), 40)), sharex=True, sharey="row"
    )
    for (heat, courses), (direction, rows) in zip(axes.T, directions, strict=True):
        z = rows.pivot(index="structure", columns="lag_s", values="z").loc[names]
        image = heat.pcolormesh(z.columns, range(len(names)), z, cmap=DIVERGING, clim=(-limit, limit))
        name_ticks(heat, list(map(spaced, names)), "y", most=40)
        heat.set_title(f"{results.direction(direction)}, {counted(rows['n'].max(), 'wave')}")
        courses.plot(z.columns, z.T, color=FAINT, linewidth=0.7)
        if nuclei := [name for name in names if same_name(name) in map(same_name, results.nuclei)]:
            for name, colour in colours_of(nuclei).items():
                courses.plot(z.columns, z.loc[name], color=colour, label=spaced(name))
            courses.legend()
        courses.set(xlabel=MEASURES.label("lag_s"), ylabel=MEASURES.label("z"))
    figure.colorbar(image, ax=axes[0], label=MEASURES.label("z"), aspect=12)
    return figure
