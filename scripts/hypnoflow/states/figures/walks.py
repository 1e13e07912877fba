"""The random walks towards the awake state, and the steps that they take."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.panels import flow, grid, largest, log_axes
from hypnoflow.plot.style import BLUE, DIVERGING, FAINT, INK, SEQUENTIAL, VERMILION
from hypnoflow.states.figures.axes import PAGE_INCHES, frequency_scale
from hypnoflow.states.figures.results import Results
from hypnoflow.states.figures.tiles import Scale, draw_tiles
from hypnoflow.states.plan.measures import MEASURES


def arrivals(results: Results) -> Figure:
    """Draw the share of random walkers that has reached the awake state over time, below the real wakings."""
    _walk_arrays(results)
    walkers, wakings, row = results.table("walkers"), results.table("wakings"), results.table("walk").iloc[0]
    in_order = wakings.dropna(subset="since_dose_s").sort_values("time_s")
    real_s = in_order.groupby("subject")["since_dose_s"].first()
    heights = (1, 8) if len(real_s) else (1,)
    figure, panels = flow(len(heights), 1, (3.5, 2.6 / len(heights)), sharex=True, height_ratios=heights)
    axes = panels[-1]
    times_s, limit_s = np.sort(walkers["arrival_s"].dropna()), walkers["limit_s"].iloc[0]
    shares = 100 * np.arange(len(times_s) + 1) / len(walkers)
    edges_s = [results.space.step_s / 2, *times_s, limit_s]
    axes.step(edges_s, [*shares, shares[-1]], where="post", color=BLUE)
    if len(real_s):
        panels[0].plot(
            real_s.clip(lower=edges_s[0]), np.zeros(len(real_s)), "v", color=VERMILION, alpha=0.8, mew=0, ms=5
        )
        panels[0].set_yticks([0], ["First\nwakings"])
        panels[0].tick_params(length=0)
        panels[0].spines[:].set_visible(False)
    log_axes(axes, "x")
    axes.minorticks_off()
    axes.set(xlabel="Time since the start, or the last dose (s)", ylabel="Walks arrived (%)", ylim=(-3, 103))
    exponent = f"{row['log10_volume_share']:.0f}".translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    panels[0].set_title(f"{len(walkers)} walks; the goal is 10{exponent} of the volume", fontsize=7.5)
    return figure


def steps(results: Results) -> Figure:
    """Draw the covariance, dimensionality and autocorrelation of the steps between consecutive spectra."""
    arrays, space = _walk_arrays(results), results.space
    figure, (covariance, dimensions, memory) = flow(3, 3, (PAGE_INCHES / 3, 1.9), width_ratios=(1.1, 1, 1))
    limit, (scale, rows) = largest([arrays["covariance"]]), frequency_scale(space.frequencies_hz)
    values = arrays["covariance"][np.ix_(rows, rows)]
    image = draw_tiles(covariance, [[values]], scale, scale, cmap=DIVERGING, clim=(-limit, limit))
    covariance.set(xlabel=MEASURES.label("frequency_hz"), ylabel=MEASURES.label("frequency_hz"))
    figure.colorbar(image, ax=covariance)
    covariance.set_title("Covariance (dB²)")
    dimensions.plot(np.arange(len(arrays["cumulative"])) + 1, 100 * arrays["cumulative"], color=BLUE)
    title = f"{results.table('walk').loc[0, 'n_dimensions_70']:g} components hold 70%"
    dimensions.set(xlabel="Components", ylabel="Variance (%)", title=title, ylim=(0, 102))
    lags_s = space.step_s * np.arange(len(arrays["autocorrelation"]))
    lines = [np.column_stack([lags_s, values]) for values in arrays["autocorrelation"].T]
    memory.add_collection(LineCollection(lines, color=FAINT, linewidth=0.3))
    memory.plot(lags_s, arrays["autocorrelation"].mean(axis=1), color=INK)
    memory.set(xlabel="Lag (s)", ylabel="Autocorrelation", title="Each frequency")
    return figure


def step_density(results: Results) -> Figure:
    """Draw the steps' distribution in the plane of each of their leading components and the next."""
    arrays = _walk_arrays(results)
    counts, scale = arrays["step_counts"], Scale(*arrays["step_edges_db"][[0, -1]])
    figure, ((axes,),) = grid(1, 1, (min(PAGE_INCHES, 1.5 + len(counts)), 1.55))
    titles = [f"Components\n{first} and {first + 1}" for first in range(1, len(counts) + 1)]
    tiles = [[np.where(one > 0, one, np.nan).T for one in counts]]
    image = draw_tiles(axes, tiles, scale, scale, above=titles, cmap=SEQUENTIAL, clim=(0, counts.max()))
    axes.set(xlabel="Step along the first of the two (dB)", ylabel="Along the\nsecond (dB)")
    figure.colorbar(image, label="Steps in a bin", aspect=10, pad=0.015, fraction=0.04)
    return figure


def _walk_arrays(results: Results) -> dict[str, np.ndarray]:
    with np.load(results.work / "walk.npz") as file:
        if not len(file):
            raise UnavailableError(results.table("walk").loc[0, "reason"])
        return dict(file)
