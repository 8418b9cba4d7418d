"""Where the target truly is."""

from bisect import bisect_right
from math import pi, sin
from typing import Protocol

from turret_guidance.model.state import Body
from turret_guidance.scenario.parameters import Target

ARCS_PER_WEAVE = 128


class TargetMotion(Protocol):
    """A target's path, with time counted from the start of the run."""

    def at(self, time: float) -> Body:
        """Its motion at one time."""


class ScriptedTarget:
    """The scenario's target: a chain of arcs, built as time goes on."""

    def __init__(self, target: Target) -> None:
        """Start from the initial state."""
        self._target = target
        self._starts: list[float] = []
        self._arcs: list[Body] = []
        self._end = 0.0
        self._extend(Body(target.x, target.y, target.heading, target.speed))

    def at(self, time: float) -> Body:
        """Its motion at one time."""
        while time >= self._end:
            self._extend(self._arcs[-1].after(self._end - self._starts[-1]))
        index = bisect_right(self._starts, time) - 1
        return self._arcs[index].after(time - self._starts[index])

    def _extend(self, body: Body) -> None:
        target, start = self._target, self._end
        changes = bisect_right(target.change_times, start)
        accel = (target.accel, *target.change_accels)[changes]
        self._end = (*target.change_times, float("inf"))[changes]
        if target.weave_accel:
            self._end = min(self._end, start + target.weave_period / ARCS_PER_WEAVE)
            accel += target.weave_accel * sin(pi * (start + self._end) / target.weave_period)
        self._starts.append(start)
        self._arcs.append(body._replace(turn_rate=accel / body.speed if body.speed else 0.0))
