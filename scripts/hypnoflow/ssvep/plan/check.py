"""The check of `ssvep`, from the recordings' headers, events and LEDs."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from hypnoflow.core.errors import InputError, listing
from hypnoflow.io.events import Event, label_counts
from hypnoflow.io.labels import channel_keys
from hypnoflow.io.video import read_frames
from hypnoflow.ssvep.plan.blocks import SheetRow, events_of, good_channels, marked_bad, plan_block
from hypnoflow.ssvep.plan.settings import SsvepSettings
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.checking import Checker
from hypnoflow.study.contrasts import levels_of


def check(request: CheckRequest) -> Iterator[Finding]:
    """Yield what a run would refuse, exclude or adapt."""
    settings: SsvepSettings = request.settings
    checker = Checker("ssvep", request)
    events: list[Event] | None = None
    channels: dict[str, None] = {}
    places: dict[str, int] = {}  # subtracted neighbours are known by their place alone
    for row in request.recordings:
        with checker.recording(row) as adapter:
            row.number(settings.dose_column)
            signal, cells = (
                checker.open_signal(row, adapter),
                SheetRow(row.start_s, row.stop_s, row.bads, row.events),
            )
            own, span_s = events_of(signal, cells, settings, adapter)
            own = [event for event in own if span_s[0] <= event.onset_s < span_s[1]]
            events = (events or []) + own
            checker.describe_signal(row, signal, own)
            sites = (plan := plan_block(signal, cells, settings, adapter)).sites
            live = checker.live_channels(row, signal, sites, adapter)
            checker.describe_signal(row, signal, own, live)
            n_stretches = sum(map(len, (*plan.trials.values(), plan.spontaneous_s, plan.cycles_s)))
            checker.note_trials(row, n_stretches * (settings.trial[1] - settings.trial[0]) * plan.sfreq_hz)
            channels |= dict.fromkeys(map(str, range(1, len(sites))) if settings.reference else sites)
            is_moved = (
                places.setdefault(key, place) != place for place, key in enumerate(channel_keys(sites))
            )
            if settings.reference and any(is_moved):
                raise InputError(
                    "its channels are in another order than an earlier file's; list them in ssvep.sites"
                )
            if settings.reference and "reference" not in request.chosen:
                adapter.notes.notice(
                    "neighbouring channels are subtracted, as along a probe; see ssvep.reference"
                )
            if video := row.files.get("video"):
                list(read_frames(video, np.zeros(1)))
            dead = {site: "dead" for site in sites if site not in live}
            good_channels(sites, dead | marked_bad(signal, sites, cells), settings)
    if events is None:
        return checker.findings()
    _check_names(request, events, list(channels), checker)
    return checker.findings(f"channels: {listing(channels)}", f"events: {label_counts(events)}")


def _check_names(request: CheckRequest, events: list[Event], channels: list[str], checker: Checker) -> None:
    """Refuse the stimuli that no recording has, and the names that the user set and that match nothing."""
    settings: SsvepSettings = request.settings
    labels, has = {event.label for event in events}, f"they have: {label_counts(events)}"
    if not settings.stimuli:
        checker.refuse("stimuli", f"is needed, to say which event shows which tag; {has}")
    if absent := [label for label in settings.stimulus_of if label not in labels]:
        checker.refuse("stimuli", f"no recording has the stimulus '{listing(absent)}'; {has}")
    if settings.stimuli:
        named = {"dose_stimulus": settings.dose_stimulus, "figures.stimulus": settings.figures.stimulus}
        for key, name in named.items():
            checker.require_known(key, [name], list(settings.stimuli), "stimulus")
    slow_label = settings.slow_flicker and settings.slow_flicker.label
    for key, label in (("slow_flicker.label", slow_label), ("video.puff_label", settings.video.puff_label)):
        if key in request.chosen and label not in labels:
            checker.refuse(key, f"no recording has the event '{label}'; {has}")
    if channels:
        checker.require_channels("regions", chain(*settings.regions.values()), channels)
        checker.require_channels("figures.channel", [settings.figures.channel], channels)
    subjects, conditions = (levels_of(column, request.recordings) for column in ("subject", "condition"))
    checker.require_known("figures.subject", [settings.figures.subject], subjects, "subject")
    if conditions:
        checker.require_known("drug", [settings.drug], conditions, "condition")
        checker.require_known("recovery", [settings.recovery], conditions, "condition")
