"""The check of `evoked`, from the recordings' headers and events."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path

from hypnoflow.core.errors import listing, suggestion
from hypnoflow.evoked.plan.intensity_series import series_ids
from hypnoflow.evoked.plan.parts import split_rows
from hypnoflow.evoked.plan.rows import other_than
from hypnoflow.evoked.plan.selection import (
    naming_part,
    read_stimuli,
    selection_of,
    stimulus_labels,
    with_sites,
)
from hypnoflow.evoked.plan.settings import EvokedSettings, FeatureSettings
from hypnoflow.evoked.plan.trials import plan_trials
from hypnoflow.evoked.plan.windows import adapt_windows
from hypnoflow.io.events import OF_OTHER_PART, Event, label_counts
from hypnoflow.study.analysis import CheckRequest, Finding, SplitRequest
from hypnoflow.study.checking import Checker
from hypnoflow.study.contrasts import levels_of


def check(request: CheckRequest) -> Iterator[Finding]:
    """Yield what a run would refuse, exclude or adapt."""
    settings: EvokedSettings = request.settings
    parts = split_rows(SplitRequest(request.recordings, settings, request.chosen, request.where))
    request = replace(request, recordings=parts)
    checker = Checker("evoked", request)
    series = series_ids(other_than(settings.trains, request.recordings), settings.intensity_column)
    events: set[tuple[Path, Event]] = set()
    channels: dict[str, None] = {}
    forms: dict[str, str] = {}
    for row in request.recordings:
        selection = selection_of(row, row.id in series, settings.conditions)
        with checker.recording(row) as adapter, naming_part(row.part):
            signal = checker.open_signal(row, adapter)
            table = read_stimuli(row.events, settings, adapter, selection.part)
            channels |= dict.fromkeys(signal.channels)
            forms[f"{signal.kind}, {len(signal.brain_channels)} EEG channels at {signal.sfreq_hz:g} Hz"] = (
                signal.kind
            )
            own = [one for one in signal.events_with(table, settings.stimuli) if one.label != OF_OTHER_PART]
            checker.describe_signal(row, signal, own)
            events |= {(row.path, event) for event in own}
            # An ambiguous stimulus is refused once, below, and not for every recording.
            if settings.stimuli or len(stimulus_labels(own)) < 2 or signal.kind == "average":
                selection = with_sites(selection, row.events, settings)
                plan = plan_trials(signal, table, selection, settings, adapter)
                checker.describe_signal(
                    row, signal, own, checker.live_channels(row, signal, plan.channels, adapter)
                )
                start_s, stop_s = plan.settings.epoch
                checker.note_trials(row, max(len(plan.stimuli), 1) * (stop_s - start_s) * plan.sfreq_hz)
                features = FeatureSettings(**settings.model_dump(include=set(FeatureSettings.model_fields)))
                has_whisker = plan.settings.whisker_channel is not None
                is_average = signal.kind == "average"
                adapt_windows(features, plan.limits, adapter, is_average=is_average, has_whisker=has_whisker)
                if settings.response_test and "response_test.window" in request.chosen:
                    window = settings.response_test.window
                    adapter.clip("response_test.window", window, plan.limits.epoch_s, "s", "the epoch")
    if not forms or (not events and checker.has_faults):
        return checker.findings()
    all_events = [event for _, event in sorted(events)]
    if set(forms.values()) != {"average"}:
        _check_stimulus(all_events, settings, checker)
    _check_names(list(channels), request, checker)
    return checker.findings(f"files: {'; '.join(forms)}", f"events: {label_counts(all_events)}")


def _check_stimulus(events: list[Event], settings: EvokedSettings, checker: Checker) -> None:
    labels, counts = stimulus_labels(events), label_counts(events)
    key = "conditions" if settings.conditions else "event"
    if not labels:
        checker.refuse(
            key, "no recording has any events; name a table in the sheet, or set read.marker_column"
        )
    elif not settings.stimuli and len(labels) > 1:
        checker.refuse("event", f"is needed to tell the stimulus among: {counts}")
    elif absent := [label for label in settings.stimuli if label not in labels]:
        checker.refuse(key, f"no recording has the event '{listing(absent)}'; they have: {counts}")


def _check_names(channels: list[str], request: CheckRequest, checker: Checker) -> None:
    """Refuse the names that the user set and that would match nothing."""
    settings: EvokedSettings = request.settings
    checker.require_channels("whisker_channel", [settings.whisker_channel], channels)
    checker.require_channels("spectrum.pair", settings.spectrum.pair or (), channels)
    checker.require_channels("figures.channel", [settings.figures.channel], channels)
    checker.require_channels("field.local", settings.field.local or (), channels)
    checker.require_channels("positions", settings.positions, channels)
    checker.require_channels("regions", chain(*settings.regions.values()), channels)
    subjects = levels_of("subject", request.recordings)
    if (subject := settings.figures.subject) and subject not in subjects:
        checker.refuse(
            "figures.subject", f"the sheet has no subject '{subject}'; {suggestion(subject, subjects)}"
        )
    for key, rows in (("trains", settings.trains), ("subgroup", settings.subgroup)):
        is_chosen = any(name.partition(".")[0] == key for name in request.chosen)
        if rows and is_chosen and (problem := rows.problem(request.recordings)):
            checker.refuse(key, problem)
    column, columns = settings.intensity_column, request.recordings[0].labels
    if "intensity_column" in request.chosen and column and column not in columns:
        checker.refuse(
            "intensity_column", f"the sheet has no column '{column}'; {suggestion(column, columns)}"
        )
