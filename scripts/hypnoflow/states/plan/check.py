"""The check of `states`, from the recordings' headers and events."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from hypnoflow.core.errors import UnavailableError, listing, suggestion
from hypnoflow.core.notes import Adapter
from hypnoflow.io.events import Event, label_counts, same_value
from hypnoflow.io.labels import find_channel, match_channels
from hypnoflow.io.signal import Signal
from hypnoflow.io.timed_rows import CLOCK_START
from hypnoflow.states.plan.channels import lacking_channels, region_members
from hypnoflow.states.plan.condition_settings import marked, ranged
from hypnoflow.states.plan.conditions import window_conditions
from hypnoflow.states.plan.covariate_files import covariate_files
from hypnoflow.states.plan.covariates import covariate_channel, listed_means, timing_of
from hypnoflow.states.plan.depth import plan_depth
from hypnoflow.states.plan.hypnogram import events_and_stages
from hypnoflow.states.plan.measures import MEASURES, depth_columns
from hypnoflow.states.plan.settings import DepthSettings, StatesSettings
from hypnoflow.states.plan.windows import (
    SheetRow,
    WindowPlan,
    dose_changes,
    ecg_of,
    limit_windows,
    plan_windows,
    span_of,
)
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.checking import Checker
from hypnoflow.study.contrasts import levels_of
from hypnoflow.study.sheet import Recording


def check(request: CheckRequest) -> Iterator[Finding]:
    """Yield what a run would refuse, exclude or adapt."""
    settings: StatesSettings = request.settings
    checker = Checker("states", request)
    events: list[Event] = []
    channels: dict[str, None] = {}
    analysed: dict[str, list[str]] = {}
    doses: set[float] = set()
    lacking: list[dict[str, str]] = []
    n_windows, last_s = Counter[str](), 0.0
    first_of_span: dict[object, Recording] = {}
    for row in request.recordings:
        first = first_of_span.setdefault((row.subject, row.path, row.start_s, row.stop_s), row)
        if first is not row:
            yield Finding(
                "refusal", f"{row.place}: states would count {first.place} twice; give each a start and stop"
            )
        with checker.recording(row) as adapter:
            dose, files = row.number(settings.dose_column), covariate_files(row, settings)
            began = row.labels.get(CLOCK_START)
            cells = SheetRow(row.start_s, row.stop_s, row.bads, row.events, dose, files, row.identity, began)
            signal = checker.open_signal(row, adapter)
            channels |= dict.fromkeys(signal.channels)
            events += (own := events_and_stages(signal, cells, settings, adapter.notes))
            checker.describe_signal(row, signal, own)
            doses |= {dose for _, dose in dose_changes(own, cells, settings)}
            if settings.respiration and (ecg := ecg_of(signal, settings)):
                start_s, stop_s = span_of(signal, cells)
                limit_windows("respiration.step", (stop_s - start_s) / settings.respiration.step)
                if set(signal.brain_channels) <= {ecg}:
                    checker.describe_signal(row, signal, own, [ecg])
                    adapter.notes.notice(
                        "it has no brain channel, so it gives a rate of breathing and no states"
                    )
                    continue
            plan = plan_windows(signal, cells, settings, adapter)
            last_s = max(last_s, span_of(signal, cells)[1])
            analysed[row.id] = live = checker.live_channels(row, signal, plan.channels, adapter)
            checker.describe_signal(row, signal, own, live)
            region_members(settings.regions, live, adapter.notes)
            if settings.depth:
                with adapter.notes.attempt("depth measures"):
                    plan_depth(
                        signal.sfreq_hz,
                        plan.length / plan.sfreq_hz,
                        settings.depth,
                        adapter,
                        signal.passband_hz,
                    )
            values, reasons = _covariates(signal, cells, plan, settings, adapter)
            lacking.append(reasons)
            if settings.conditions:
                n_windows.update(window_conditions(own, values, plan, settings.conditions, adapter.notes))
    for name, reason in lacking[0].items() if lacking else ():
        if all(name in own for own in lacking):
            checker.refuse(f"covariates.{name}", f"no recording has it: {reason}")
    for name in _taken_names(settings):
        checker.refuse("covariates", f"windows.tsv has a column '{name}' already; choose another name")
    if analysed:
        _check_regions(settings, list(analysed.values()), checker)
    facts = []
    if channels:
        _check_names(request, list(channels), events, bool(doses), checker)
        _check_view(request, doses, last_s, checker)
        listed_doses = listing(f"{dose:g}" for dose in sorted(doses))
        facts = [f"channels: {listing(channels)}", f"events: {label_counts(events)}; doses: {listed_doses}"]
    if counted := _countable_conditions(settings) if n_windows else []:
        facts.append(f"windows by condition: {listing(f'{name} ({n_windows[name]})' for name in counted)}")
    yield from checker.findings(*facts)
    yield from _unusual_channels(request, analysed)
    for name in (one for one in counted if not n_windows[one]):
        yield Finding("notice", f"states.conditions.{name}: no window of any recording has this condition")


def _countable_conditions(settings: StatesSettings) -> list[str]:
    """Return the conditions whose windows are known without the samples of a channel."""
    ranges = ranged(settings.conditions)
    return [
        name
        for name in settings.conditions
        if not any(settings.covariates[one].channel for one in ranges.get(name, ()))
    ]


def _taken_names(settings: StatesSettings) -> list[str]:
    """Return the names of the covariates that would overwrite a column of windows.tsv."""
    taken = {*MEASURES.columns_of("windows"), *depth_columns(settings.depth or DepthSettings(bands={}))}
    return [name for name in settings.covariates if name in taken or re.fullmatch(r"pc\d+", name)]


def _check_regions(settings: StatesSettings, analysed: list[list[str]], checker: Checker) -> None:
    """Refuse the regions that do not fit any recording. `analysed` has the channels of each."""
    known = list(dict.fromkeys(name for channels in analysed for name in channels))
    for region, names in settings.regions.items():
        if find_channel(region, known):
            checker.refuse(f"regions.{region}", "a channel has this name; choose another")
        for name in names:
            if not any(match_channels(channels, [name]) for channels in analysed):
                problem = f"no recording has '{name}' among its analysed channels; {suggestion(name, known)}"
                checker.refuse(f"regions.{region}", problem)


def _unusual_channels(request: CheckRequest, analysed: dict[str, list[str]]) -> Iterator[Finding]:
    """Yield a finding for each recording whose channels are not those that most have."""
    rows = {row.id: row for row in request.recordings}
    for recording, lack in zip(analysed, lacking_channels(list(analysed.values())), strict=True):
        if lack.is_unusual:
            text = f"{rows[recording].path}: {lack.in_words(request.settings.search)}"
            yield Finding("exclusion" if request.settings.search and lack.is_too_much else "notice", text)


def _covariates(
    signal: Signal, row: SheetRow, plan: WindowPlan, settings: StatesSettings, adapter: Adapter
) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    """Return a recording's covariates, and why it lacks the others. A channel's samples are not read."""
    values, lacking = {}, {}
    for name, covariate in settings.covariates.items():
        try:
            if covariate.channel:
                covariate_channel(signal, covariate.channel, adapter.notes)
            else:
                timing = timing_of(signal, row, covariate.elapsed, adapter.notes)
                values[name] = listed_means(name, covariate, row, plan, adapter.notes, timing)
        except UnavailableError as reason:
            lacking[name] = str(reason)
            adapter.notes.notice(f"states.covariates.{name} is n/a: {reason}")
    return values, lacking


def _check_view(request: CheckRequest, doses: set[float], last_s: float, checker: Checker) -> None:
    """Refuse a subject, dose or moment for the figures that no recording has."""
    view = request.settings.figures
    checker.require_known(
        "figures.subject", [view.subject], levels_of("subject", request.recordings), "subject"
    )
    if view.dose is not None and view.dose not in doses:
        known = listing(f"{dose:g}" for dose in sorted(doses))
        checker.refuse("figures.dose", f"no recording has the dose {view.dose:g}; they have: {known}")
    if (latest_s := max(view.moments or [0])) > last_s:
        checker.refuse(
            "figures.moments", f"{latest_s:g} s lies after the last recording ends, at {last_s:g} s"
        )


def _check_names(
    request: CheckRequest, channels: list[str], events: list[Event], has_doses: bool, checker: Checker
) -> None:
    """Refuse the names that the user set and that would match nothing."""
    settings: StatesSettings = request.settings
    checker.require_channels("channels", settings.channels or (), channels)
    checker.require_channels("ecg", [settings.ecg], channels)
    if settings.walk:
        checker.require_channels("walk.channel", [settings.walk.channel], settings.channels or channels)
    sought = {f"conditions.{name}": labels for name, labels in marked(settings.conditions).items()}
    sought |= {"awake_event": settings.awake_events} if "awake_event" in request.chosen else {}
    known, has = {same_value(event.label) for event in events}, label_counts(events)
    for key, labels in sought.items():
        for label in (one for one in labels if same_value(one) not in known):
            checker.refuse(key, f"no recording has the event '{label}'; they have: {has}")
    for key in ("dose_event", "dose_column"):
        if key in request.chosen and not has_doses:
            checker.refuse(key, f"no recording has a dose by '{getattr(settings, key)}'")
