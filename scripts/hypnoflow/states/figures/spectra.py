"""The absolute spectra of the conditions, and their differences."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.plot.citing import cite
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, shaded_line
from hypnoflow.plot.style import FAINT, INK, VERMILION, colours_of, level_label
from hypnoflow.states.figures.axes import PAGE_INCHES, POWER_LABEL, WIDEST_LINEAR_HZ, frequency_axis
from hypnoflow.states.figures.results import Results
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.plan.window_columns import IN_VOLTS
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.result import TestResult

_MOST_CONTRASTS = 5


def by_condition(results: Results) -> Figure:
    """Draw each condition's mean spectrum, and beside them the difference in each contrast of two levels."""
    levels = {name: rows for name, rows in results.by_level("spectrum_means").items() if rows["n"].any()}
    if not levels:
        raise results.why_not(IN_VOLTS)
    contrasts: dict[str, list[TestResult]] = {}
    for test in results.tests("spectrum_tests"):
        if np.isfinite(test.estimate):
            contrasts.setdefault(test["contrast"], []).append(test)
    figure, axes = flow(1 + min(len(contrasts), _MOST_CONTRASTS), 2, (PAGE_INCHES / 2, 2.5))
    for (name, rows), colour in zip(levels.items(), colours_of(levels).values(), strict=True):
        label = f"{level_label(name)} (n = {rows['n'].max()})"
        shaded_line(axes[0], rows["frequency_hz"], rows["mean"], rows["sem"], colour, label)
    axes[0].set_ylabel(POWER_LABEL)
    axes[0].legend()
    for panel, tests in zip(axes[1:], contrasts.values(), strict=False):
        _draw_difference(panel, tests)
    for panel in axes:
        panel.set_xlabel(MEASURES.label("frequency_hz"))
        if max(rows["frequency_hz"].max() for rows in levels.values()) > WIDEST_LINEAR_HZ:
            frequency_axis(panel, "x")
    return figure


def _draw_difference(axes: Axes, tests: list[TestResult]) -> None:
    cells = [(test["frequency_hz"], test.estimate, test.ci_low, test.ci_high, test.p) for test in tests]
    hz, difference_db, low_db, high_db, p = np.array(cells, dtype=float).T
    axes.axhline(0, color=FAINT, linewidth=0.6)
    axes.fill_between(hz, low_db, high_db, color=INK, alpha=0.15, linewidth=0)
    axes.plot(hz, difference_db, color=INK)
    axes.plot(hz[p < ALPHA], difference_db[p < ALPHA], ".", color=VERMILION)
    clearest = tests[np.lexsort((-np.abs(difference_db), p))[0]]
    title = wrapped(f"{clearest['contrast']}: {clearest['second']} minus {clearest['first']}", 55)
    if np.isfinite(clearest.p):
        title += f"\nAt {clearest['frequency_hz']:g} Hz, {cite(clearest, MEASURES)}"
    axes.set_title(title, fontsize=7)
    axes.set_ylabel("Difference (dB)")
