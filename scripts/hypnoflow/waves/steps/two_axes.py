"""Step: the paper's simulation of two axes, on a small hemisphere of its own."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.seeds import generator
from hypnoflow.io.tables import write_table
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.plan.settings import DemonstrationSettings
from hypnoflow.waves.simulate.cortex import hemisphere
from hypnoflow.waves.two_axes import AXES, TwoAxes, simulate_at_snrs

_N_VERTICES = 800


def run(*, settings: DemonstrationSettings, seed: int, two_axes: Path, arrays: Path) -> None:
    rows, saved = [], {}
    if options := settings.two_axes:
        mesh = hemisphere(_N_VERTICES, -1)
        snrs = list(dict.fromkeys([options.snr, *options.further_snrs]))
        rng = generator(seed, "waves", "two axes")
        found = simulate_at_snrs(mesh.vertices_mm, options.n_sessions, snrs, rng)
        # Two rows for each SNR.
        saved = {name: np.vstack([getattr(one, name) for one in found]) for name in TwoAxes._fields} | vars(
            mesh
        )
        for (snr, one), method in product(zip(snrs, found, strict=True), ("delay_profiles", "gradients")):
            for index, component in enumerate(getattr(one, method)):
                rows += [
                    (method, index + 1, axis, abs(correlation(component, planted)), snr)
                    for axis, planted in zip(AXES, one.planted, strict=True)
                ]
    write_table(
        pd.DataFrame(rows, columns=["method", "component", "axis", "r", "snr"]), two_axes, simulated=True
    )
    np.savez(arrays, allow_pickle=False, **saved)
