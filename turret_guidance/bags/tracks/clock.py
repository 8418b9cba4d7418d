"""A column of times as seconds, whether it holds numbers, times of day, or dates and times."""

import re
from array import array
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime

import numpy as np
from dateutil import parser

from turret_guidance.errors import InputError, shown
from turret_guidance.scenario.actuator import Array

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


def unit_of(numbers: Array, origin: str, warn: Callable[[str], None]) -> float:
    """The seconds in an unstated unit: 1, unless the times are too large or too close together."""
    known = numbers[np.isfinite(numbers)]
    if len(known) < 2:
        return 1.0
    middle, span = float(np.median(known, overwrite_input=True)), float(np.ptp(known))
    if 0.0 < middle < MAX_DAYS and 0.0 < span < min(1.0, MIN_STEP * (len(known) - 1)):
        warn(f"{origin}: the times are too close for seconds; taking them as a spreadsheet's days")
        return DAY
    if middle <= MAX_SECONDS:
        return 1.0
    for unit, scale in _SMALLER_UNITS.items():
        if middle * scale <= MAX_SECONDS:
            warn(f"{origin}: the times are too large for seconds; taking them as {unit} since 1970")
            return scale
    raise InputError(f"{origin}: t = {middle:g}: is too large for a time")


class Clock:
    """Reads times of day or dates in turn, as seconds since the first."""

    def __init__(self) -> None:
        """Start before the first."""
        self._first: datetime | None = None
        self._latest = 0.0
        self._zones: set[str | None] = {None}
        self._swapped: dict[date, int] = {}
        """How many days later each date is if the month comes before the day."""
        self._swaps = array("i")

    def seconds(self, text: str) -> float:
        """Takes the day to come before the month, until `settle`."""
        if (moment := read_moment(text, True, self._note_zone)) is None:
            raise InputError(f"t = {shown(text)}: {TIME_RULE}")
        first = self._first = self._first or moment
        if len(self._zones) > 2 or _form(moment) != _form(first):
            raise InputError(
                f"t = {shown(text)}: must give its date and time zone as the first time does"
            )
        if (day := moment.date()) not in self._swapped:
            self._swapped[day] = ((read_moment(text, False) or moment).date() - day).days
        self._swaps.append(self._swapped[day] - self._swapped[first.date()])
        since = (moment - first).total_seconds()
        if day == _NO_DATE.date():  # A fall of more than half a day has passed midnight.
            since += round((self._latest - since) / DAY) * DAY
        self._latest = since
        return since

    def settle(self, times: Array, origin: str, warn: Callable[[str], None]) -> None:
        """Correct what `seconds` gave, if the track is shorter with the month before the day."""
        if any(self._swaps):
            warn(f"{origin}: day and month could be either way round; taking the shorter track")
            by_month = times + DAY * np.asarray(self._swaps)
            if np.ptp(by_month) < np.ptp(times):
                times[:] = by_month

    def _note_zone(self, name: str | None, offset: int | None) -> int | None:
        """A name such as CET gives no offset, which is harmless so long as it never changes."""
        if offset is None:
            self._zones.add(name)
        return offset


def read_moment(
    text: str,
    day_first: bool,
    zone: Callable[[str | None, int | None], int | None] = lambda _name, offset: offset,
) -> datetime | None:
    """None if the text is no time. `zone` gives the offset for a zone's name and stated offset."""
    if not _HAS_TIME.search(text):
        return None
    with suppress(ValueError):  # The usual forms, which dateutil takes fifty times as long over.
        iso = f"{_NO_DATE.date()}T{text}" if text[2] == ":" else text
        return datetime.fromisoformat(iso.replace("Z", "+00:00"))
    with suppress(ValueError, OverflowError):
        day_first = day_first and not _YEAR_FIRST.match(text)
        moment = parser.parse(text, default=_NO_DATE, dayfirst=day_first, tzinfos=zone)
        moment.utcoffset()  # Raises if the offset is more than a day.
        return moment
    return None


def _form(moment: datetime) -> tuple[bool, bool]:
    return moment.tzinfo is None, moment.date() == _NO_DATE.date()
