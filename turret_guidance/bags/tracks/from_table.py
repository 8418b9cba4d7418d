"""A track from a CSV file."""

import re
from collections.abc import Callable, Iterable
from math import nan
from pathlib import Path
from typing import NamedTuple

from turret_guidance.bags.tracks.clock import TIME_RULE, Cell, clock_seconds, epoch_seconds
from turret_guidance.bags.tracks.positions import MAX_LATITUDE, MAX_LONGITUDE, Positions
from turret_guidance.errors import InputError, shown
from turret_guidance.files.table import Row, read_table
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


def from_table(path: Path, warn: Callable[[str], None]) -> Positions:
    """Of x and y, and latitude and longitude, the former are used if there are both."""
    rows = read_table(path, _is_heading, warn)
    named = _by_name(heading for row in rows for heading in row.cells)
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
    positions = Positions(geographic="latitude" in place)
    filled = [row for row in rows if any(columns[name].heading in row.cells for name in place)]
    positions.dropped = len(rows) - len(filled)
    times = _times(path, filled, columns["t"], named.get("date"), warn)
    for time, row in zip(times, filled, strict=True):
        cells = (_cell(path, row, columns[name]) for name in place)
        positions.add(time, *(_number(path, *each) for each in zip(place, cells, strict=True)))
    return positions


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
    split = {heading: _name_and_unit(heading) for heading in dict.fromkeys(headings)}
    return {name: Column(heading, unit) for heading, (name, unit) in split.items()}


def _columns(named: dict[str, Column]) -> dict[str, Column]:
    return {
        quantity: named[present[0]]
        for quantity, (headings, _, _) in QUANTITIES.items()
        if (present := [name for name in headings if name in named])
    }


def _times(
    path: Path, rows: list[Row], time: Column, date: Column | None, warn: Callable[[str], None]
) -> list[float]:
    cells = [_cell(path, row, time) for row in rows]
    if cells and re.search(r"\d[:T]\d", cells[0][1]):
        if date and date != time and re.match(r"\d\d?:", cells[0][1]):
            days = (_cell(path, row, date)[1] for row in rows)
            cells = [(line, f"{day} {text}") for day, (line, text) in zip(days, cells, strict=True)]
        return clock_seconds(cells, str(path), warn)
    numbers = [_number(path, "t", cell) * _SECONDS.get(time.unit, 1.0) for cell in cells]
    return numbers if time.unit in _SECONDS else epoch_seconds(numbers, str(path), warn)


def _cell(path: Path, row: Row, column: Column) -> Cell:
    if column.heading not in row.cells:
        raise InputError(f"{path}, line {row.line}: has no {column.heading}")
    return row.line, row.cells[column.heading]


def _number(path: Path, name: str, cell: Cell) -> float:
    line, text = cell
    if text.lower() == "nan":
        return nan
    try:
        return float(str(QUANTITIES[name].spec.parse(name, text)))
    except InputError as error:
        cause = f"t = {shown(text)}: {TIME_RULE}" if name == "t" else error
        raise InputError(f"{path}, line {line}: {cause}") from None
