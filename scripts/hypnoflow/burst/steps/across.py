"""Step: the cohorts side by side."""

from pathlib import Path

from hypnoflow.burst.figures.catalogue import ACROSS
from hypnoflow.burst.figures.results import Cohort
from hypnoflow.plot.gallery import save_figures


def run(*, cohorts: list[Cohort], folder: Path) -> None:
    """If only some cohorts are simulated, their rows say so."""
    save_figures(folder, ACROSS, cohorts, simulated=all(one.simulated for one in cohorts))
