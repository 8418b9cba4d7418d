"""A column of times as seconds, whether it holds numbers, times of day, or dates and times."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from math import isfinite

from dateutil import parser

from turret_guidance.errors import InputError, shown

TIME_RULE = "must be seconds, or a time such as 2024-05-17 14:03:09.5"
DAY = 86_400.0
MAX_SECONDS = 1e10
"""Since 1970, this is the year 2286. A larger number is in a smaller unit."""
MAX_DAYS = 1e5
"""A spreadsheet keeps a date as days since 1900, and a time as the fraction of one."""
MIN_STEP = 9e-4
"""No track lasts under a second at more than a kilohertz."""
_SMALLER_UNITS = {"ms": 1e-3, "µs": 1e-6, "ns": 1e-9}
_NO_DATE = datetime(1904, 1, 1)
"""Stands for a date that is left out. No track is from then, and it is a leap year."""
_YEAR_FIRST = re.compile(r"\s*\d{4}")
_HAS_TIME = re.compile(r"\d:\d\d:\d\d|\d\D+\d\d?:\d\d|T\d{6}")
"""Alone, 12:34 may be hours or minutes; and a date alone is no time."""

Cell = tuple[int, str]
"""A line's number, and its text."""


def epoch_seconds(numbers: list[float], origin: str, warn: Callable[[str], None]) -> list[float]:
    """Numbers of no stated unit: seconds, unless they are too large or too close together."""
    known = sorted(filter(isfinite, numbers))
    if len(known) < 2:
        return numbers
    middle, span = known[len(known) // 2], known[-1] - known[0]
    if 0.0 < middle < MAX_DAYS and 0.0 < span < min(1.0, MIN_STEP * (len(known) - 1)):
        warn(f"{origin}: the times are too close for seconds; taking them as a spreadsheet's days")
        return [number * DAY for number in numbers]
    if middle <= MAX_SECONDS:
        return numbers
    for unit, scale in _SMALLER_UNITS.items():
        if middle * scale <= MAX_SECONDS:
            warn(f"{origin}: the times are too large for seconds; taking them as {unit} since 1970")
            return [number * scale for number in numbers]
    raise InputError(f"{origin}: t = {middle:g}: is too large for a time")


def clock_seconds(cells: Sequence[Cell], origin: str, warn: Callable[[str], None]) -> list[float]:
    """Only differences matter, so day and month need telling apart only if the date changes."""
    by_day = _read(cells, origin, day_first=True)
    if len({moment.date() for moment in by_day}) == 1:
        return _seconds(by_day)
    by_month = _read(cells, origin, day_first=False)
    shorter, longer = sorted(map(_seconds, (by_day, by_month)), key=lambda t: max(t) - min(t))
    if shorter != longer:
        warn(f"{origin}: day and month could be either way round; taking the shorter track")
    return shorter


def _read(cells: Sequence[Cell], origin: str, day_first: bool) -> list[datetime]:
    moments, zones = [], set[str | None]()

    def zone(name: str | None, offset: int | None) -> int | None:
        """A name such as CET gives no offset, which is harmless so long as it never changes."""
        if offset is None:
            zones.add(name)
        return offset

    for line, text in cells:
        where = f"{origin}, line {line}: t = {shown(text)}"
        if (moment := _moment(text, day_first, zone)) is None:
            raise InputError(f"{where}: {TIME_RULE}")
        moments.append(moment)
        if len(zones - {None}) > 1 or _form(moment) != _form(moments[0]):
            raise InputError(f"{where}: must give its date and time zone as the first time does")
    return moments


def _moment(
    text: str, day_first: bool, zone: Callable[[str | None, int | None], int | None]
) -> datetime | None:
    if not _HAS_TIME.search(text):
        return None
    with suppress(ValueError):
        return datetime.fromisoformat(text)  # Far quicker, for the usual case.
    with suppress(ValueError, OverflowError):
        day_first = day_first and not _YEAR_FIRST.match(text)
        moment = parser.parse(text, default=_NO_DATE, dayfirst=day_first, tzinfos=zone)
        moment.utcoffset()  # Raises if the offset is more than a day.
        return moment
    return None


def _form(moment: datetime) -> tuple[bool, bool]:
    return moment.tzinfo is None, moment.date() == _NO_DATE.date()


def _seconds(moments: list[datetime]) -> list[float]:
    """From the first. A time of day that falls by more than half a day has passed midnight."""
    first, dateless = moments[0], moments[0].date() == _NO_DATE.date()
    seconds, days = [0.0], 0
    for moment in moments[1:]:
        since = (moment - first).total_seconds()
        if dateless:
            days += round((seconds[-1] - since - days * DAY) / DAY)
        seconds.append(since + days * DAY)
    return seconds
