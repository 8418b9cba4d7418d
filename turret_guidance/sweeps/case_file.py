"""Case files: one scenario a row, one parameter a column."""

from collections.abc import Callable
from pathlib import Path

from turret_guidance.errors import InputError
from turret_guidance.files.table import MAX_BYTES, Table
from turret_guidance.files.text import TextFile
from turret_guidance.scenario.map_paths import anchored
from turret_guidance.scenario.validation import SCHEMA, parse_values
from turret_guidance.sweeps.cases import MAX_CASES, Case, Cases
from turret_guidance.sweeps.results import RUN_ID
from turret_guidance.sweeps.workers import RESULT_COLUMNS

IGNORED = (*RESULT_COLUMNS, RUN_ID, "note", "notes", "comment", "comments", "remarks")


def read_cases(path: Path, warn: Callable[[str], None] = lambda text: None) -> Cases:
    """The rows. An empty cell leaves the scenario's value; notes and results are ignored.

    All are checked now. Each is then kept as text, which takes a tenth of the memory.
    """
    table = Table(TextFile(path, MAX_BYTES, warn), lambda cell: cell.lower() in (*SCHEMA, "name"))
    header, rows = table.header, list[bytes]()

    def case(index: int) -> Case:
        name, values = f"case-{index + 1}", {}
        for heading, cell in zip(header, rows[index].decode().split("\0"), strict=True):
            if cell and heading.lower() == "name":
                name = cell
            elif cell and heading.lower() not in IGNORED:
                values[heading] = cell
        return Case(name, anchored(parse_values(values), path.parent))

    for line, cells in table:
        if len(rows) == MAX_CASES:
            raise InputError(f"{path}, line {line}: a sweep may have at most {MAX_CASES:,} runs")
        rows.append("\0".join(cells.get(heading, "") for heading in header).encode())
        try:
            case(len(rows) - 1)
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    return Cases(len(rows), case)
