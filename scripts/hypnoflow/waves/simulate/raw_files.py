"""A simulated cohort of people or of monkeys."""

from pathlib import Path
from typing import Any

from hypnoflow.study.simulation import SimulatedPart
from hypnoflow.waves.simulate.cohort import SIZES
from hypnoflow.waves.simulate.humans import write_humans
from hypnoflow.waves.simulate.monkeys import write_monkeys


def write_cohort(folder: Path, part: SimulatedPart) -> dict[str, Any]:
    """Write the raw files into the folder, and return the truth that was planted in them."""
    write = write_monkeys if part.options["cohort"] == "ecog" else write_humans
    return write(folder, SIZES[part.size], part.has_effect, part.seed)
