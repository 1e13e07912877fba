"""A recording's events, with the stages of `states.hypnogram` among them."""

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes, span
from hypnoflow.io.events import Event, same_value
from hypnoflow.io.hypnograms import read_hypnogram
from hypnoflow.io.signal import Signal
from hypnoflow.io.stages import is_stage
from hypnoflow.states.plan.covariate_settings import HYPNOGRAM
from hypnoflow.states.plan.covariates import timing_of
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.plan.windows import SheetRow, events_of, span_of

# A wrong unit of time, or length of an epoch, shows as stages that end long before or after their recording.
_LEAST_COVERED, _MOST_BEYOND = 0.8, 1.25


def events_and_stages(
    signal: Signal, row: SheetRow, settings: SpectrogramSettings, notes: Notes
) -> list[Event]:
    """Return the row's events in order. The hypnogram's stages replace any that are among them."""
    events = events_of(signal, row, settings.event_labels, notes.notices)
    if (hypnogram := settings.hypnogram) is None:
        return events
    try:
        if (file := row.covariate_files.get(HYPNOGRAM)) is None:
            raise UnavailableError("the sheet's cell that names its table is empty")
        stages = read_hypnogram(
            file,
            timing_of(signal, row, hypnogram.elapsed, notes),
            row.identity,
            column=hypnogram.column,
            time_column=hypnogram.time_column,
            epoch_s=hypnogram.epoch,
        )
        if not stages:
            raise UnavailableError(f"{file.name} has no stages")
    except UnavailableError as reason:
        notes.notice(f"states.hypnogram is n/a: {reason}")
        return events
    _note_extent(stages, span_of(signal, row), row, notes)
    labels = {same_value(stage.label) for stage in stages}
    others = [one for one in events if not is_stage(one.label) and same_value(one.label) not in labels]
    return sorted([*stages, *others])


def _note_extent(stages: list[Event], span_s: tuple[float, float], row: SheetRow, notes: Notes) -> None:
    (start_s, stop_s), first_s, last = span_s, stages[0].onset_s, stages[-1]
    end_s = last.onset_s + last.duration_s
    is_short = min(end_s, stop_s) - max(first_s, start_s) < _LEAST_COVERED * (stop_s - start_s)
    if is_short or (row.stop_s is None and last.onset_s > _MOST_BEYOND * stop_s):
        open_end = "" if last.duration_s else "; its last stage holds to the end"
        notes.notice(
            f"states.hypnogram runs from {span((first_s, end_s), 's')}, "
            f"and the recording from {span(span_s, 's')}{open_end}"
        )
