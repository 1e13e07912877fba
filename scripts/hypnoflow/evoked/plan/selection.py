"""Which stretch, stimuli and sites of a file belong to one recording, by the sheet and its events table."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from hypnoflow.core.errors import ExcludedError
from hypnoflow.core.notes import Adapter
from hypnoflow.evoked.plan.conditions import EVENT_CONDITION
from hypnoflow.evoked.plan.settings import PreprocessSettings
from hypnoflow.io.events import (
    OF_OTHER_PART,
    REJECTED,
    SITE_COLUMNS,
    Event,
    is_in_part,
    read_events,
    sought_events,
)
from hypnoflow.io.text import MISSING
from hypnoflow.study.sheet import Recording


@dataclass(frozen=True)
class Selection:
    """What the sheet says about one recording."""

    bads: tuple[str, ...] = ()
    start_s: float | None = None
    stop_s: float | None = None
    in_series: bool = False
    part: dict[str, str] = field(default_factory=dict)
    """The values that its stimuli have in the events table, if the file is split."""
    sites: tuple[str, ...] = ()
    """Where its stimuli were given."""
    labels: tuple[str, ...] = ()
    """The labels of its own stimuli, if it is one of `evoked.conditions`."""

    def holds(self, event: Event) -> bool:
        """Tell whether an event lies between the start and the stop."""
        return (self.start_s or 0) <= event.onset_s < (self.stop_s or math.inf)


def selection_of(
    row: Recording, in_series: bool, conditions: Mapping[str, tuple[str, ...]] | None = None
) -> Selection:
    sites = tuple(site for column in SITE_COLUMNS if (site := row.labels.get(column, MISSING)) != MISSING)
    part = dict(row.part)
    labels = conditions[part.pop(EVENT_CONDITION, "") or part.pop("condition")] if conditions else ()
    return Selection(row.bads, row.start_s, row.stop_s, in_series, part, sites, labels)


def with_sites(selection: Selection, file: Path | None, settings: PreprocessSettings) -> Selection:
    """Add the sites that the events table gives the recording's stimuli to those of the sheet."""
    sites = [
        cells[column]
        for event, cells in (sought_events(file, settings.stimuli) if file else ())
        for column in SITE_COLUMNS
        if column in cells and selection.holds(event) and is_in_part(cells, selection.part)
    ]
    return replace(selection, sites=tuple(dict.fromkeys([*selection.sites, *sites])))


@contextmanager
def naming_part(part: dict[str, str]) -> Iterator[None]:
    """Run a block, and say in its exclusion which part of the file is meant."""
    try:
        yield
    except ExcludedError as reason:
        names = [f"{column} {value}" for column, value in part.items()]
        raise ExcludedError(": ".join([*names, str(reason)])) from None


def read_stimuli(
    file: Path | None, settings: PreprocessSettings, adapter: Adapter, part: dict[str, str] | None = None
) -> list[Event] | None:
    """Return the events of the sheet's table, if any. Rejected ones stay, as their pulses need bridging."""
    return (
        read_events(file, settings.stimuli, adapter.notes.notices, keep_rejected=True, part=part)
        if file
        else None
    )


def stimulus_labels(events: list[Event]) -> set[str]:
    """Return the labels that could be the stimulus."""
    return {event.label for event in events if not event.is_bad} - {REJECTED, OF_OTHER_PART}
