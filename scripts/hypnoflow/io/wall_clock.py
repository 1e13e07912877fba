"""Dates and times of day as monitors write them, and where they lie in a recording."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

DAY_S = 86_400
# Two files of one session lie this near each other, unless the date of one is anonymised.
_SAME_SESSION_S = 14 * DAY_S
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_STAMP = re.compile(
    r"(?:(?:[a-z]{3,9},? )?(?P<date>\w{1,9}[./ -]{1,2}\w{1,9}[.,/ -]{1,2}\d{1,4})(?:[.,]? +|[t_]))?"
    r"(?P<hours>\d{1,3}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d)(?:[.,:](?P<fraction>\d{1,9}))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?|(?:z|utc|(?P<zone>[+-]\d\d):?(?P<zone_minutes>\d\d)?))?",
    re.ASCII,
)


@dataclass(frozen=True)
class Stamp:
    """A reading of a clock."""

    of_day_s: float
    days: tuple[int | None, ...] = ()
    """The date's ordinal if the day comes before the month, and if it comes after. Empty without a date."""
    zone_s: float = 0.0
    has_seconds: bool = True

    @classmethod
    def of(cls, moment: datetime) -> "Stamp":
        since_midnight = moment - moment.replace(hour=0, minute=0, second=0, microsecond=0)
        return cls(since_midnight.total_seconds(), (moment.toordinal(),) * 2)

    def __str__(self) -> str:
        return str(timedelta(seconds=int(self.of_day_s % DAY_S))).zfill(8)


def known_start(moment: datetime | None) -> datetime | None:
    """Return a header's start as its clock read, or None for the New Year's midnight of a blank header."""
    if moment is None:
        return None
    moment = moment.replace(tzinfo=None)
    return None if moment.year <= 2000 and moment == datetime(moment.year, 1, 1) else moment


def parse_stamp(text: str) -> Stamp | None:
    """Parse a time of day, with or without a date before it. Return None for anything else."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):  # how a spreadsheet shows midnight
        text += " 00:00:00"
    if not (found := _STAMP.fullmatch(" ".join(text.casefold().split()))):
        return None
    hours, days = int(found["hours"]), _days(found["date"]) if found["date"] else ()
    if (days and (not any(days) or hours > 24)) or (found["half"] and not 1 <= hours <= 12):
        return None
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"] == "p")
    seconds = float(f"{found['seconds'] or 0}.{found['fraction'] or 0}")
    zone = found["zone"] or "+0"
    zone_s = 3600 * int(zone) + 60 * int(zone[0] + (found["zone_minutes"] or "0"))
    has_seconds = bool(found["seconds"] or found["half"] or days)
    return Stamp(3600 * hours + 60 * int(found["minutes"]) + seconds, days, zone_s, has_seconds)


def since_first_s(stamps: Sequence[Stamp]) -> np.ndarray | None:
    """Return the seconds from the first stamp to each, or None if their dates fit no one order.

    Dates such as 01/02/2030 are read in the order of day and month that keeps them closest together. A
    clock without dates starts again at midnight.
    """
    of_day_s = np.array([stamp.of_day_s - stamp.zone_s for stamp in stamps])
    if not any(stamp.days for stamp in stamps):
        readings = [np.unwrap(of_day_s, period=DAY_S)]
    else:
        # A spreadsheet may drop the date of some rows, but then no reading is safe.
        days = np.array([stamp.days or (None, None) for stamp in stamps], dtype=float)
        readings = [of_day_s + DAY_S * own for own in days.T if np.isfinite(own).all()]
    nearest = min(readings, key=np.ptp, default=None)
    return None if nearest is None else nearest - nearest[0]


def offset_s(start: Stamp, stamp: Stamp, middle_s: float = 0.0) -> tuple[float, bool]:
    """Return how long after a recording's start a stamp lies, and whether their dates disagree.

    Without dates that agree, the day is the one that puts the stamp nearest to `middle_s`.
    """
    apart_s = stamp.of_day_s - start.of_day_s
    by_dates_s = [
        apart_s + DAY_S * (own - other) for own in stamp.days if own for other in start.days if other
    ]
    if by_dates_s and abs(nearest_s := min(by_dates_s, key=abs)) < _SAME_SESSION_S:
        return nearest_s, False
    return apart_s + DAY_S * round((middle_s - apart_s) / DAY_S), bool(by_dates_s)


def _days(text: str) -> tuple[int | None, ...]:
    parts = re.split(r"[.,/ -]+", text)
    if len(parts[0]) == 4 and parts[0].isdecimal():
        return (_ordinal(*parts),) * 2
    first, second, year = parts
    day_first, month_first = _ordinal(year, second, first), _ordinal(year, first, second)
    return (day_first, month_first)


def _ordinal(year: str, month: str, day: str) -> int | None:
    try:
        number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        return date(int(year) + 2000 * (len(year) < 3), number, int(day)).toordinal()
    except ValueError:
        return None
