"""The list of runs in a sweep."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

from turret_guidance.errors import InputError
from turret_guidance.scenario.schema import Value
from turret_guidance.scenario.validation import SCHEMA

MAX_CASES = 1_000_000


class Case(NamedTuple):
    """One run: what it changes in the scenario."""

    name: str
    values: dict[str, Value]


def expand(
    rows: Sequence[Case],
    varied: Mapping[str, Sequence[Value]],
    ranges: Mapping[str, tuple[float, float]],
    runs: int,
    seed: int,
) -> list[Case]:
    """Every row, with every combination of the varied values, with each of `runs` draws.

    A draw takes each ranged parameter uniformly, and new noise. It depends only on the seed and
    its number, so combinations are compared on the same draws, and more runs extend fewer.
    """
    count = max(len(rows), 1) * prod(map(len, varied.values())) * max(runs, 1)
    if count > MAX_CASES:
        raise InputError(f"{count:,} runs: a sweep may have at most {MAX_CASES:,}")
    draws = [Case(f"run-{number}", _draw(ranges, seed, number)) for number in range(1, runs + 1)]
    axes = [[Case(f"{key}={value}", {key: value}) for value in varied[key]] for key in varied]
    return [
        Case(
            " ".join(part.name for part in parts) or "scenario",
            {key: value for part in parts for key, value in part.values.items()},
        )
        for parts in product(*filter(None, [rows, *axes, draws]))
    ]


def _draw(ranges: Mapping[str, tuple[float, float]], seed: int, number: int) -> dict[str, Value]:
    values: dict[str, Value] = {"plant.seed": Random(f"{seed} {number}").getrandbits(32)}
    for key, (low, high) in ranges.items():
        value = Random(f"{seed} {number} {key}").uniform(low, high)
        values[key] = round(value) if isinstance(SCHEMA[key].default, int) else value
    return values
