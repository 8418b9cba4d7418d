"""Stretches of a run, and how a finding words them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from turret_guidance.scenario.actuator import Array

MAX_SPANS = 4

Span = tuple[float, float]


class Finding(NamedTuple):
    """One sentence or two, and the time to which they first refer."""

    time: float
    text: str


def spans_of(times: Array, holds: NDArray[np.bool_]) -> list[Span]:
    """Each from its first row to the one after its last."""
    edges = np.flatnonzero(np.diff(holds, prepend=False, append=False))
    bounds = times[np.minimum(edges, len(times) - 1)].tolist()
    return list(zip(bounds[::2], bounds[1::2], strict=True))


def length(span: Span) -> float:
    """S."""
    return span[1] - span[0]


def in_words(spans: list[Span]) -> str:
    """The first few, and a count of the rest."""
    listed = ", ".join(f"from {start:.2f} to {end:.2f} s" for start, end in spans[:MAX_SPANS])
    if len(spans) <= MAX_SPANS:
        return listed
    total, more = sum(map(length, spans)), len(spans) - MAX_SPANS
    return f"{listed} and {more} more time{'s' * (more > 1)} ({total:.2f} s in all)"
