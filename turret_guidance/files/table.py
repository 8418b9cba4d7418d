"""CSV files: read as spreadsheets save them, and written so that text stays text there."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, TextIO

from turret_guidance.errors import InputError, shown
from turret_guidance.files.text import read_text

MAX_BYTES = 64 * 2**20
MAX_PREAMBLE = 20
DELIMITERS = ",;\t|"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?\d{1,3}([,.' \xa0\u202f])\d{3}(\1\d{3})*(?!\1)[,.]\d+")
"""With both marks, as in 1,234.5 or 1 234,5, there is no doubt which is which."""
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class Row(NamedTuple):
    """The cells that are not empty, by their column's heading."""

    line: int
    cells: dict[str, str]


def read_table(
    path: Path, is_heading: Callable[[str], bool], warn: Callable[[str], None]
) -> list[Row]:
    """The rows under the header: the first line with a cell that `is_heading` accepts.

    Titles above it, empty rows and empty columns are passed over.
    """
    lines = read_text(path, MAX_BYTES, warn).split("\n")
    start, delimiter = _find_header(lines, is_heading)
    reader = csv.reader(
        io.StringIO("\n".join(lines[start:])), delimiter=delimiter, skipinitialspace=True
    )
    rows = []
    try:
        header = [cell.strip() for cell in next(reader, [])]
        if repeated := [name for name in header if name and header.count(name) > 1]:
            raise InputError(f"{path}: the column {shown(repeated[0])} is there twice")
        for record in reader:
            line, cells = start + reader.line_num, [cell.strip() for cell in record]
            if any(cells) and cells != header:
                rows.append(Row(line, _by_heading(header, cells, f"{path}, line {line}")))
    except csv.Error as error:
        raise InputError(f"{path}, line {start + reader.line_num}: {error}") from None
    if not rows:
        raise InputError(f"{path}: has no rows under a header")
    _read_decimal_commas(rows, delimiter, path)
    return rows


def _find_header(lines: list[str], is_heading: Callable[[str], bool]) -> tuple[int, str]:
    for index, line in enumerate(lines[:MAX_PREAMBLE]):
        delimiter = max(DELIMITERS, key=line.count)
        if any(is_heading(cell.strip().strip('"')) for cell in line.split(delimiter)):
            return index, delimiter if delimiter in line else ";"
    index = next((index for index, line in enumerate(lines) if line.strip()), 0)
    return index, max(DELIMITERS, key=lines[index].count)


def _by_heading(header: list[str], cells: list[str], where: str) -> dict[str, str]:
    named = max((index for index, name in enumerate(header, 1) if name), default=0)
    if len(cells) < named:
        raise InputError(f"{where}: has {len(cells)} cells, and the header {named}")
    by_heading = {}
    for index, cell in enumerate(cells):
        name = header[index] if index < len(header) else ""
        if cell and not name and index:  # An unnamed first column is a row number.
            raise InputError(f"{where}: the cell {shown(cell)} has no column heading")
        if name.lower() != "name" and (grouped := _GROUPED.fullmatch(cell)):
            cell = cell.replace(grouped[1], "")
        if cell and name:
            by_heading[name] = cell[1:] if cell[0] == "'" and _FORMULA.match(cell) else cell
    return by_heading


def _read_decimal_commas(rows: list[Row], delimiter: str, path: Path) -> None:
    """Rewrite 0,5 as 0.5. Whether 1,234 is that or a thousand, the rest of the file must show."""
    commas = [
        (row, name, cell)
        for row in rows
        for name, cell in row.cells.items()
        if name.lower() != "name" and _DECIMAL_COMMA.fullmatch(cell)
    ]
    certain = any(not _MAYBE_THOUSANDS.fullmatch(cell) for _, _, cell in commas)
    points = any(
        re.fullmatch(r"[+-]?\d*\.\d+", cell)
        for row in rows
        for name, cell in row.cells.items()
        if name.lower() != "name"
    )
    for row, name, cell in commas:
        if points or not (certain or delimiter == ";"):
            raise InputError(
                f"{path}, line {row.line}: {name} = {cell!r}: the comma is ambiguous; "
                "use one decimal mark throughout, and no thousands separator"
            )
        row.cells[name] = cell.replace(",", ".")


def cell_text(value: object) -> str:
    """Numbers at full precision; text that a spreadsheet would run gets an apostrophe first."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value.lstrip(" ")) else value
    return repr(list(value) if isinstance(value, tuple) else value)


def write_rows(file: TextIO, rows: Iterable[Iterable[object]]) -> None:
    """Write rows of values."""
    csv.writer(file).writerows(map(cell_text, row) for row in rows)


def write_table(path: Path, columns: Iterable[str], rows: Iterable[Mapping[str, object]]) -> None:
    """Write a header and rows."""
    columns = list(columns)
    with path.open("w", newline="", encoding="utf-8") as file:
        write_rows(file, [columns])
        write_rows(file, (map(row.get, columns) for row in rows))
