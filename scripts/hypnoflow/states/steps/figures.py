"""Step: the tables and maps to figures."""

from pathlib import Path

from hypnoflow.plot.gallery import save_figures
from hypnoflow.states.figures.catalogue import DRAWINGS
from hypnoflow.states.figures.results import Results


def run(*, shown: Results, folder: Path) -> None:
    save_figures(folder, DRAWINGS, shown, simulated=shown.simulated)
