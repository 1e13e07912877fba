"""What can be told about a dataset from its headers, events and LEDs."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

import numpy as np

from hypnoflow.core.errors import ExcludedError, InputError, listing, suggestion
from hypnoflow.core.notes import Adapter
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import Event, label_counts
from hypnoflow.io.signal import find_channel
from hypnoflow.io.text import same_name
from hypnoflow.io.video import read_frames
from hypnoflow.ssvep.plan.blocks import SheetRow, events_of, plan_block
from hypnoflow.ssvep.plan.settings import SsvepSettings
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.contrasts import levels_of


def check(request: CheckRequest) -> Iterator[Finding]:
    settings: SsvepSettings = request.settings
    opened = lru_cache(1)(partial(open_signal, settings=request.read))
    events: list[Event] = []
    channels: dict[str, None] = {}
    of_rows: list[Finding] = []
    places: dict[str, int] = {}  # subtracted neighbours are known by their place alone
    for row in request.recordings:
        cells, adapter = (
            SheetRow(row.start_s, row.stop_s, row.bads, row.events),
            Adapter("ssvep", request.chosen),
        )
        try:
            signal = opened(row.path)
            own, span_s = events_of(signal, cells, settings, adapter)
            events += [event for event in own if span_s[0] <= event.onset_s < span_s[1]]
            sites = plan_block(signal, cells, settings, adapter).sites
            channels |= dict.fromkeys(map(str, range(1, len(sites))) if settings.reference else sites)
            if settings.reference and any(
                places.setdefault(same_name(site), place) != place for place, site in enumerate(sites)
            ):
                raise InputError(
                    "its channels are in another order than an earlier file's; list them in ssvep.sites"
                )
            if settings.reference and "reference" not in request.chosen:
                adapter.notes.notice(
                    "neighbouring channels are subtracted, as along a probe; see ssvep.reference"
                )
            if video := row.files.get("video"):
                list(read_frames(video, np.zeros(1)))
            of_rows += [Finding("notice", text) for text in signal.notices + adapter.notes.notices]
        except InputError as error:
            yield Finding.of_error(error, row.path)
        except ExcludedError as reason:
            of_rows.append(Finding("exclusion", f"{row.path}: {reason}"))
    if not of_rows and not channels:
        return
    yield Finding("fact", f"channels: {listing(channels)}")
    yield Finding("fact", f"events: {label_counts(events)}")
    problems = _problems(request, events, list(channels))
    yield from [Finding("refusal", f"{request.where}.{one}") for one in problems] or of_rows


def _problems(request: CheckRequest, events: list[Event], channels: list[str]) -> Iterator[str]:
    """Names that would match nothing. Only the stimuli count where the user did not set them."""
    settings: SsvepSettings = request.settings
    labels, has = {event.label for event in events}, f"they have: {label_counts(events)}"
    if not settings.stimuli:
        yield f"stimuli: is needed, to say which event shows which tag; {has}"
    if absent := [label for label in settings.stimuli if label not in labels]:
        yield f"stimuli: no recording has the stimulus '{listing(absent)}'; {has}"
    video, slow = settings.video, settings.slow_flicker
    for key, label in {
        "slow_flicker.label": slow and slow.label,
        "video.puff_label": video.puff_label,
    }.items():
        if key in request.chosen and label not in labels:
            yield f"{key}: no recording has the event '{label}'; {has}"
    conditions = levels_of("condition", request.recordings)
    named: dict[str, tuple[Sequence[str | None], list[str], str]] = {
        "regions": ([name for names in settings.regions.values() for name in names], channels, "channel"),
        "figures.channel": ([settings.figures.channel], channels, "channel"),
        "figures.subject": ([settings.figures.subject], levels_of("subject", request.recordings), "subject"),
        **{key: ([getattr(settings, key)], conditions, "condition") for key in ("drug", "recovery")},
    }
    for key, (names, known, kind) in named.items():
        for name in names if key in request.chosen and known else ():
            if name and not find_channel(name, known):
                yield f"{key}: no recording has the {kind} '{name}'; {suggestion(name, known)}"
    for row in request.recordings:
        row.number(settings.dose_column)
