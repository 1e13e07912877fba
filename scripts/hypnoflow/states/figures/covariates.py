"""How the depth measures and the states follow the dose and the covariates."""

from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite_p
from hypnoflow.plot.labels import BY_NAME
from hypnoflow.plot.panels import grid, not_available
from hypnoflow.plot.style import BLUE, FAINT, INK, QUIET
from hypnoflow.states.figures.axes import PAGE_INCHES
from hypnoflow.states.figures.results import Results
from hypnoflow.states.plan.measures import MEASURES


def associations(results: Results) -> Figure:
    """Draw, for each covariate, each subject's correlation with each measure, and its mean in each state."""
    tests, subjects, states = map(results.table, ("covariates", "covariate_subjects", "covariate_states"))
    if subjects.empty:
        raise UnavailableError(
            tests["reason"].iloc[0] if len(tests) else "there are no doses, and states.covariates names none"
        )
    names, measures = subjects["covariate"].unique(), list(results.depth_labels)
    records = {(test.cells["covariate"], test.cells["measure"]): test for test in results.tests("covariates")}
    widths = (1.2, 1) if results.has_search else (1,)
    size = (PAGE_INCHES / 2 if results.has_search else 5.5, max(2.3, 0.6 + 0.17 * len(measures)))
    figure, axes = grid(len(names), len(widths), size, width_ratios=widths)
    for (of_measures, *beside), name in zip(axes, names, strict=True):
        own = tests[tests["covariate"] == name].set_index("measure")
        places, words = range(len(measures)), BY_NAME.term(name).words.lower()
        points = subjects[(subjects["covariate"] == name) & subjects["measure"].isin(measures)]
        if len(points):
            rows = own.loc[measures]
            of_measures.axvline(0, color=FAINT, linewidth=0.6)
            of_measures.plot(
                points["estimate"], points["measure"].map(measures.index), "o", color=BLUE, alpha=0.5, mew=0
            )
            of_measures.plot(rows["estimate"], places, "|", color=INK, markersize=9, mew=1.5)
            of_measures.plot(rows["with_others"], places, "x", color=QUIET)
            of_measures.set_yticks(places, map(MEASURES.label, measures))
            of_measures.set(
                xlabel=f"Rank correlation with {words}", xlim=(-1.05, 1.05), ylim=(len(measures) - 0.5, -0.5)
            )
            cited = [cite_p(records[name, measure], MEASURES, adjusted=True) for measure in measures]
            of_measures.secondary_yaxis("right").set_yticks(places, cited, fontsize=7)
        else:
            not_available(of_measures, f"no measure varies with {words}")
        if not beside:
            continue
        (of_states,) = beside
        if (means := states[states["covariate"] == name]).empty:
            not_available(of_states, str(results.why_not("states")))
            continue
        of_states.errorbar(means["state"], means["mean"], means["sem"], fmt="o", color=BLUE)
        title = f"States explain {records[name, 'state'].estimate:.0%}\nwithin subjects"
        of_states.set(
            xlabel=MEASURES.label("state"),
            ylabel=BY_NAME.label(name),
            xticks=means["state"],
            title=title if records[name, "state"].n else "",
        )
    return figure
