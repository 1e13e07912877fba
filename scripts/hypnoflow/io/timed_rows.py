"""The rows of a monitor's or a scorer's table, each with its time in the recording."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from hypnoflow.core.errors import InputError, UnavailableError, listing
from hypnoflow.io.stages import is_stage
from hypnoflow.io.text import MISSING, Row, column_name, parse_number, same_name
from hypnoflow.io.wall_clock import DAY_S, Stamp, offset_s, parse_stamp, since_first_s

CLOCK_START = "clock_start"
"""The sheet's column with the time of day at which a recording's file begins."""
UNIT_IN_NAME = (
    r"_?[(\[/_](?:(?P<s>s|secs?|seconds)|(?P<ms>ms|msec)|(?P<min>mins?|minutes)|(?P<h>h|hours))[)\]]?"
)
_SECONDS_PER_UNIT = {"s": 1.0, "ms": 0.001, "min": 60.0, "h": 3600.0}
_TIME_COLUMN = re.compile(
    rf"(time|onset|start(_time)?|time_?stamp|date_?time|clock(_time)?)({UNIT_IN_NAME})?"
)
_NUMERIC = re.compile(r"[+−-]?[.,]?\d")
# A spreadsheet's error values, such as #DIV/0!, start with the same mark as a remark.
_REMARK = re.compile(r"(?!#(N/A|[A-Z/0]+[!?]))#")
_UNIT_OF_TIME = re.compile(r"(?i)[(\[]?(m?s(ec(ond)?s?)?|min(ute)?s?|h|units?|[dmyhs:./ -]*)[)\]]?")
_MOST_S = 1e13
_SERIAL_DAY_ZERO = datetime(1899, 12, 30)
_FOOTER = re.compile(
    r"(?i)(grand )?total|sum\b|mean\b|average|end\b|notes?\b|source|(export|generat|print|creat)ed"
)
# A table that lasts as long as its recording, to within this share, is taken to have begun with it.
_SAME_LENGTH = 0.02


@dataclass(frozen=True)
class Timing:
    """What places a table's clock times in a recording."""

    start: Stamp | None = None
    """The clock's reading at the first sample of the file."""
    length_s: float | None = None
    elapsed: bool | None = None
    """Whether times such as 00:10:00 count from that sample. By default they do if the first is zero."""
    notices: list[str] = field(default_factory=list)
    is_spliced: bool = False
    """Whether pauses may have been cut out of the recording, so that it falls behind the clock."""


def time_column_among(columns: Iterable[str]) -> str | None:
    """Return the first column that is named like times, with `time_s` and `onset` before all others."""
    named = (name for name in columns if _TIME_COLUMN.fullmatch(name))
    return min(named, key=lambda name: name not in ("time_s", "onset"), default=None)


def duration_column_among(columns: Iterable[str]) -> str:
    """Return the column of durations, whose name may end in a unit. The table need not have it."""
    return next((name for name in columns if re.fullmatch(f"duration({UNIT_IN_NAME})?", name)), "duration")


def seconds_in(row: Row, column: str) -> float | None:
    """Return a cell in seconds, by the unit in its column's name, or None if it is empty."""
    if (number := row.number(column)) is None:
        return None
    if abs(seconds := number * _seconds_per_unit(column)) > _MOST_S:
        raise InputError(f"{column} '{row.cells[column]}' is too large for a time", place=row.place)
    return seconds


def _seconds_per_unit(column: str) -> float:
    """Return the length of the unit that ends a column's name, as in `time_ms`; by default a second."""
    found = re.search(f"{UNIT_IN_NAME}$", column)
    return _SECONDS_PER_UNIT[found.lastgroup or "s"] if found else 1.0


def own_rows(path: Path, columns: list[str], rows: list[Row], identity: Mapping[str, str]) -> list[Row]:
    """Return a recording's rows: all, unless the table has columns of `identity`, such as `subject`."""
    keys = {key: same_name(label) for key, label in identity.items() if key in columns}
    rows = [row for row in rows if all(same_name(row.cells.get(key, MISSING)) == keys[key] for key in keys)]
    if not rows:
        whose = f" for {listing(f'{key} {identity[key]}' for key in keys)}" if keys else ""
        raise UnavailableError(f"{path.name} has no rows{whose}")
    return rows


def without_trimmings(rows: list[Row], time_column: str) -> list[Row]:
    """Leave out a row of units above the data, remarks, repeats of the header, and totals below."""

    is_timed = [
        bool(_NUMERIC.match(cell) or parse_stamp(cell))
        for cell in (row.cells.get(time_column, "") for row in rows)
    ]
    last_timed = max((index for index, timed in enumerate(is_timed) if timed), default=len(rows))

    def is_trimming(index: int, row: Row) -> bool:
        first = next(iter(row.cells.values()), "#")
        cell = row.cells.get(time_column, "")
        if _REMARK.match(first) or column_name(cell) == time_column:
            return True
        if index == 0:
            return bool(_UNIT_OF_TIME.fullmatch(cell)) and not any(map(_is_value, row.cells.values()))
        return index > last_timed and bool(_FOOTER.match(first))

    return [row for index, row in enumerate(rows) if is_timed[index] or not is_trimming(index, row)]


def times_of(rows: list[Row], column: str, timing: Timing) -> np.ndarray:
    """Return each row's time in seconds from the start of the recording's file."""
    if ":" in (first := rows[0].required(column)) or parse_stamp(first):
        return _placed([_stamp(row, column, timing) for row in rows], rows[0].path, timing)
    numbers = np.array([row.required(column) and seconds_in(row, column) for row in rows], float)
    if not _are_serial_days(numbers):
        return numbers
    moments = (_SERIAL_DAY_ZERO + timedelta(seconds=round(days * DAY_S, 2)) for days in numbers.tolist())
    return _placed([Stamp.of(moment) for moment in moments], rows[0].path, timing)


def _placed(stamps: list[Stamp], path: Path, timing: Timing) -> np.ndarray:
    """Return clock times as seconds from the start of the recording's file."""
    if (since_s := since_first_s(stamps)) is None:
        raise InputError("its dates are not all written alike", place=path)
    earliest, since_s = stamps[int(since_s.argmin())], _spread(since_s - since_s.min())
    name = path.name
    if timing.elapsed or (timing.elapsed is None and not earliest.days and not earliest.of_day_s):
        if timing.elapsed is None and timing.start:
            timing.notices.append(f"{name} begins at 00:00:00, so its times count from the recording's start")
        return since_s + earliest.of_day_s
    last_s = float(since_s.max())
    if timing.start:
        return since_s + start_offset_s(name, earliest, last_s, timing)
    step_s = last_s / max(len(stamps) - 1, 1)
    if timing.length_s and abs(last_s + step_s - timing.length_s) <= _SAME_LENGTH * timing.length_s:
        timing.notices.append(
            f"{name} has clock times and the recording states no start; as they last equally long, they are "
            f"taken to begin together. The sheet's column {CLOCK_START} overrides this"
        )
        return since_s
    raise InputError(
        f"has clock times, from {earliest}, but the recording states no start; give that in the sheet's "
        f"column {CLOCK_START}, or give the times in seconds",
        place=path,
    )


def start_offset_s(name: str, first: Stamp, span_s: float, timing: Timing) -> float:
    """Return how long after the recording's start the file of this name begins."""
    if timing.start is None:
        return 0.0
    if timing.is_spliced:
        timing.notices.append(
            f"{name} is aligned by the start alone; after a pause in the recording it is late"
        )
    middle_s = 0.0 if timing.length_s is None else (timing.length_s - span_s) / 2
    found_s, dates_disagree = offset_s(timing.start, first, middle_s)
    if dates_disagree:
        timing.notices.append(f"{name} is dated otherwise than the recording, so only times of day are used")
    return found_s


def _is_value(cell: str) -> bool:
    return parse_number(cell) is not None or is_stage(cell)


def _are_serial_days(numbers: np.ndarray) -> bool:
    """Tell whether numbers are a spreadsheet's dates, which count days and so hardly rise."""
    return len(numbers) > 1 and numbers.min() > 25_569 and numbers.max() < 73_051 and 0 < np.ptp(numbers) < 3


def _stamp(row: Row, column: str, timing: Timing) -> Stamp:
    cell = row.required(column)
    if (stamp := parse_stamp(cell)) is None:
        problem = "is no time; write it like 08:30:05 or 2030-01-31 08:30:05"
    elif not stamp.has_seconds and timing.elapsed is not False:
        problem = "may be hours or minutes; add its seconds, or set elapsed: false for a time of day"
    else:
        return stamp
    raise InputError(f"{column} '{cell}' {problem}", place=row.place)


def _spread(times_s: np.ndarray) -> np.ndarray:
    """Spread the neighbouring rows that a coarse clock stamps alike over one tick of that clock."""
    firsts = np.flatnonzero(np.diff(times_s, prepend=np.nan))
    if len(firsts) < 2:
        return times_s
    steps_s, counts = np.diff(times_s[firsts]), np.diff(firsts, append=len(times_s))
    shares = (np.arange(len(times_s)) - np.repeat(firsts, counts)) / np.repeat(counts, counts)
    return np.asarray(times_s + np.abs(steps_s).min() * shares)
