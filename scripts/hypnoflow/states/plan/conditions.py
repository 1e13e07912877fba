"""The condition of each window, from events and from the ranges of covariates.

`hypnoflow check` and the spectrogram step both decide here, so they cannot disagree.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping

import numpy as np

from hypnoflow.core.errors import listing
from hypnoflow.core.notes import Notes
from hypnoflow.io.events import Event, same_value
from hypnoflow.io.stages import is_stage
from hypnoflow.states.plan.condition_settings import Bounds, Condition, limits_of, marked, ranged
from hypnoflow.states.plan.windows import WindowPlan

# A shorter event marks a moment, and its duration is only that of a trigger pulse.
_MARK_S = 1.0
# Onsets and durations are often rounded, so spans that should abut may miss each other by this much.
_SLACK_S = 0.02


def window_conditions(
    events: list[Event],
    covariates: Mapping[str, np.ndarray],
    plan: WindowPlan,
    conditions: Mapping[str, Condition],
    notes: Notes,
) -> np.ndarray:
    """Return the condition of each window, or empty text if it has none or several.

    `covariates` has the value in each window of those that the recording has.
    """
    labels, ranges = marked(conditions), ranged(conditions)
    by_events = conditions_of(events, plan.starts_s, plan.length / plan.sfreq_hz, labels)
    _note_enclosed_events(events, labels, notes)
    holds = {name: by_events == name for name in labels}
    for name, own in ranges.items():
        holds[name] = np.ones(len(by_events), bool)
        for covariate, bounds in own.items():
            rivals = [one[covariate] for one in ranges.values() if _is_rival(own, one, covariate)]
            holds[name] &= _is_within(covariates.get(covariate, np.array(np.nan)), bounds, rivals)
    names, table = np.array(list(holds)), np.array(list(holds.values()))
    if (is_shared := table.sum(axis=0) > 1).any():
        sharing = listing(names[table[:, is_shared].any(axis=1)])
        notes.notice(f"states.conditions: {is_shared.sum()} windows fit several of {sharing}, and get none")
    return np.where(table.sum(axis=0) == 1, names[table.argmax(axis=0)], "")


def conditions_of(
    events: list[Event], starts_s: np.ndarray, window_s: float, conditions: dict[str, tuple[str, ...]]
) -> np.ndarray:
    """Return the condition that events give throughout each window, or empty text if none or several."""
    found, n_touching = np.full(len(starts_s), "", dtype=object), np.zeros(len(starts_s), int)
    firsts_s, lasts_s = starts_s + _SLACK_S, starts_s + window_s - _SLACK_S
    spans: dict[str, list[list[float]]] = {name: [] for name in conditions}
    for name, event, stop_s in _marks(events, conditions):
        if (own := spans[name]) and event.onset_s <= own[-1][1] + _SLACK_S:
            own[-1][1] = max(own[-1][1], stop_s)
        else:
            own.append([event.onset_s, stop_s])
    for name, own in spans.items():
        for start_s, stop_s in own:
            found[(firsts_s >= start_s) & (lasts_s <= stop_s)] = name
            n_touching += (lasts_s > start_s) & (firsts_s < stop_s)
    return np.where(n_touching == 1, found, "").astype(str)


def _marks(events: list[Event], conditions: dict[str, tuple[str, ...]]) -> list[tuple[str, Event, float]]:
    """Return in order the events that mark a condition, each between that condition and its end."""
    owners = {same_value(label): name for name, labels in conditions.items() for label in labels}
    marks = sorted(event for event in events if same_value(event.label) in owners)
    onsets_s = [*(event.onset_s for event in marks), np.inf]
    # A stage of sleep also ends at the next stage, whether or not a condition names that one.
    with_stages_s = sorted([*onsets_s, *(event.onset_s for event in events if is_stage(event.label))])
    found = []
    for event in marks:
        ends_s = with_stages_s if is_stage(event.label) else onsets_s
        next_s = ends_s[bisect_right(ends_s, event.onset_s)]
        stop_s = event.onset_s + event.duration_s if event.duration_s >= _MARK_S else next_s
        found.append((owners[same_value(event.label)], event, stop_s))
    return found


def _note_enclosed_events(events: list[Event], conditions: dict[str, tuple[str, ...]], notes: Notes) -> None:
    """Name the other events that a mark without a duration holds through, as they may be meant to end it."""
    marks = _marks(events, conditions)
    others = sorted({one for one in events if not one.is_bad} - {event for _, event, _ in marks})
    onsets_s, enclosed = [one.onset_s for one in others], dict[str, set[str]]()
    for name, event, stop_s in marks:
        within = others[bisect_right(onsets_s, event.onset_s) : bisect_left(onsets_s, stop_s)]
        if within and event.duration_s < _MARK_S and not is_stage(event.label):
            enclosed.setdefault(name, set()).update(one.label for one in within)
    for name, labels in enclosed.items():
        notes.notice(
            f"states.conditions.{name} holds through the events {listing(sorted(labels), 8)}; "
            "if they should end it, give them a condition too"
        )


def _is_rival(own: Mapping[str, Bounds], other: Mapping[str, Bounds], covariate: str) -> bool:
    """Tell whether another condition differs from this one in no range but that of the covariate."""
    return own.keys() == other.keys() and all((own[key] == other[key]) != (key == covariate) for key in own)


def _is_within(values: np.ndarray, bounds: Bounds, rivals: list[Bounds]) -> np.ndarray:
    """Both bounds belong to a range, but one that two ranges share goes to the range that starts there."""
    low, high = limits_of(bounds)
    is_top_taken = any(limits_of(one)[0] == high for one in rivals)
    return (values >= low) & (values < high if is_top_taken else values <= high)
