"""The three ways in which input can fall short. Each message is one line that a user can act on."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from os import PathLike
from typing import Self

_MOST_LINES = 100


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with the input."""

    problem: str
    place: str = ""
    """Where it is: a file, perhaps with a line or a config's key."""
    advice: str = ""
    """What to do about it, if that is no part of the problem's own words."""

    def __str__(self) -> str:
        return ": ".join(filter(None, [self.place, self.problem])) + self.advice


class InputError(Exception):
    """A wrong config, sheet or file. It stops the work."""

    def __init__(self, *args: object, place: object = "", advice: str = "") -> None:
        fault = Fault(str(Exception(*args)), str(place), advice)
        super().__init__(*([str(fault)] if place or advice else args))
        self.faults: tuple[Fault, ...] = (fault,)

    @classmethod
    def of(cls, faults: Iterable[Fault]) -> Self:
        """Return one error with a line for each of several faults."""
        faults = tuple(faults)
        error = cls("\n".join(map(str, faults)))
        error.faults = faults
        return error


class UnreadableFileError(InputError):
    """A corrupt or empty recording. It stops its own dataset and no other."""


class ExcludedError(Exception):
    """A readable recording that cannot be used. It becomes a row of exclusions.tsv."""


class UnavailableError(Exception):
    """A result that the data cannot give. It becomes n/a, with the message as its reason."""


class Problems:
    """A collector of input errors, so that a user can fix them all before the next try."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Catch an InputError raised in the block, record its faults, and carry on after the block."""
        try:
            yield
        except InputError as error:
            self.faults += error.faults

    def refuse(self) -> None:
        """Raise one InputError with the distinct faults recorded so far, if any. A long list is cut short."""
        faults = list({str(fault): fault for fault in self.faults}.values())
        if len(faults) > _MOST_LINES + 1:
            faults[_MOST_LINES:] = [Fault(f"and {len(faults) - _MOST_LINES} more")]
        if faults:
            raise InputError.of(faults)


def unreadable(path: PathLike[str], error: Exception) -> UnreadableFileError:
    """Turn a reader's exception into an UnreadableFileError of one line that names the file."""
    cause = " ".join(str(error).split())[:200] or type(error).__name__
    return UnreadableFileError(f"cannot be read: {cause}", place=path)


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """Return "did you mean …?" with the nearest known name, or list the known names if none is near."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(wrong.casefold(), by_folded, n=1)
    if nearest:
        return f"did you mean '{by_folded[nearest[0]]}'?"
    return f"known: {listing(by_folded.values())}"


def listing(names: Iterable[object], limit: int = 24) -> str:
    """Join names with commas, and stop after `limit` so that a message stays one readable line."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - limit} more" if len(texts) > limit else ""
    return (", ".join(texts[:limit]) or "none") + rest


def listing_with_causes(causes: Mapping[str, str], limit: int = 24) -> str:
    """Join names with what is wrong with each, as in `C3 (flat), O1 (noisy)`."""
    return listing((f"{name} ({cause})" for name, cause in causes.items()), limit)


def error_lines(error: Exception) -> str:
    """Format an error for the terminal, with `hypnoflow: error:` before each line."""
    return "\n".join(f"hypnoflow: error: {line}" for line in str(error).splitlines())
