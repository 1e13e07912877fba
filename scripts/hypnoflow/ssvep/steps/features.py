"""Step: one block to its power, coherence, model predictions and movement."""

import json
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import ExcludedError, UnavailableError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.io.ingested import load_signal
from hypnoflow.ssvep.measures.preprocessing import cut_block
from hypnoflow.ssvep.measures.responses import BlockMeasurer
from hypnoflow.ssvep.measures.video import movement
from hypnoflow.ssvep.plan.blocks import SheetRow, plan_block
from hypnoflow.ssvep.plan.columns import ARRAYS_FILE, VALUES_FILE
from hypnoflow.ssvep.plan.settings import FeatureSettings


def run(
    *,
    ingested: Path,
    row: SheetRow,
    settings: FeatureSettings,
    chosen: frozenset[str],
    simulated: bool,
    folder: Path,
) -> None:
    folder.mkdir()
    signal = load_signal(ingested)
    notes = Notes(signal.notices)
    adapter = Adapter("ssvep", chosen, notes)
    try:
        plan = plan_block(signal, row, settings, adapter)
        measurer = BlockMeasurer(
            cut_block(signal, plan, row, settings, notes), plan.top_hz, settings, adapter
        )
        with notes.attempt("spontaneous activity"):
            measurer.spontaneous()
        measurer.responses()
        found = measurer.found
        with notes.attempt("movement"):
            if row.video is None:
                raise UnavailableError("the sheet names no video")
            found.of_block["frame_difference"], found.arrays["frames"] = movement(
                row.video, plan, settings.video
            )
        text = json.dumps([found.of_block, found.power, found.coherence], default=lambda value: value.item())
        (folder / VALUES_FILE).write_text(text, encoding="utf-8")
        np.savez(folder / ARRAYS_FILE, allow_pickle=False, simulated=simulated, **found.arrays)
    except ExcludedError as reason:
        notes.exclusion = str(reason)
    notes.save(folder)
