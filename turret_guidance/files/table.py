"""CSV files: read as spreadsheets save them, and written so that text stays text there."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple, TextIO

from turret_guidance.errors import InputError, shown
from turret_guidance.files.text import TextFile

MAX_BYTES = 64 * 2**20
MAX_PREAMBLE = 20
DELIMITERS = ",;\t|"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_DECIMAL_POINT = re.compile(r"[+-]?\d*\.\d+")
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?\d{1,3}([,.' \xa0\u202f])\d{3}(\1\d{3})*(?!\1)[,.]\d+")
"""With both marks, as in 1,234.5 or 1 234,5, it is clear which is which."""
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class Row(NamedTuple):
    """The cells that are not empty, by their column's heading."""

    line: int
    cells: dict[str, str]


class Table:
    """The rows under the header, read one at a time and as often as needed.

    Titles above the header, empty rows and empty columns are passed over.
    """

    def __init__(self, text: TextFile, is_heading: Callable[[str], bool]) -> None:
        """The header is the first line with a cell that `is_heading` accepts."""
        self._text, self.path = text, text.path
        self._start, self._delimiter = _find_header(text, is_heading)
        self._commas_are_decimal = False
        _, self.header = next(self._records(), (0, []))
        if repeated := [name for name, count in Counter(self.header).items() if name and count > 1]:
            raise InputError(f"{self.path}: the column {shown(repeated[0])} is there twice")
        self._width = max((index for index, name in enumerate(self.header, 1) if name), default=0)
        if next(self._rows(), None) is None:
            raise InputError(f"{self.path}: has no rows under a header")

    def __iter__(self) -> Iterator[Row]:
        """A decimal comma, as in 0,5, comes as a point."""
        for row in self._rows():
            for name, cell in row.cells.items():
                if "," in cell and _is_number(name, cell, _DECIMAL_COMMA):
                    self._check_commas(row.line, name, cell)
                    row.cells[name] = cell.replace(",", ".")
            yield row

    def _records(self) -> Iterator[tuple[int, list[str]]]:
        lines = islice(self._text.lines(), self._start, None)
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True)
        try:
            for record in reader:
                yield self._start + reader.line_num, [cell.strip() for cell in record]
        except csv.Error as error:
            line = self._start + reader.line_num
            raise InputError(f"{self.path}, line {line}: {error}") from None

    def _rows(self) -> Iterator[Row]:
        for line, cells in self._records():
            if any(cells) and cells != self.header:
                try:
                    yield Row(line, self._by_heading(cells))
                except InputError as error:
                    raise InputError(f"{self.path}, line {line}: {error}") from None

    def _by_heading(self, cells: list[str]) -> dict[str, str]:
        if len(cells) < self._width:
            raise InputError(f"has {len(cells)} cells, and the header {self._width}")
        by_heading = {}
        for index, (name, cell) in enumerate(zip_longest(self.header, cells, fillvalue="")):
            if cell and name:
                if (grouped := _GROUPED.fullmatch(cell)) and name.lower() != "name":
                    cell = cell.replace(grouped[1], "")
                by_heading[name] = cell[1:] if cell[0] == "'" and _FORMULA.match(cell) else cell
            elif cell and index:  # An unnamed first column is a row number.
                raise InputError(f"the cell {shown(cell)} has no column heading")
        return by_heading

    def _check_commas(self, line: int, name: str, cell: str) -> None:
        """Whether 1,234 is a fraction or a thousand, the rest of the file must show."""
        if self._commas_are_decimal:
            return
        certain = self._delimiter == ";"
        for heading, text in (item for row in self._rows() for item in row.cells.items()):
            if _is_number(heading, text, _DECIMAL_POINT):
                certain = False
                break
            if not certain and _is_number(heading, text, _DECIMAL_COMMA):
                certain = not _MAYBE_THOUSANDS.fullmatch(text)
        if not certain:
            raise InputError(
                f"{self.path}, line {line}: {name} = {cell!r}: the comma is ambiguous; "
                "use one decimal mark throughout, and no thousands separator"
            )
        self._commas_are_decimal = True


def _is_number(heading: str, cell: str, form: re.Pattern[str]) -> bool:
    return bool(form.fullmatch(cell)) and heading.lower() != "name"


def _find_header(text: TextFile, is_heading: Callable[[str], bool]) -> tuple[int, str]:
    """How many lines are above it, and the delimiter."""
    for index, line in enumerate(islice(text.lines(), MAX_PREAMBLE)):
        delimiter = max(DELIMITERS, key=line.count)
        if any(is_heading(cell.strip().strip('"')) for cell in line.split(delimiter)):
            return index, delimiter if delimiter in line else ";"
    index, line = next((each for each in enumerate(text.lines()) if each[1].strip()), (0, ""))
    return index, max(DELIMITERS, key=line.count)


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
