"""The principal profile within the senses."""

from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.panels import flow, level_ticks
from hypnoflow.plot.style import BLUE
from hypnoflow.waves.figures.results import TITLE_SIZE, Results
from hypnoflow.waves.plan.measures import MEASURES


def hierarchies(results: Results) -> Figure:
    """Draw the delay in each sense's regions, from the primary to the association areas."""
    table = results.table("hierarchies")
    tests = {test["about"]: test for test in results.tests("map_tests") if test["question"] == "hierarchy"}
    if table.empty:
        reasons = (test.reason for test in tests.values())
        raise UnavailableError(next(reasons, "the config names no waves.hierarchies"))
    senses = table.groupby("sense", sort=False)
    figure, axes = flow(len(senses), 3, (3, 2.6))
    for panel, (sense, rows) in zip(axes, senses, strict=True):
        regions, title = list(rows["region"].unique()), spaced(sense)
        panel.errorbar(
            rows["region"].map(regions.index), rows["delay_s"], rows["sd_s"].fillna(0), fmt="o", color=BLUE
        )
        level_ticks(panel, regions)
        if sense in tests:
            title += f"\n{cite(tests[sense], MEASURES, with_estimate=True)}"
            panel.set_xlabel("Primary to association")
        panel.set_title(title, fontsize=TITLE_SIZE)
        panel.set_ylabel(results.delay_label)
    return figure
