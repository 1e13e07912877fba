"""Notices that code must tell apart. Each is saved as its kind and its facts, and worded when it is loaded.

Any other notice is plain text, which is only ever shown.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from enum import StrEnum, auto
from typing import Any, TypeVar

from hypnoflow.core.errors import listing


class Concern(StrEnum):
    """What a notice can find wrong with a recording, for which the results pages then flag it."""

    ICA_NOT_CONVERGED = auto()
    ICA_NOT_FITTED = auto()
    TOO_MANY_BAD_CHANNELS = auto()
    DROPOUT = auto()
    ARTEFACTS = auto()
    UNMARKED_ARTEFACTS = auto()
    FLIPPED = auto()
    POOR_REGISTRATION = auto()
    FOLLOWS_MOTION = auto()
    SELECTED_ONLY_BY_PAPER = auto()
    SELECTED_ONLY_BY_STRENGTH = auto()
    LOCKED_BEFORE_STIMULUS = auto()
    UNKNOWN_FLICKER = auto()


class Fallback(StrEnum):
    """What is done in place of a setting that the data cannot support, where no other value replaces it."""

    RECORDED_RATE = auto()
    RECORDED_REFERENCE = auto()
    NO_NOTCH = auto()
    NO_LINE_REMOVAL = auto()
    NO_SMOOTHING = auto()
    TEMPLATE_GRID = auto()
    ALL_CHANNELS = auto()
    CIFTI_STRUCTURES = auto()
    ALL_AVAILABLE = auto()


FALLBACK_WORDS = {
    Fallback.RECORDED_RATE: "keeping its rate",
    Fallback.RECORDED_REFERENCE: "keeping the recording's",
    Fallback.NO_NOTCH: "no notch is applied",
    Fallback.NO_LINE_REMOVAL: "nothing is removed",
    Fallback.NO_SMOOTHING: "not smoothing",
    Fallback.TEMPLATE_GRID: "using the template's",
    Fallback.ALL_CHANNELS: "averaging the spectra of all channels",
    Fallback.CIFTI_STRUCTURES: "using CIFTI's structures",
    Fallback.ALL_AVAILABLE: "using them all",
}


@dataclass(frozen=True)
class Replacement:
    """The number, window or band that is used in place of a setting's value."""

    value: float | tuple[float, float]
    unit: str

    def __post_init__(self) -> None:
        # JSON takes no NumPy numbers, and gives a pair back as a list.
        value: Any = self.value
        plain = tuple(map(float, value)) if isinstance(value, Iterable) else float(value)
        object.__setattr__(self, "value", plain)

    def __str__(self) -> str:
        return span(self.value, self.unit) if isinstance(self.value, tuple) else f"{self.value:g} {self.unit}"


@dataclass(frozen=True)
class AdaptedSetting:
    """A default that a recording could not support, and what was used instead."""

    block: str
    key: str
    problem: str
    used: Replacement | Fallback

    def __str__(self) -> str:
        remedy = FALLBACK_WORDS[self.used] if isinstance(self.used, Fallback) else f"using {self.used}"
        return f"{self.block}.{self.key}: {self.problem}; {remedy}"


@dataclass(frozen=True)
class SkippedSteps:
    """The keys of the steps that were switched off because the file holds an average."""

    keys: tuple[str, ...]

    def __str__(self) -> str:
        return f"the average is taken as preprocessed, so these are off: {listing(self.keys)}"


@dataclass(frozen=True)
class RaisedConcern:
    """A concern about a recording, with the details and the advice for the user."""

    concern: Concern
    details: str

    def __str__(self) -> str:
        return self.details


Facts = AdaptedSetting | SkippedSteps | RaisedConcern
_Kind = TypeVar("_Kind", bound=Facts)
_KINDS = {AdaptedSetting: "adapted_setting", SkippedSteps: "skipped_steps", RaisedConcern: "concern"}


class Notice(str):
    """A notice's words, which keep the facts that they were made from."""

    facts: Facts

    def __new__(cls, facts: Facts) -> "Notice":
        notice = super().__new__(cls, str(facts))
        notice.facts = facts
        return notice

    def __getnewargs__(self) -> tuple[Any]:
        return (self.facts,)


def facts_of(notices: Iterable[str], kind: type[_Kind]) -> Iterator[_Kind]:
    """Yield the facts of the notices of one kind."""
    for notice in notices:
        if isinstance(notice, Notice) and isinstance(notice.facts, kind):
            yield notice.facts


def notices_to_json(notices: Iterable[str]) -> list[Any]:
    """Return each notice as its kind and facts, or as its text if it has no facts."""
    return [
        {"kind": _KINDS[type(notice.facts)], **asdict(notice.facts)} if isinstance(notice, Notice) else notice
        for notice in notices
    ]


def notices_from_json(saved: Iterable[Any]) -> list[str]:
    """Return the notices that `notices_to_json` saved."""
    return [entry if isinstance(entry, str) else Notice(_facts_from_json(entry)) for entry in saved]


def _facts_from_json(entry: dict[str, Any]) -> Facts:
    if entry["kind"] == _KINDS[RaisedConcern]:
        return RaisedConcern(Concern(entry["concern"]), entry["details"])
    if entry["kind"] == _KINDS[SkippedSteps]:
        return SkippedSteps(tuple(entry["keys"]))
    used = Fallback(entry["used"]) if isinstance(entry["used"], str) else Replacement(**entry["used"])
    return AdaptedSetting(entry["block"], entry["key"], entry["problem"], used)


def span(bounds: tuple[float, float], unit: str) -> str:
    """Return a window or band as text, such as `1 to 40 Hz`."""
    return f"{bounds[0]:.4g} to {bounds[1]:.4g} {unit}"
