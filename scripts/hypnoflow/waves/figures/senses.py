"""The principal profile and the reference map against the levels of the senses."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite_p
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.panels import grid, level_ticks
from hypnoflow.plot.style import BLUE, GREEN, VERMILION
from hypnoflow.study.prose import capitalised
from hypnoflow.waves.figures.results import Results
from hypnoflow.waves.plan.measures import MEASURES

BODY = "somatotopy"
_PARTS = {"visual_foveal": (VERMILION, -0.2), "visual_peripheral": (GREEN, 0.2)}
_MOST_SENSES = 3
_JOINT = "\n"


def hierarchies(results: Results) -> Figure:
    """Draw the delay in each sense's regions, from the primary to the association areas."""
    return _by_level(results, "hierarchy", ("delay_s", "sd_s"), results.delay_label)


def gradient_levels(results: Results) -> Figure:
    """Draw the reference map in each sense's regions, from the primary to the association areas."""
    if not results.has_reference:
        raise UnavailableError("it needs waves.reference_map")
    return _by_level(results, "reference_hierarchy", ("reference_mean", "reference_sd"), "Reference map")


def why_no_senses(results: Results) -> UnavailableError:
    reasons = (test.reason for test in results.tests("map_tests") if test["question"] == "hierarchy")
    return UnavailableError(next(filter(None, reasons), "the config names no waves.hierarchies"))


def draw_means(
    axes: Axes,
    rows: pd.DataFrame,
    regions: list[str],
    columns: tuple[str, str],
    colour: str,
    shift: float = 0,
) -> None:
    """Draw each row's mean and SD, which are the two `columns`, above its region."""
    places, (mean, sd) = rows["region"].map(regions.index) + shift, columns
    axes.errorbar(places, rows[mean], rows[sd].fillna(0), fmt="o", color=colour, linewidth=0.8)


def _by_level(results: Results, question: str, columns: tuple[str, str], label: str) -> Figure:
    table = results.table("hierarchies")
    tests = {test["about"]: test for test in results.tests("map_tests") if test["question"] == question}
    senses = dict(iter(table[table["sense"] != BODY].groupby("sense", sort=False)))
    parts = {name: senses.pop(name) for name in _PARTS if name in senses}
    if not senses:
        raise why_no_senses(results)
    n_columns = min(len(senses), _MOST_SENSES)
    widths = [rows["region"].nunique() + 4 for rows in senses.values()]
    figure, axes = grid(
        -(-len(senses) // n_columns),
        n_columns,
        (2.4, 2.8),
        sharey=True,
        width_ratios=widths if len(senses) == n_columns else None,
    )
    for spare in axes.flat[len(senses) :]:
        spare.remove()
    for panel, (sense, rows) in zip(axes.flat, senses.items(), strict=False):
        regions, own = list(rows["region"].unique()), parts if sense == "visual" else {}
        # A region without an eccentricity stands whole in both parts, and is drawn once.
        split = {name: part[part["n"] < part["region"].map(_sizes(rows))] for name, part in own.items()}
        is_split = rows["region"].isin([region for part in split.values() for region in part["region"]])
        draw_means(panel, rows[~is_split], regions, columns, BLUE)
        for name, part in split.items():
            draw_means(panel, part, regions, columns, *_PARTS[name])
            panel.containers[-1].set_label(capitalised(name.removeprefix("visual_")))
        if split:
            panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=2)
        level_ticks(panel, regions)
        lines = [capitalised(spaced(sense))]
        for name in filter(tests.__contains__, (sense, *own)):
            whose = f"{name.removeprefix('visual_')}: " * (name != sense)
            lines.append(f"{whose}{tests[name].summary}, {cite_p(tests[name], MEASURES, joint=_JOINT)}")
        panel.set_title("\n".join(lines), fontsize=7)
    for panel in axes[:, 0]:
        panel.set_ylabel(label)
    figure.supxlabel("From primary to association areas", fontsize="medium")
    return figure


def _sizes(rows: pd.DataFrame) -> pd.Series:
    return rows.groupby("region")["n"].max()
