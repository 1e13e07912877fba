"""Saved means with their error bars, in series side by side."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from hypnoflow.plot.estimation import name_levels


def draw_means(axes: Axes, means: pd.DataFrame, colours: Mapping[str, str], **style: Any) -> None:
    """Draw each row's `mean` ± `sem` above its `place`, in the colour of its `series`.

    Places keep the order of the rows, and series that of `colours`. `style` goes to seaborn's `pointplot`.
    The series are labelled, for a legend of the whole figure.
    """
    # Seaborn takes observations. The median and range of these three are the saved mean and bar.
    ends = [means.assign(value=means["mean"] + side * means["sem"].fillna(0)) for side in (-1, 0, 1)]
    places = list(means["place"].unique())
    sns.pointplot(
        pd.concat(ends, ignore_index=True),
        x="place",
        y="value",
        hue="series",
        order=places,
        hue_order=list(colours),
        palette=dict(colours),
        estimator="median",
        errorbar=("pi", 100),
        dodge=min(0.15 * (len(colours) - 1), 0.6),
        linewidth=1.1,
        markersize=3.5,
        ax=axes,
        **{"linestyles": "none"} | style,
    )
    if legend := axes.get_legend():
        legend.remove()
    # The grid's cell is known before the layout is, and ticks and labels take about a fifth of it.
    cell_inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
    name_levels(axes, places, 0.8 * cell_inches)
    axes.set(xlabel="", ylabel="")
