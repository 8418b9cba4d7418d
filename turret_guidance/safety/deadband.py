"""Deadband compensation, for a base or a mount that ignores small rates."""

from math import copysign

MEMORY = 4.0
"""s. Motion that was asked for longer ago is forgotten, so the very smallest rates are let go."""
ENOUGH = 1.0 / 3.0
"""An axis follows if it makes this share of the motion asked of it."""
RISE_TIME = 0.7
"""s, in which the command would rise from nothing to the widest deadband."""
RETRY = 0.8
"""A move begins at this share of the rate that worked last time."""


class DeadbandCompensator:
    """Adds up the motion that an axis has ignored, and makes it good in one short move.

    The deadband need not be known: the command rises until the axis moves. An axis that follows
    gets its commands unchanged.
    """

    def __init__(self, slack: float, latency: float) -> None:
        """`slack` is the travel that may be left undone, and `latency` the time to respond, s."""
        self._slack, self._latency = slack, latency
        self.deadband = 0.0
        """The rate at which the axis last broke away."""
        self.reset()

    def reset(self) -> None:
        """Forget what is left undone."""
        self._asked = self._done = self._waited = self._boost = 0.0

    def command(self, wanted: float, measured: float, widest: float, tick: float) -> float:
        """The rate to send for one that is wanted. It is raised to no more than `widest`."""
        if wanted * self._asked <= 0.0:
            self.reset()
        side, keep = copysign(1.0, wanted), MEMORY / (MEMORY + tick)
        self._done = keep * self._done + side * measured * tick
        asked = min(keep * abs(self._asked) + abs(wanted) * tick, self._done + 2.0 * self._slack)
        self._asked, self._waited = side * asked, self._waited + tick

        if self._boost:
            self._make_good(abs(wanted), side * measured, widest, tick)
        elif asked > self._slack and self._done > ENOUGH * asked:
            self.reset()
        elif asked > self._slack and self._waited > self._latency:
            self._boost = min(max(abs(wanted), RETRY * self.deadband), widest)
        return side * max(abs(wanted), self._boost)

    def _make_good(self, wanted: float, measured: float, widest: float, tick: float) -> None:
        if measured < ENOUGH * self._boost:
            self._boost = min(self._boost + widest * tick / RISE_TIME, widest)
            return
        self.deadband = self._boost
        if wanted >= self._boost or self._done >= abs(self._asked):
            self.reset()
