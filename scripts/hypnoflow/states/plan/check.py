"""What can be told about a dataset from its headers and events."""

from collections.abc import Iterator
from functools import lru_cache, partial

from hypnoflow.core.errors import ExcludedError, InputError, listing, suggestion
from hypnoflow.core.notes import Adapter
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import Event, label_counts
from hypnoflow.io.signal import find_channel
from hypnoflow.states.plan.settings import StatesSettings
from hypnoflow.states.plan.windows import SheetRow, dose_changes, events_of, plan_windows
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.sheet import Recording


def check(request: CheckRequest) -> Iterator[Finding]:
    settings: StatesSettings = request.settings
    opened = lru_cache(1)(partial(open_signal, settings=request.read))
    events: list[Event] = []
    channels: dict[str, None] = {}
    doses: set[float] = set()
    of_rows = []
    first_of_span: dict[object, Recording] = {}
    for row in request.recordings:
        first = first_of_span.setdefault((row.subject, row.path, row.start_s, row.stop_s), row)
        if first is not row:
            yield Finding(
                "refusal", f"{row.place}: states would count {first.place} twice; give each a start and stop"
            )
        adapter = Adapter("states", request.chosen)
        try:
            cells = SheetRow(row.start_s, row.stop_s, row.bads, row.events, row.number(settings.dose_column))
            signal = opened(row.path)
            channels |= dict.fromkeys(signal.channels)
            events += (own := events_of(signal, cells))
            doses |= {dose for _, dose in dose_changes(own, cells, settings)}
            plan_windows(signal, cells, settings, adapter)
            of_rows += [
                Finding("notice", text)
                for text in signal.notices + adapter.notes.notices
                if "read.unit" not in text
            ]
        except InputError as error:
            yield Finding.of_error(error, row.path)
        except ExcludedError as reason:
            of_rows.append(Finding("exclusion", f"{row.path}: {reason}"))
    if channels:
        yield Finding("fact", f"channels: {listing(channels)}")
        yield Finding(
            "fact", f"events: {label_counts(events)}; doses: {listing(f'{dose:g}' for dose in sorted(doses))}"
        )
        problems = _problems(request, list(channels), events, bool(doses))
        yield from [Finding("refusal", f"{request.where}.{one}") for one in problems] or of_rows


def _problems(
    request: CheckRequest, channels: list[str], events: list[Event], has_doses: bool
) -> Iterator[str]:
    """Names that the user set and that would match nothing."""
    settings: StatesSettings = request.settings
    named = {
        "channels": settings.channels or (),
        "ecg": [settings.ecg],
        "walk.channel": [settings.walk.channel if settings.walk else None],
    }
    for key, names in named.items():
        known = list(settings.channels or channels) if key == "walk.channel" else channels
        for name in names if key in request.chosen else ():
            if name and not find_channel(name, known):
                yield f"{key}: no recording has the channel '{name}'; {suggestion(name, known)}"
    if "awake_event" in request.chosen and not find_channel(
        settings.awake_event, {event.label for event in events}
    ):
        has = label_counts(events)
        yield f"awake_event: no recording has the event '{settings.awake_event}'; they have: {has}"
    for key in ("dose_event", "dose_column"):
        if key in request.chosen and not has_doses:
            yield f"{key}: no recording has a dose by '{getattr(settings, key)}'"
