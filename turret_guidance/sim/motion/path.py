"""A subject's path as a chain of pieces, made as time goes on and forgotten behind it."""

from bisect import bisect_right
from cmath import rect
from collections.abc import Callable, Iterator
from typing import NamedTuple

from turret_guidance.model.state import Body

MEMORY = 20.0
"""How far back pieces are kept, s: more than the longest tick."""


class Piece(NamedTuple):
    """A stretch at a steady turn rate and forward acceleration."""

    start: float
    end: float
    body: Body
    """At its start."""
    surge: float = 0.0

    def at(self, time: float) -> Body:
        """The motion at one time, exactly."""
        elapsed, body = time - self.start, self.body
        steady = body.after(elapsed)
        if not self.surge:
            return steady
        further = 0.5 * elapsed**2 * rect(self.surge, body.heading)
        if rate := body.turn_rate:
            last = rect(self.surge, steady.heading)
            further = (
                elapsed * last / (1j * rate) + (last - rect(self.surge, body.heading)) / rate**2
            )
        speed = max(body.speed + self.surge * elapsed, 0.0)
        return steady._replace(x=steady.x + further.real, y=steady.y + further.imag, speed=speed)


class Path:
    """Asked for a time that it has forgotten, it starts again from the first piece."""

    def __init__(self, pieces: Callable[[], Iterator[Piece]]) -> None:
        """`pieces` gives the same ones each time, from time zero and for ever."""
        self._source = pieces
        self._rewind()

    def at(self, time: float) -> Body:
        """Its motion at one time."""
        if time < self._kept[0].start:
            self._rewind()
        kept = self._kept
        while time >= kept[-1].end:
            kept.append(next(self._coming))
            if kept[len(kept) // 2].start < time - MEMORY:
                del kept[: len(kept) // 2]
        return kept[bisect_right(kept, time, key=lambda piece: piece.start) - 1].at(time)

    def _rewind(self) -> None:
        self._coming = self._source()
        self._kept = [next(self._coming)]
