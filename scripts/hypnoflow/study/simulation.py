"""The step that writes one part of a simulated dataset, for every analysis."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hypnoflow.io.json_files import write_json
from hypnoflow.study.analysis import Simulation


@dataclass(frozen=True)
class SimulatedPart:
    """What one job simulates: usually a subject, and sometimes a whole cohort."""

    name: str
    size: str
    has_effect: bool
    options: dict[str, Any]
    seed: int


def simulation_step(
    write: Callable[[Path, SimulatedPart], Any], truth_file: str = "truth.json"
) -> Callable[..., None]:
    """Return a step's `run`. `write` puts raw files into a folder, and returns the truth that it planted."""

    def run(*, folder: Path, part: str, simulation: Simulation, options: dict[str, Any], seed: int) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        wanted = SimulatedPart(part, simulation.size, simulation.effect == "paper", options, seed)
        write_json(folder / truth_file, write(folder, wanted))

    return run
