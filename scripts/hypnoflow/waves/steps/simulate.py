"""Step: a simulated cohort's raw files, with the truth that was planted in them."""

import json
from pathlib import Path
from typing import Any

from hypnoflow.study.analysis import Simulation
from hypnoflow.waves.simulate.cohort import SIZES
from hypnoflow.waves.simulate.humans import write_humans
from hypnoflow.waves.simulate.monkeys import write_monkeys


def run(*, folder: Path, part: str, simulation: Simulation, options: dict[str, Any], seed: int) -> None:
    write = write_monkeys if options["cohort"] == "ecog" else write_humans
    truth = write(folder, SIZES[simulation.size], simulation.effect == "paper", seed)
    (folder / "truth.json").write_text(json.dumps(truth), encoding="utf-8")
