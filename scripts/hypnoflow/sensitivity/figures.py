"""Specification curves: a finding's estimates in rising order, above the choices that gave each."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.text import MISSING
from hypnoflow.plot.gallery import Drawing
from hypnoflow.plot.labels import spaced, wrapped
from hypnoflow.plot.style import BLUE, FAINT, INK, QUIET, VERMILION
from hypnoflow.sensitivity.specification import MAIN
from hypnoflow.study.glossary import Glossary, Term
from hypnoflow.study.result import is_known
from hypnoflow.study.sheet import safe_name

_COLOURS = {"supports": BLUE, "inconclusive": QUIET, "contradicts": VERMILION, MISSING: FAINT}
_MOST_COLUMNS = 3
_CURVE_INCHES, _ROW_INCHES = 1.5, 0.13
_HOW_TO_READ = (
    "The dots below each estimate mark its settings. Bars are intervals; the main analysis is ringed."
)


@dataclass(frozen=True)
class Curves:
    """The saved results of a sweep."""

    table: pd.DataFrame
    summary: pd.DataFrame
    choices: dict[str, dict[str, str]]
    """The value of each swept setting in words, such as `a band of 1–80 Hz`, by variant."""
    glossaries: dict[str, Glossary]


def figure_name(analysis: str, kind: str, name: str) -> str:
    """Return the name of the curve of a `claim` or a `contrast`."""
    return f"{analysis}-{kind}-{safe_name([name])}"


def drawings(curves: Curves) -> list[Drawing[Curves]]:
    """List a figure for each claim, and one for each contrast with the measures that the sweep moves."""
    found = []
    for kind in ("claim", "contrast"):
        rows = curves.summary[curves.summary[kind] != MISSING]
        for (analysis, name), own in rows.groupby(["analysis", kind], sort=False):
            line = own["line"].iloc[0]
            lead = (
                f"{line[0].upper()}{line[1:]}."
                if kind == "claim"
                else "Measures that no variant moves are left out."
            )
            draw = partial(_curves, analysis=analysis, kind=kind, name=name)
            title = f"Sensitivity of the {kind} {name}"
            found.append(
                Drawing(figure_name(analysis, kind, name), title, f"{lead} {_HOW_TO_READ}", draw, f"{kind}s")
            )
    return found


def _curves(curves: Curves, analysis: str, kind: str, name: str) -> Figure:
    rows = curves.table[(curves.table["analysis"] == analysis) & (curves.table[kind] == name)]
    # With more than two levels there is no estimate, so p stands in.
    shown = "estimate" if rows["estimate"].notna().any() else "p"
    if rows[shown].isna().all():
        raise UnavailableError(rows["reason"].iloc[0])
    finding = ["measure", "group"]
    once = rows.drop_duplicates([*finding, "variant"])
    n_outcomes = (
        once.dropna(subset=shown).drop_duplicates([*finding, shown, "p"]).value_counts(finding).to_dict()
    )
    by_finding = dict(iter(once.groupby(finding, sort=False)))
    findings = list(by_finding.values())
    moved = [own for key, own in by_finding.items() if n_outcomes.get(key, 0) > 1]
    if not moved and kind == "contrast":
        raise UnavailableError("every variant that can be computed gives the main analysis's numbers")
    findings, levels = moved or findings, _levels(curves, rows["variant"].unique().tolist())
    n_columns, n_rows = min(len(findings), _MOST_COLUMNS), math.ceil(len(findings) / _MOST_COLUMNS)
    heights = [_CURVE_INCHES, _ROW_INCHES * (len(levels) + 1)] * n_rows
    size = (7.2 if n_columns > 1 else 5.8, sum(heights) + 0.3 * n_rows + 0.7)
    figure = Figure(figsize=size, layout="constrained")
    cells = figure.add_gridspec(2 * n_rows, n_columns, height_ratios=heights)
    for index, own in enumerate(findings):
        row, column = divmod(index, n_columns)
        above, below = (figure.add_subplot(cells[2 * row + part, column]) for part in (0, 1))
        ranked = own.sort_values(shown, kind="stable")
        _draw_estimates(above, ranked, shown, curves.glossaries[analysis])
        _draw_choices(below, ranked, curves, levels)
        if column == 0:
            above.set_ylabel(shown.replace("estimate", "Estimate"))
            _name_choices(below, levels)
    keys = [Line2D([], [], color=_COLOURS[one], marker="o", label=one) for one in rows["evidence"].unique()]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure


def _levels(curves: Curves, variants: list[str]) -> list[tuple[str, str]]:
    """List the values of each setting in which these variants differ."""
    values = {
        key: dict.fromkeys(curves.choices[one][key] for one in variants) for key in curves.choices[MAIN]
    }
    return [(key, value) for key, own in values.items() if len(own) > 1 for value in own]


def _draw_estimates(axes: Axes, ranked: pd.DataFrame, shown: str, glossary: Glossary) -> None:
    places, colours = np.arange(len(ranked)), ranked["evidence"].map(_COLOURS).tolist()
    is_main, first = (ranked["variant"] == MAIN).to_numpy(), ranked.iloc[0]
    null_value = np.nan_to_num(ranked["null_value"].max()) if "null_value" in ranked else 0
    axes.axhline(null_value, color=FAINT, linewidth=0.6)
    axes.vlines(places, ranked["ci_low"], ranked["ci_high"], colours, linewidth=0.9)
    axes.scatter(places, ranked[shown], 12, colours, zorder=3)
    axes.scatter(
        places[is_main], ranked[shown][is_main], 55, "none", edgecolors=INK, linewidths=0.8, zorder=4
    )
    term = glossary.question(first["measure"]) or glossary.term(first["measure"])
    parts = [
        part for part, cell in ((term.label, "measure"), (first["group"], "group")) if first[cell] != MISSING
    ]
    if first["claim"] != MISSING and is_known(first.get("asks")):
        parts = [
            Term(first["asks"], first["estimate_unit"] if is_known(first["estimate_unit"]) else "").label
        ]
    axes.set_xlim(-0.7, len(ranked) - 0.3)
    axes.set_title(wrapped(", ".join(parts), 32), y=1)  # a given place spares the search for one
    axes.xaxis.set_visible(False)
    axes.locator_params("y", nbins=4)


def _draw_choices(axes: Axes, ranked: pd.DataFrame, curves: Curves, levels: list[tuple[str, str]]) -> None:
    dots = [
        (place, row, _COLOURS[evidence])
        for place, (variant, evidence) in enumerate(zip(ranked["variant"], ranked["evidence"], strict=True))
        for row, (key, value) in enumerate(levels)
        if curves.choices[variant][key] == value
    ]
    firsts = [row - 0.5 for row in range(1, len(levels)) if levels[row][0] != levels[row - 1][0]]
    axes.hlines(firsts, -1, len(ranked), FAINT, linewidth=0.5)
    axes.scatter([dot[0] for dot in dots], [dot[1] for dot in dots], 10, [dot[2] for dot in dots], marker="s")
    axes.set(xlim=(-0.7, len(ranked) - 0.3), ylim=(len(levels) - 0.3, -0.7))
    axes.set_axis_off()


def _name_choices(axes: Axes, levels: list[tuple[str, str]]) -> None:
    # Plain texts, since ticks take several times as long to make and to lay out.
    for row, (_, value) in enumerate(levels):
        axes.text(
            -0.01,
            row,
            spaced(value),
            transform=axes.get_yaxis_transform(),
            ha="right",
            va="center",
            size=6,
        )
