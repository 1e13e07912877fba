"""What can be told about a dataset from its headers alone."""

from collections.abc import Iterator
from pathlib import Path

from hypnoflow.core.errors import ExcludedError, InputError, UnreadableFileError, listing, suggestion
from hypnoflow.core.notes import Adapter
from hypnoflow.evoked.plan.intensity_series import series_ids
from hypnoflow.evoked.plan.settings import EvokedSettings, FeatureSettings
from hypnoflow.evoked.plan.trials import Selection, plan_trials
from hypnoflow.evoked.plan.windows import fit_features
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import Event, label_counts, read_events
from hypnoflow.io.signal import Signal, find_channel
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.sheet import Recording


def check(request: CheckRequest) -> Iterator[Finding]:
    settings: EvokedSettings = request.settings
    series = series_ids(request.recordings, settings.intensity_column)
    by_file: dict[Path, list[Recording]] = {}
    for row in request.recordings:
        by_file.setdefault(row.path, []).append(row)

    events: list[Event] = []
    channels: dict[str, None] = {}
    forms: dict[str, None] = {}
    of_rows: list[Finding] = []
    needs_events = False
    for path, rows in by_file.items():
        try:
            signal = open_signal(path, request.read)
            tables = [read_events(row.events) if row.events else None for row in rows]
        except InputError as error:
            yield Finding("unreadable" if isinstance(error, UnreadableFileError) else "refusal", str(error))
            continue
        needs_events |= signal.kind != "average"
        channels |= dict.fromkeys(signal.channels)
        forms[f"{signal.kind}, {len(signal.brain_channels)} EEG channels at {signal.sfreq_hz:g} Hz"] = None
        events += {event for table in tables for event in signal.events_with(table)}
        for row, table in zip(rows, tables, strict=True):
            of_rows += _check_row(row, signal, table, row.id in series, request)
    if not forms:
        return
    yield Finding("fact", f"files: {'; '.join(forms)}")
    yield Finding("fact", f"events: {label_counts(events)}")
    problems = [
        *(_event_problems(events, settings) if needs_events else []),
        *_name_problems(list(channels), request),
    ]
    # A wrong label or name would only be told again for every row.
    yield from [Finding("refusal", f"{request.where}.{problem}") for problem in problems] or of_rows


def selection_of(row: Recording, in_series: bool) -> Selection:
    return Selection(row.bads, row.start_s, row.stop_s, in_series)


def _check_row(
    row: Recording, signal: Signal, table: list[Event] | None, in_series: bool, request: CheckRequest
) -> list[Finding]:
    adapter = Adapter("evoked", request.chosen)
    try:
        plan = plan_trials(signal, table, selection_of(row, in_series), request.settings, adapter)
        fit_features(
            FeatureSettings.model_validate(
                request.settings.model_dump(include=set(FeatureSettings.model_fields))
            ),
            plan.limits,
            adapter,
            is_average=signal.kind == "average",
            has_whisker=plan.settings.whisker_channel is not None,
        )
    except InputError as error:
        return [Finding("refusal", f"{row.path}: {error}")]
    except ExcludedError as reason:
        return [Finding("exclusion", f"{row.path}: {reason}")]
    return [Finding("notice", text) for text in signal.notices + adapter.notes.notices]


def _event_problems(events: list[Event], settings: EvokedSettings) -> Iterator[str]:
    labels = {event.label for event in events if not event.is_bad}
    if not labels:
        yield "event: no recording has any events; name a table in the sheet, or set read.marker_column"
    elif settings.event is None and len(labels) > 1:
        yield f"event: is needed to tell the stimulus among: {label_counts(events)}"
    elif absent := [label for label in settings.event or () if label not in labels]:
        yield f"event: no recording has the event '{listing(absent)}'; they have: {label_counts(events)}"


def _name_problems(channels: list[str], request: CheckRequest) -> Iterator[str]:
    """Names that the user set and that would match nothing."""
    settings: EvokedSettings = request.settings
    named = {
        "whisker_channel": [settings.whisker_channel],
        "spectrum.pair": settings.spectrum.pair or (),
        "figures.channel": [settings.figures.channel],
        "positions": settings.positions,
        "regions": [name for names in settings.regions.values() for name in names],
    }
    for key, names in named.items():
        absent = [
            name for name in names if name and key in request.chosen and not find_channel(name, channels)
        ]
        if absent:
            yield f"{key}: no recording has the channel '{absent[0]}'; {suggestion(absent[0], channels)}"
    subjects = list(dict.fromkeys(row.subject for row in request.recordings))
    if settings.figures.subject not in (None, *subjects):
        subject = str(settings.figures.subject)
        yield f"figures.subject: the sheet has no subject '{subject}'; {suggestion(subject, subjects)}"
    columns = request.recordings[0].labels
    if "intensity_column" in request.chosen and settings.intensity_column not in (None, *columns):
        column = str(settings.intensity_column)
        yield f"intensity_column: the sheet has no column '{column}'; {suggestion(column, columns)}"
