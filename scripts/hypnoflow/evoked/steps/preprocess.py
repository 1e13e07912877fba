"""Step: one ingested recording to clean trials."""

from pathlib import Path

from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.threads import on_threads
from hypnoflow.evoked.measures.preprocessing import prepare_trials
from hypnoflow.evoked.plan.selection import Selection, naming_part, read_stimuli, with_sites
from hypnoflow.evoked.plan.settings import PreprocessSettings
from hypnoflow.evoked.plan.trials import plan_trials
from hypnoflow.io.ingested import load_signal


def run(
    *,
    ingested: Path,
    folder: Path,
    selection: Selection,
    settings: PreprocessSettings,
    chosen: frozenset[str],
    events: Path | None = None,
    threads: int = 1,
) -> None:
    signal = load_signal(ingested)
    adapter = Adapter("evoked", chosen, Notes(signal.notices))
    with adapter.notes.saved_in(folder), naming_part(selection.part), on_threads(threads) as scatter:
        table = read_stimuli(events, settings, adapter, selection.part)
        plan = plan_trials(signal, table, with_sites(selection, events, settings), settings, adapter)
        prepare_trials(signal, plan, selection, adapter, scatter).save(folder)
