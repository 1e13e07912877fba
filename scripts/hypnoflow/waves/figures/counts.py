"""How often segments travel, and how arousal changes them."""

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.censoring import Censoring
from hypnoflow.plot.censoring import censoring_figure
from hypnoflow.plot.citing import cite
from hypnoflow.plot.controls import controls_figure
from hypnoflow.plot.estimation import draw_subjects, estimation_figure
from hypnoflow.plot.labels import spaced, wrapped
from hypnoflow.plot.panels import flow, grid, level_ticks
from hypnoflow.plot.style import BLUE, FAINT, QUIET, colours_of
from hypnoflow.study.glossary import Use
from hypnoflow.study.prose import capitalised
from hypnoflow.study.result import is_known
from hypnoflow.waves.figures.results import TITLE_SIZE, Results
from hypnoflow.waves.measures.record import CENSORING_FILE, CONTROLS
from hypnoflow.waves.plan.measures import MEASURES, WavesUse, directed_term, direction_words

_RATES = ("forward_per_min", "backward_per_min")


def distributions(results: Results) -> Figure:
    """Draw histograms of the segments' time–position r along each direction, with their dip tests."""
    segments, along = results.table("segments").query("band == @results.band"), MEASURES.names(WavesUse.ALONG)
    segments = segments[segments["recording"].isin(results.of_profile)]
    judged_by = "r_profile" if results.procedure == "paper" else "r"
    columns = [column for column in along[along.index(judged_by) :] if segments[column].notna().any()]
    if not columns:
        raise results.why_no_profile()
    figure, axes = flow(len(columns), 4, (2.4, 2.3), sharey=True)
    for panel, column in zip(axes, columns, strict=True):
        name = "held_out" if column == "r" else column.removeprefix("r_")
        colour = QUIET if name in CONTROLS else BLUE
        panel.hist(segments[column].dropna(), 25, range=(-1, 1), histtype="stepfilled", color=colour)
        dip = cite(results.test("tests", question="dip", about=name), MEASURES)
        panel.set_title(f"{capitalised(direction_words(name))}\n{dip}", fontsize=TITLE_SIZE)
        panel.set(xlabel=MEASURES.label("r"), ylabel=MEASURES.label("n_segments"))
        for sign in (-1, 1) if column == judged_by else ():
            threshold = results.table("summary").set_index("band").loc[results.band, "threshold_r"]
            panel.axvspan(0, sign * threshold, color=FAINT, linewidth=0, zorder=0)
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


def arousal(results: Results) -> Figure:
    """Draw the runs' rates of waves in each direction, and their ratio, for each contrast of arousal."""
    tests, runs = results.tests("arousal"), results.table("recordings")
    contrasts = {test["contrast"]: test for test in tests if is_known(test.p)}
    if not contrasts:
        raise UnavailableError(tests[-1].reason)
    figure, axes = grid(len(contrasts), 3, (2.7, 2.4))
    for (*rates, ratio), (contrast, design) in zip(axes, contrasts.items(), strict=True):
        of_contrast = {test["measure"]: test for test in tests if test["contrast"] == contrast}
        levels = [str(design["first"]), str(design["second"])]
        shown = (
            runs.assign(level=runs[design["column"]].map(str)).set_index("level").loc[levels].reset_index()
        )
        colours, panels = colours_of(levels), dict(zip(_RATES, rates, strict=True))
        for measure, panel in panels.items():
            level_ticks(
                panel, draw_subjects(panel, shown.assign(value=shown[measure]), colours, joined=False)
            )
        if is_known(of_contrast["ratio"].p):
            heights = [of_contrast["ratio"][f"value_{place}"] for place in ("first", "second")]
            ratio.bar([0, 1], np.nan_to_num(heights, posinf=np.nan), color=list(colours.values()))
            level_ticks(ratio, levels)
            panels["ratio"] = ratio
        else:
            ratio.set_axis_off()
        for measure, panel in panels.items():
            panel.set_title(
                f"{spaced(str(contrast))}\n{cite(of_contrast[measure], MEASURES)}", fontsize=TITLE_SIZE
            )
            panel.set_ylabel(wrapped(directed_term(measure, results.has_reference).label))
    return figure


def contrasts(results: Results) -> Figure:
    """Draw estimation plots of the rate of waves in each direction, and of their speed."""
    tables = {name: results.table(name) for name in ("contrasts", "contrast_values", "contrast_densities")}
    labels = {name: directed_term(name, results.has_reference).label for name in (*_RATES, "speed_mm_s")}
    return estimation_figure(tables, labels, colours_of(results.table("recordings")["condition"]), MEASURES)
