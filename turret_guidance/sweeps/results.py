"""A sweep's CSV: rows are written as they finish, and a later run picks up from them."""

import csv
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import cache
from hashlib import sha256
from itertools import count
from pathlib import Path

from turret_guidance.errors import InputError
from turret_guidance.files.table import write_rows, write_table
from turret_guidance.scenario.map_paths import MAP_KEYS
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.validation import scenario_values
from turret_guidance.sim.referee import Summary
from turret_guidance.sim.site import read_grid
from turret_guidance.sweeps.cases import Case
from turret_guidance.sweeps.workers import RESULT_COLUMNS, Result

RUN_ID = "run_id"


class ResultsFile:
    """Each row ends with a digest of its parameters and maps, which also shows that it is whole."""

    def __init__(self, path: Path, scenario: Scenario, cases: Sequence[Case]) -> None:
        """Touches nothing yet."""
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: a sweep's CSV must be an ordinary file, to resume from")
        self._path, self._cases = path.resolve() if path.is_symlink() else path, cases
        keys = dict.fromkeys(key for case in cases for key in case.values)
        self._columns = ["name", *keys, *RESULT_COLUMNS, RUN_ID]
        base, values, digest = repr(scenario), scenario_values(scenario), cache(_map_digest)

        def run_id(case: Case) -> str:
            maps = [digest(key, case.values.get(key, values[key])) for key in MAP_KEYS]
            return "r" + sha256(f"{base}{case}{maps}".encode()).hexdigest()[:15]

        self._ids = [run_id(case) for case in cases]

    def resume(self, note: Callable[[str], None]) -> dict[int, Result]:
        """The results already there, by index. A file that holds anything else is set aside."""
        rows = self._read()
        stored = {row.get(RUN_ID): result for row in rows if (result := _parse(row))}
        done = {i: stored[run] for i, run in enumerate(self._ids) if run in stored}
        cut_short = bool(rows) and RUN_ID in rows[-1] and len(rows[-1][RUN_ID] or "") < 16
        resumed = {self._ids[index] for index in done}
        if {row.get(RUN_ID) for row in rows[: len(rows) - cut_short]} - resumed:
            names = (Path(f"{self._path}.{number}.bak") for number in count(1))
            backup = self._path.rename(next(name for name in names if not name.exists()))
            note(f"{self._path} held other results; it is now {backup}")
        if done:
            note(f"{len(done)} of {len(self._cases)} runs are already in {self._path}")
        self.rewrite(done)
        return done

    def append(self, index: int, result: Result) -> None:
        """Add a finished run."""
        with self._path.open("a", newline="", encoding="utf-8") as file:
            write_rows(file, [map(self._row(index, result).get, self._columns)])

    def rewrite(self, results: dict[int, Result]) -> None:
        """Replace the file with these rows in the order of the cases, all at once."""
        draft = Path(f"{self._path}.tmp")
        write_table(draft, self._columns, (self._row(i, results[i]) for i in sorted(results)))
        draft.replace(self._path)

    def _row(self, index: int, result: Result) -> Result:
        name, values = self._cases[index]
        return {"name": name, **values, **result, RUN_ID: self._ids[index]}

    def _read(self) -> list[dict[str, str]]:
        if not self._path.exists():
            return []
        with self._path.open(newline="", encoding="utf-8-sig", errors="replace") as file:
            try:
                rows = list(reader := csv.DictReader(file))
            except csv.Error:
                return [{}]
            return rows if rows or RUN_ID in (reader.fieldnames or [RUN_ID]) else [{}]


def _map_digest(key: str, name: str) -> str:
    """So that a sweep does not resume from results on a map that has since been edited."""
    try:
        grid = read_grid(key, name)
    except InputError:
        return "unreadable"
    return f"{grid.origin} {grid.resolution} {sha256(grid.cells.data).hexdigest()}" if grid else ""


def _parse(row: dict[str, str]) -> Result | None:
    """None if a result is missing or has been edited out of shape."""
    try:
        result = {name: _cell(row[name], like) for name, like in asdict(Summary()).items()}
        return result | {"error": row["error"] or None}
    except (KeyError, ValueError, TypeError):
        return None


def _cell(text: str, like: object) -> object:
    if isinstance(like, str):
        return text
    if not text:
        return None
    if isinstance(like, bool):
        return text.lower() == "true"
    if isinstance(like, tuple):
        return tuple(json.loads(text.lower()))
    return int(text) if isinstance(like, int) else float(text)
