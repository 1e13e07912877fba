"""Step: one block to its power, coherence, terms, model predictions and movement."""

from pathlib import Path

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.seeds import generator
from hypnoflow.core.threads import on_threads
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.json_files import write_json
from hypnoflow.ssvep.measures.files import ARRAYS_FILE, TERMS_FILE, VALUES_FILE
from hypnoflow.ssvep.measures.preprocessing import enter_surplus, prepare_block, with_fewer_trials
from hypnoflow.ssvep.measures.responses import BlockMeasurer
from hypnoflow.ssvep.measures.terms import channel_places, term_rows
from hypnoflow.ssvep.plan.blocks import SheetRow, plan_block
from hypnoflow.ssvep.plan.settings import FeatureSettings


def run(
    *,
    ingested: Path,
    row: SheetRow,
    settings: FeatureSettings,
    chosen: frozenset[str],
    simulated: bool,
    folder: Path,
    seed: int = 0,
    recording: str = "",
    threads: int = 1,
) -> None:
    signal = load_signal(ingested)
    notes = Notes(signal.notices)
    adapter = Adapter("ssvep", chosen, notes)
    with notes.saved_in(folder), on_threads(threads) as scatter:
        plan = plan_block(signal, row, settings, adapter)
        block = prepare_block(signal, plan, row, settings, notes, scatter)
        if settings.max_trials:
            rng = generator(seed, "ssvep", recording, "trials")
            whole, block = block, with_fewer_trials(block, settings.max_trials, rng)
            enter_surplus(signal, plan, whole, block, notes)
        measurer = BlockMeasurer(block, plan.top_hz, settings, adapter, plan.passband_hz, scatter)
        with notes.attempt("spontaneous activity"):
            measurer.spontaneous()
        measurer.responses()
        measurer.controls(generator(seed, "ssvep", recording))
        found = measurer.found
        with notes.attempt("movement"):
            if row.video is None:
                raise UnavailableError("the sheet names no video")
            from hypnoflow.ssvep.measures.video import measure_movement  # its library is slow to import

            movement = measure_movement(row.video, plan, settings.video)
            found.of_block["frame_difference"], found.arrays["frames"] = movement
        write_json(folder / VALUES_FILE, [found.of_block, found.power, found.coherence, found.controls])
        if settings.terms:
            rows = list(term_rows(block, plan, settings, settings.terms, notes, scatter))
            places = {} if settings.reference else channel_places(signal, block.channels)
            write_json(folder / TERMS_FILE, [rows, places])
        np.savez(folder / ARRAYS_FILE, allow_pickle=False, simulated=simulated, **found.arrays)
