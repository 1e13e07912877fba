"""The check of `states`, from the recordings' headers and events."""

from collections.abc import Iterator

from hypnoflow.core.errors import listing
from hypnoflow.io.events import Event, label_counts
from hypnoflow.io.signal import find_channel
from hypnoflow.states.plan.settings import StatesSettings
from hypnoflow.states.plan.windows import SheetRow, dose_changes, ecg_of, events_of, plan_windows
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.checking import Checker
from hypnoflow.study.sheet import Recording


def check(request: CheckRequest) -> Iterator[Finding]:
    """Yield what a run would refuse, exclude or adapt."""
    settings: StatesSettings = request.settings
    checker = Checker("states", request)
    events: list[Event] = []
    channels: dict[str, None] = {}
    doses: set[float] = set()
    first_of_span: dict[object, Recording] = {}
    for row in request.recordings:
        first = first_of_span.setdefault((row.subject, row.path, row.start_s, row.stop_s), row)
        if first is not row:
            yield Finding(
                "refusal", f"{row.place}: states would count {first.place} twice; give each a start and stop"
            )
        with checker.recording(row) as adapter:
            cells = SheetRow(row.start_s, row.stop_s, row.bads, row.events, row.number(settings.dose_column))
            signal = checker.open_signal(row, adapter)
            channels |= dict.fromkeys(signal.channels)
            events += (own := events_of(signal, cells, [settings.awake_event], adapter.notes.notices))
            checker.describe_signal(row, signal, own)
            doses |= {dose for _, dose in dose_changes(own, cells, settings)}
            if (
                settings.respiration
                and (ecg := ecg_of(signal, settings))
                and set(signal.brain_channels) <= {ecg}
            ):
                checker.describe_signal(row, signal, own, [ecg])
                adapter.notes.notice("it has no brain channel, so it gives a rate of breathing and no states")
                continue
            checker.describe_signal(row, signal, own, plan_windows(signal, cells, settings, adapter).channels)
    facts = []
    if channels:
        _check_names(request, list(channels), events, bool(doses), checker)
        listed_doses = listing(f"{dose:g}" for dose in sorted(doses))
        facts = [f"channels: {listing(channels)}", f"events: {label_counts(events)}; doses: {listed_doses}"]
    yield from checker.findings(*facts)


def _check_names(
    request: CheckRequest, channels: list[str], events: list[Event], has_doses: bool, checker: Checker
) -> None:
    """Refuse the names that the user set and that would match nothing."""
    settings: StatesSettings = request.settings
    checker.require_known("channels", settings.channels or (), channels, "channel")
    checker.require_known("ecg", [settings.ecg], channels, "channel")
    if settings.walk:
        checker.require_known(
            "walk.channel", [settings.walk.channel], settings.channels or channels, "channel"
        )
    awake, has = settings.awake_event, label_counts(events)
    if "awake_event" in request.chosen and not find_channel(awake, {event.label for event in events}):
        checker.refuse("awake_event", f"no recording has the event '{awake}'; they have: {has}")
    for key in ("dose_event", "dose_column"):
        if key in request.chosen and not has_doses:
            checker.refuse(key, f"no recording has a dose by '{getattr(settings, key)}'")
