"""The list of runs in a sweep."""

from collections.abc import Callable, Mapping, Sequence
from math import prod
from random import Random
from typing import Any, NamedTuple

from turret_guidance.errors import InputError
from turret_guidance.scenario.schema import Value
from turret_guidance.scenario.validation import SCHEMA

MAX_CASES = 1_000_000


class Case(NamedTuple):
    """One run: what it changes in the scenario."""

    name: str
    values: dict[str, Value]


class Cases(Sequence[Case]):
    """Cases that are made as they are asked for, since a million would fill the memory."""

    def __init__(self, count: int, make: Callable[[int], Case]) -> None:
        """`make` gives the case at an index."""
        self._indices, self._make = range(count), make

    def __len__(self) -> int:
        """How many there are."""
        return len(self._indices)

    def __getitem__(self, index: Any) -> Any:
        """One case, or a list of a slice."""
        chosen = self._indices[index]
        return self._make(chosen) if isinstance(chosen, int) else list(map(self._make, chosen))


def expand(
    rows: Sequence[Case],
    varied: Mapping[str, Sequence[Value]],
    ranges: Mapping[str, tuple[float, float]],
    runs: int,
    seed: int,
) -> Cases:
    """Every row, with every combination of the varied values, with each of `runs` draws.

    A draw takes each ranged parameter uniformly, and new noise. It depends only on the seed and
    its number, so combinations are compared on the same draws, and more runs extend fewer.
    """
    count = max(len(rows), 1) * prod(map(len, varied.values())) * max(runs, 1)
    if count > MAX_CASES:
        raise InputError(f"{count:,} runs: a sweep may have at most {MAX_CASES:,}")
    draws = Cases(runs, lambda index: Case(f"run-{index + 1}", _draw(ranges, seed, index + 1)))
    values = [[Case(f"{key}={value}", {key: value}) for value in varied[key]] for key in varied]
    axes = [axis for axis in (rows, *values, draws) if axis]

    def combination(index: int) -> Case:
        parts: list[Case] = []
        for axis in reversed(axes):
            index, place = divmod(index, len(axis))
            parts.insert(0, axis[place])
        return Case(
            " ".join(part.name for part in parts) or "scenario",
            {key: value for part in parts for key, value in part.values.items()},
        )

    return Cases(count, combination)


def _draw(ranges: Mapping[str, tuple[float, float]], seed: int, number: int) -> dict[str, Value]:
    values: dict[str, Value] = {"plant.seed": Random(f"{seed} {number}").getrandbits(32)}
    for key, (low, high) in ranges.items():
        value = Random(f"{seed} {number} {key}").uniform(low, high)
        values[key] = round(value) if isinstance(SCHEMA[key].default, int) else value
    return values
