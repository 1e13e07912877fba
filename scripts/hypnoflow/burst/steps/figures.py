"""Step: one cohort's tables and maps to figures."""

from pathlib import Path

from hypnoflow.burst.figures.catalogue import OF_COHORT, of_runs
from hypnoflow.burst.figures.results import Cohort
from hypnoflow.plot.gallery import save_figures


def run(*, shown: Cohort, folder: Path) -> None:
    save_figures(folder, [*OF_COHORT, *of_runs(shown)], shown, simulated=shown.simulated)
