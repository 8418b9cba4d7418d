"""A target that follows a recorded track."""

import numpy as np

from turret_guidance.model.state import Body, direction, wrap
from turret_guidance.scenario.actuator import Array

WINDOW = 1.0
"""Velocity is taken over this many seconds either side, and turn rate over twice as many."""


class RecordedTarget:
    """Straight lines between the recorded positions, and at rest after the last.

    The velocity is that of the track itself, whatever twist was recorded with it.
    """

    def __init__(self, times: Array, x: Array, y: Array) -> None:
        """`times` ascend, from zero."""
        self._window = max(WINDOW, float(np.median(np.diff(times), overwrite_input=True)))
        self._times, self._x, self._y = np.ascontiguousarray(times), x, y
        self._end = float(times[-1])

    def at(self, time: float) -> Body:
        """Its motion at one time."""
        here = self._position(time)
        if time > self._end:
            return Body(here.real, here.imag, 0.0, 0.0)
        start, end = self._span(time)
        velocity, early, late = self._velocity(time), self._velocity(start), self._velocity(end)
        # A track that stops or reverses has no turn to extrapolate.
        steady = abs(late - early) < min(abs(early), abs(late))
        between = 0.5 * (sum(self._span(end)) - sum(self._span(start)))
        turn_rate = (
            wrap(direction(late) - direction(early)) / between if steady and between else 0.0
        )
        return Body(here.real, here.imag, direction(velocity), abs(velocity), turn_rate)

    def _span(self, time: float) -> tuple[float, float]:
        return max(time - self._window, 0.0), min(time + self._window, self._end)

    def _velocity(self, time: float) -> complex:
        start, end = self._span(time)
        return (self._position(end) - self._position(start)) / (end - start)

    def _position(self, time: float) -> complex:
        index = int(self._times.searchsorted(time, "right"))
        if index == len(self._times):
            return self._point(index - 1)
        t0, t1 = float(self._times[index - 1]), float(self._times[index])
        p0, p1 = self._point(index - 1), self._point(index)
        return p0 + (p1 - p0) * (time - t0) / (t1 - t0)

    def _point(self, index: int) -> complex:
        return complex(self._x[index], self._y[index])
