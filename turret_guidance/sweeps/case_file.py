"""Case files: one scenario a row, one parameter a column."""

from collections.abc import Callable
from pathlib import Path

from turret_guidance.errors import InputError
from turret_guidance.files.table import read_table
from turret_guidance.scenario.validation import SCHEMA, parse_values
from turret_guidance.sweeps.cases import Case
from turret_guidance.sweeps.results import RUN_ID
from turret_guidance.sweeps.workers import RESULT_COLUMNS

IGNORED = (*RESULT_COLUMNS, RUN_ID, "note", "notes", "comment", "comments", "remarks")


def read_cases(path: Path, warn: Callable[[str], None] = lambda text: None) -> list[Case]:
    """The rows. An empty cell leaves the scenario's value; notes and results are ignored."""
    cases = []
    rows = read_table(path, lambda cell: cell.lower() in SCHEMA or cell.lower() == "name", warn)
    for number, (line, cells) in enumerate(rows, 1):
        name, values = f"case-{number}", {}
        try:
            for heading, cell in cells.items():
                if heading.lower() == "name":
                    name = cell
                elif heading.lower() not in IGNORED:
                    values[heading] = cell
            cases.append(Case(name, parse_values(values)))
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    return cases
