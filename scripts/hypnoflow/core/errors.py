"""The three ways in which input can fall short. Each message is one line that a user can act on."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike

_MOST_LINES = 100


class InputError(Exception):
    """A wrong config, sheet or file. It stops the work."""


class UnreadableFileError(InputError):
    """A corrupt or empty recording. It stops its own dataset and no other."""


class ExcludedError(Exception):
    """A readable recording that cannot be used. It becomes a row of exclusions.tsv."""


class UnavailableError(Exception):
    """A result that the data cannot give. It becomes n/a, with the message as its reason."""


class Problems:
    """A collector of input errors, so that a user can fix them all before the next try."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Catch an InputError raised in the block, record its lines, and carry on after the block."""
        try:
            yield
        except InputError as error:
            self.lines += str(error).splitlines()

    def refuse(self) -> None:
        """Raise one InputError with the distinct lines recorded so far, if any. A long list is cut short."""
        if lines := list(dict.fromkeys(self.lines)):
            rest = (
                [f"and {len(lines) - _MOST_LINES} more"]
                if len(lines) > _MOST_LINES + 1
                else lines[_MOST_LINES:]
            )
            raise InputError("\n".join(lines[:_MOST_LINES] + rest))


def unreadable(path: PathLike[str], error: Exception) -> UnreadableFileError:
    """Turn a reader's exception into an UnreadableFileError of one line that names the file."""
    cause = " ".join(str(error).split())[:200] or type(error).__name__
    return UnreadableFileError(f"{path}: cannot be read: {cause}")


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


def error_lines(error: Exception) -> str:
    """Format an error for the terminal, with `hypnoflow: error:` before each line."""
    return "\n".join(f"hypnoflow: error: {line}" for line in str(error).splitlines())
