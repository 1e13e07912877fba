"""How often segments travel, against controls and between conditions."""

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.censoring import Censoring
from hypnoflow.plot.censoring import censoring_figure
from hypnoflow.plot.citing import cite_p
from hypnoflow.plot.controls import controls_figure
from hypnoflow.plot.estimation import estimation_figure
from hypnoflow.plot.panels import flow
from hypnoflow.plot.style import BLUE, FAINT, QUIET, colours_of
from hypnoflow.study.glossary import Use
from hypnoflow.study.prose import capitalised
from hypnoflow.waves.figures.results import Results
from hypnoflow.waves.figures.sheets import PAGE_INCHES, SMALL
from hypnoflow.waves.measures.record import CENSORING_FILE, CONTROLS
from hypnoflow.waves.plan.measures import MEASURES, WavesUse, directed_term, direction_words

_TESTS, _NEW_LINE = {"dip": "Dip test", "ks": "K–S test"}, "\n"
_RATES = ("forward_per_min", "backward_per_min")


def distributions(results: Results) -> Figure:
    """Draw histograms of the segments' time–position r along each direction, with their tests."""
    segments, along = results.table("segments").query("band == @results.band"), MEASURES.names(WavesUse.ALONG)
    segments = segments[segments["recording"].isin(results.of_profile)]
    judged_by = "r_profile" if results.procedure == "paper" else "r"
    columns = [column for column in along[along.index(judged_by) :] if segments[column].notna().any()]
    if not columns:
        raise results.why_no_profile()
    tests = {(test["question"], test["about"]): test for test in results.tests("tests")}
    figure, axes = flow(len(columns), 4, (PAGE_INCHES / 4, 2.0), sharey=True)
    for panel, column in zip(axes, columns, strict=True):
        name = "held_out" if column == "r" else column.removeprefix("r_")
        colour = QUIET if name in CONTROLS else BLUE
        panel.hist(segments[column].dropna(), 25, range=(-1, 1), histtype="stepfilled", color=colour)
        lines = ["Along the other half's profile" if column == "r" else capitalised(direction_words(name))]
        for question, words in _TESTS.items():
            if (question, name) in tests:
                lines.append(f"{words}: {cite_p(tests[question, name], MEASURES, joint=_NEW_LINE)}")
        panel.set_title("\n".join(lines), fontsize=SMALL)
        panel.set(xlabel="Time–position r", xticks=(-1, 0, 1))
        if panel.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            panel.set_ylabel(MEASURES.label("n_segments"))
        for sign in (-1, 1) if column == judged_by else ():
            threshold = results.table("summary").set_index("band").loc[results.band, "threshold_r"]
            panel.axvspan(0, sign * threshold, color=FAINT, alpha=0.5, linewidth=0, zorder=0)
    return figure


def controls(results: Results) -> Figure:
    """Draw each run's share of waves, and its match with the reference, against its lag-free surrogates."""
    if results.procedure == "paper":
        raise results.why_not("controls")
    return controls_figure(results.table("controls"), MEASURES.labels(Use.CONTROLLED))


def censoring(results: Results) -> Figure:
    """Draw the traces and the censored volumes of the analysed run that lost most."""
    file = results.maps / CENSORING_FILE
    arrays = dict(np.load(file)) if file.exists() else {}
    if not (found := Censoring.from_arrays(arrays)):
        raise UnavailableError("every run is excluded")
    figure = censoring_figure(found, int(arrays["first_volume"]))
    figure.axes[0].set_title(f"{results.run_title(str(arrays['recording']))}: {figure.axes[0].get_title()}")
    return figure


def contrasts(results: Results) -> Figure:
    """Draw estimation plots of the rate of waves in each direction, and of their speed."""
    tables = {name: results.table(name) for name in ("contrasts", "contrast_values", "contrast_densities")}
    labels = {name: directed_term(name, results.has_reference).label for name in (*_RATES, "speed_mm_s")}
    return estimation_figure(tables, labels, colours_of(results.table("recordings")["condition"]), MEASURES)
