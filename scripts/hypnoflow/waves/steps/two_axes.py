"""Step: the paper's simulation of two axes, on a small hemisphere of its own."""

from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.seeds import generator
from hypnoflow.io.tables import write_table
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.plan.settings import DemonstrationSettings
from hypnoflow.waves.simulate.cortex import hemisphere
from hypnoflow.waves.two_axes import AXES, simulate_two_axes

_N_VERTICES = 800


def run(*, settings: DemonstrationSettings, seed: int, two_axes: Path, arrays: Path) -> None:
    rows, saved = [], {}
    if options := settings.two_axes:
        mesh = hemisphere(_N_VERTICES, -1)
        found = simulate_two_axes(
            mesh.vertices_mm, options.n_sessions, options.snr, generator(seed, "waves", "two axes")
        )
        saved = found._asdict() | vars(mesh)
        for method in ("delay_profiles", "gradients"):
            for index, component in enumerate(saved[method]):
                rows += [
                    (method, index + 1, axis, abs(correlation(component, planted)))
                    for axis, planted in zip(AXES, found.planted, strict=True)
                ]
    write_table(pd.DataFrame(rows, columns=["method", "component", "axis", "r"]), two_axes, simulated=True)
    np.savez(arrays, allow_pickle=False, **saved)
