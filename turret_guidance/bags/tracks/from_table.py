"""A track from a CSV file."""

import re
from collections.abc import Callable, Iterable
from math import nan
from typing import NamedTuple, cast

from turret_guidance.bags.tracks.clock import TIME_RULE, Clock, unit_of
from turret_guidance.bags.tracks.positions import MAX_LATITUDE, MAX_LONGITUDE, Positions
from turret_guidance.errors import InputError, shown
from turret_guidance.files.table import Table
from turret_guidance.files.text import TextFile
from turret_guidance.progress import progress_bar
from turret_guidance.scenario.actuator import Array
from turret_guidance.scenario.schema import FAR, Spec

_SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}
_METRES = {"m": 1.0, "metres": 1.0, "meters": 1.0}
_DEGREES = {"deg": 1.0, "degrees": 1.0, "°": 1.0, "wgs84": 1.0}


class Quantity(NamedTuple):
    """What a column may hold."""

    headings: tuple[str, ...]
    """The first that the file has is used."""
    units: dict[str, float]
    spec: Spec


QUANTITIES = {
    "t": Quantity(
        ("t", "time", "timestamp", "stamp", "datetime", "utc", "date"),
        _SECONDS | {"utc": 1.0, "gmt": 1.0},
        Spec(0.0, "s", "", -1e19, 1e19),
    ),
    "x": Quantity(("x", "east", "easting"), _METRES, Spec(0.0, "m", "", -FAR, FAR)),
    "y": Quantity(("y", "north", "northing"), _METRES, Spec(0.0, "m", "", -FAR, FAR)),
    "latitude": Quantity(
        ("latitude", "lat"), _DEGREES, Spec(0.0, "°", "", -MAX_LATITUDE, MAX_LATITUDE)
    ),
    "longitude": Quantity(
        ("longitude", "lon", "long", "lng"),
        _DEGREES,
        Spec(0.0, "°", "", -MAX_LONGITUDE, MAX_LONGITUDE),
    ),
}
_UNITS = {unit for quantity in QUANTITIES.values() for unit in quantity.units}
_WITH_UNIT = re.compile(rf"(.+?)\s*[(\[](.*)[)\]]|(.+?)[_ /]({'|'.join(sorted(_UNITS))})")


class Column(NamedTuple):
    """A heading in the file, and the unit that it states."""

    heading: str
    unit: str


def from_table(text: TextFile, warn: Callable[[str], None]) -> Positions:
    """Of x and y, and latitude and longitude, the former are used if there are both."""
    table, path = Table(text, _is_heading), text.path
    named = _by_name(_filled_headings(table))
    columns = _columns(named)
    place = next((p for p in (("x", "y"), ("latitude", "longitude")) if {*p} <= {*columns}), None)
    if place is None or "t" not in columns:
        lacking = "x and y, or latitude and longitude" if "t" in columns else "t"
        raise InputError(f"{path}: has no column for {lacking}")
    for name in ("t", *place):
        heading, unit = columns[name]
        if unit and unit not in QUANTITIES[name].units:
            raise InputError(
                f"{path}: the column {heading} must be in {QUANTITIES[name].spec.unit}"
            )
    positions, times = Positions("latitude" in place), _Times(columns["t"], named.get("date"))
    (first, second), headings = place, [columns[name].heading for name in place]
    for line, cells in progress_bar(table, unit="row", unit_scale=True, delay=2.0):
        if cells.keys().isdisjoint(headings):
            positions.dropped += 1
            continue
        try:
            positions.add(
                times.read(cells),
                _number(first, _cell(cells, columns[first])),
                _number(second, _cell(cells, columns[second])),
            )
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    times.settle(positions.times, str(path), warn)
    return positions


class _Times:
    """The column of times. Its first cell shows whether it holds numbers or clock times."""

    def __init__(self, time: Column, date: Column | None) -> None:
        self._time, self._date = time, date if date != time else None
        self._clock: Clock | None = None
        self._started = False

    def read(self, cells: dict[str, str]) -> float:
        text = _cell(cells, self._time)
        if not self._started:
            self._started, self._clock = True, Clock() if re.search(r"\d[:T]\d", text) else None
            self._date = self._date if re.match(r"\d\d?:", text) else None
        if self._clock:
            return self._clock.seconds(f"{_cell(cells, self._date)} {text}" if self._date else text)
        try:
            return _number("t", text)
        except InputError:
            raise InputError(f"t = {shown(text)}: {TIME_RULE}") from None

    def settle(self, times: Array, origin: str, warn: Callable[[str], None]) -> None:
        """Make seconds of what `read` gave, which takes the whole column."""
        if self._clock:
            self._clock.settle(times, origin, warn)
        else:
            times *= _SECONDS.get(self._time.unit) or unit_of(times, origin, warn)


def _filled_headings(table: Table) -> list[str]:
    """Those of the known headings that have a value under them."""
    known = [
        name for name in table.header if _is_heading(name) or _name_and_unit(name)[0] == "date"
    ]
    empty = set(known)
    for row in table:
        if not (empty := empty - row.cells.keys()):
            break
    return [name for name in known if name not in empty]


def _name_and_unit(heading: str) -> tuple[str, str]:
    """x, X, "x (m)", x_m and "# x [m]" are all x."""
    name, unit = heading.lower().lstrip("#% "), ""
    if match := _WITH_UNIT.fullmatch(name):
        name, unit = match[1] or match[3], match[2] or match[4] or ""
    return re.sub(r"[\s_/-]", "", name), unit.strip()


def _is_heading(cell: str) -> bool:
    name = _name_and_unit(cell)[0]
    return name != "date" and any(name in quantity.headings for quantity in QUANTITIES.values())


def _by_name(headings: Iterable[str]) -> dict[str, Column]:
    split = {heading: _name_and_unit(heading) for heading in headings}
    return {name: Column(heading, unit) for heading, (name, unit) in split.items()}


def _columns(named: dict[str, Column]) -> dict[str, Column]:
    return {
        quantity: named[present[0]]
        for quantity, (headings, _, _) in QUANTITIES.items()
        if (present := [name for name in headings if name in named])
    }


def _cell(cells: dict[str, str], column: Column) -> str:
    if column.heading not in cells:
        raise InputError(f"has no {column.heading}")
    return cells[column.heading]


def _number(name: str, text: str) -> float:
    return nan if text.lower() == "nan" else cast(float, QUANTITIES[name].spec.parse(name, text))
