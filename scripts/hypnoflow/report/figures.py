"""The overview across datasets."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.gallery import Drawing
from hypnoflow.plot.panels import grid
from hypnoflow.plot.style import FAINT, colours_of

_CAPTION = (
    "Unresponsive minus awake, in SDs between subjects, with 95% intervals. "
    "The axis is linear from −1 to 1, and logarithmic beyond."
)
_WIDE_SDS = 300


def drawings(effects: pd.DataFrame) -> list[Drawing[pd.DataFrame]]:
    """List one forest plot for each analysis, which shows the effects of all its datasets."""
    return [
        Drawing(name, f"Losing responsiveness: {name}", _CAPTION, partial(_forest_plot, analysis=name))
        for name in effects["analysis"].unique()
    ]


def _forest_plot(effects: pd.DataFrame, analysis: str) -> Figure:
    rows = effects[effects["analysis"] == analysis]
    if rows["estimate"].isna().all():
        raise UnavailableError(rows["reason"].iloc[0])
    rows = rows.dropna(subset="estimate")
    measures, series = rows["measure"].unique().tolist(), rows.groupby(["dataset", "contrast"], sort=False)
    figure, axes = grid(1, 1, (7.2, 1.4 + 0.2 * len(series) + len(measures) * (0.1 + 0.06 * len(series))))
    panel = axes[0, 0]
    colours = colours_of(rows["second"].unique(), distinct=False)
    datasets = rows["dataset"].unique().tolist()
    for index, ((dataset, _), own) in enumerate(series):
        one = own.iloc[0]
        mark = " (simulated)" if one["simulated"] else ""
        sizes = sorted({int(n) for n in own[["n_first", "n_second"]].to_numpy().ravel()})
        n = f"{sizes[0]}" if len(sizes) == 1 else f"{sizes[0]}–{sizes[-1]}"
        panel.errorbar(
            own["estimate"],
            own["measure"].map(measures.index) + 0.7 * ((index + 0.5) / len(series) - 0.5),
            xerr=own["ci_high"] - own["estimate"],
            fmt="osD^v"[datasets.index(dataset) % 5],
            color=colours[one["second"]],
            label=f"{dataset}{mark}: {one['second']} − {one['first']}, n = {n}",
        )
    reach = 1.1 * max(rows[["ci_low", "ci_high"]].abs().max(axis=None), 3)
    sizes_sd = np.outer(10 ** np.arange(10), [1] if reach > _WIDE_SDS else [1, 3]).ravel()
    ticks = [0, *(sign * tick for tick in sizes_sd[sizes_sd < reach] for sign in (-1, 1))]
    panel.axvline(0, color=FAINT, zorder=0)
    panel.set_xscale("symlog", linthresh=1, linscale=0.5)
    panel.set_xticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    panel.set_yticks(np.arange(len(measures)), measures)
    panel.set(xlim=(-reach, reach), ylim=(len(measures) - 0.4, -0.6), xlabel="Standardised difference (SD)")
    figure.legend(loc="outside lower center")
    return figure
