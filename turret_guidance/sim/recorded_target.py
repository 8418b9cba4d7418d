"""A target that follows a recorded track."""

from bisect import bisect_right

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
        self._times: list[float] = times.tolist()
        self._points: list[complex] = (x + 1j * y).tolist()
        self._window = max(WINDOW, float(np.median(np.diff(times))))

    def at(self, time: float) -> Body:
        """Its motion at one time."""
        here = self._position(time)
        if time > self._times[-1]:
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
        return max(time - self._window, 0.0), min(time + self._window, self._times[-1])

    def _velocity(self, time: float) -> complex:
        start, end = self._span(time)
        return (self._position(end) - self._position(start)) / (end - start)

    def _position(self, time: float) -> complex:
        index = bisect_right(self._times, time)
        if index == len(self._times):
            return self._points[-1]
        (t0, t1), (p0, p1) = self._times[index - 1 : index + 1], self._points[index - 1 : index + 1]
        return p0 + (p1 - p0) * (time - t0) / (t1 - t0)
