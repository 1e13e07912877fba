"""The stages of sleep: how scorers name them, and how long they last."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise

from hypnoflow.io.text import parse_number

_STAGE = re.compile(
    r"(sleep[ _-]?)?stage[ _:-]*(\w{1,12}|\?)(\|\d)?|sleep[ _-]s\d|sleep[ _-]rem|(n|nrem|non-?rem)[ _-]?[1-4]"
    r"|w|wake|wakefulness|r|n?rem|sws|mt|movement[ _]time|unscored|not[ _]scored|\?"
)
_COLUMN = re.compile(r"(sleep_?)?stages?|hypno(gram)?")
_JITTER_S, _LONGEST_EPOCH_S = 0.5, 60.0


@cache
def is_stage(label: str) -> bool:
    """Tell whether an event's label names a stage, as `Sleep stage 2`, `N3`, `REM` and `W` do."""
    return bool(_STAGE.fullmatch(label.strip().casefold()))


def stage_label(cell: str) -> str:
    """Return a stage as it is written, but a code such as `2.0` in its shortest form."""
    code = parse_number(cell)
    return cell if code is None else f"{code:.12g}"


def stage_column_among(columns: Iterable[str]) -> str | None:
    """Return the first column that is named like a hypnogram's."""
    return next((name for name in columns if _COLUMN.fullmatch(name)), None)


def is_hypnogram(name: str) -> bool:
    """Tell whether a channel, column or covariate is named like a hypnogram."""
    return bool(re.search(r"(?<![a-z])(sleep)?(stages?|staging)(?![a-z])|hypno(gram|$)", name.casefold()))


def stage_durations_s(onsets_s: Sequence[float]) -> list[float]:
    """Return how long each of a hypnogram's rows lasts, which is until the next.

    If the rows are epochs of one length, the last is as long. If they are changes, it has no duration, and so
    holds to the end.
    """
    rising_s = sorted(set(onsets_s))
    steps_s = [later - earlier for earlier, later in pairwise(rising_s)]
    is_even = steps_s and max(steps_s) - min(steps_s) < _JITTER_S and max(steps_s) <= _LONGEST_EPOCH_S
    lasts_s = dict(zip(rising_s, [*steps_s, steps_s[-1] if is_even else 0.0], strict=False))
    return [lasts_s[onset_s] for onset_s in onsets_s]
