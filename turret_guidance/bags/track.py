"""A target's track from a bag, or from a CSV of t, x, y."""

from array import array
from collections.abc import Callable, Mapping
from contextlib import closing
from math import isfinite
from pathlib import Path

import numpy as np

from turret_guidance.bags.reader import Bag
from turret_guidance.bags.roles import assign_roles
from turret_guidance.errors import InputError
from turret_guidance.files.table import read_table
from turret_guidance.scenario.actuator import Array
from turret_guidance.scenario.schema import FAR, Spec
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.sim.recorded_target import RecordedTarget

COLUMNS = {
    "t": Spec(0.0, "s", "", -1e10, 1e10),
    "x": Spec(0.0, "m", "", -FAR, FAR),
    "y": Spec(0.0, "m", "", -FAR, FAR),
}


def read_track(
    path: Path, chosen: Mapping[str, str], warn: Callable[[str], None]
) -> RecordedTarget:
    """Time counts from the first position. Any that is no later than the last is dropped."""
    is_table = path.suffix.lower() in (".csv", ".tsv", ".txt")
    times, x, y = _from_table(path, warn) if is_table else _from_bag(path, chosen, warn)
    later = times > np.maximum.accumulate(np.append(-np.inf, times))[:-1]
    if not later.all():
        warn(f"{path}: dropped {(~later).sum()} positions with repeated or earlier times")
    if later.sum() < 2:
        raise InputError(f"{path}: a track needs at least two positions, at different times")
    return RecordedTarget(times[later] - times[0], x[later], y[later])


def _heading(cell: str) -> str:
    """x, X, "x (m)" and "x [m]" are all x; time is t."""
    name = cell.lower().replace(" ", "")
    for unit in ("(s)", "[s]", "(m)", "[m]"):
        name = name.removesuffix(unit)
    return "t" if name == "time" else name


def _from_table(path: Path, warn: Callable[[str], None]) -> Array:
    values = array("d")
    for line, cells in read_table(path, lambda cell: _heading(cell) in COLUMNS, warn):
        named = {_heading(heading): cell for heading, cell in cells.items()}
        try:
            for name, spec in COLUMNS.items():
                if name not in named:
                    raise InputError(f"has no {name}; a track needs t, x and y, in s and m")
                values.append(float(str(spec.parse(name, named[name]))))
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    return np.frombuffer(values).reshape(-1, 3).T


def _from_bag(path: Path, chosen: Mapping[str, str], warn: Callable[[str], None]) -> Array:
    values, origin, dropped = array("d"), None, 0
    with closing(Bag(path)) as bag:
        name = assign_roles(bag, chosen, ("target",))["target"]
        for _, logged, sample in bag.messages({name: "target"}):
            x, y, _ = sample.position
            if not isfinite(x + y):
                dropped += 1
                continue
            stamp = sample.stamp or logged
            origin = stamp if origin is None else origin
            values.extend(((stamp - origin) / NANOSECONDS, x, y))
    for warning in bag.warnings + [
        f"{name}: dropped {dropped} positions that are not finite"
    ] * bool(dropped):
        warn(warning)
    return np.frombuffer(values).reshape(-1, 3).T
