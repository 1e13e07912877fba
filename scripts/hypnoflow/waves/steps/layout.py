"""Step: the positions that the runs of one fit share, and their smoothing, built once."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import sparse

from hypnoflow.core.notes import Adapter
from hypnoflow.waves.measures.signals import open_source
from hypnoflow.waves.plan.backdrop import read_backdrop
from hypnoflow.waves.plan.layout import SMOOTHING_FILE, build_layout, smoothing_weights
from hypnoflow.waves.plan.settings import LayoutSettings
from hypnoflow.waves.plan.sources import Source


def run(
    *,
    first: Source,
    subject: str | None,
    settings: LayoutSettings,
    chosen: frozenset[str],
    folder: Path,
    raw: Path | None = None,
) -> None:
    """`raw` is the first run as the sheet names it, beside which a picture of its electrodes may lie."""
    folder.mkdir()
    adapter, varies = Adapter("waves", chosen), None
    if first.is_power:
        from hypnoflow.io.ingested import load_signal  # MNE would cost BOLD a second
        from hypnoflow.waves.measures.power import electrodes_of

        positions = electrodes_of(load_signal(first.path), first.path)
    else:
        series = open_source(first, settings.mask, settings.parcellate)
        positions = series.positions
        if positions.kind == "hemispheres":
            varies = np.ptp(series.load(), axis=1) > 0
    layout = build_layout(positions, varies, subject, settings, adapter)
    if raw and first.is_power and (found := read_backdrop(raw, positions.names[layout.cortex])):
        layout = replace(layout, backdrop=found[0], backdrop_px=found[1])
    layout.save(folder)
    if (weights := smoothing_weights(layout, settings)) is not None:
        sparse.save_npz(folder / SMOOTHING_FILE, weights, compressed=False)
    adapter.notes.save(folder)
