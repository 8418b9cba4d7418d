"""A plan: both commands, constant on each of a few intervals."""

from typing import NamedTuple

import numpy as np

from turret_guidance.scenario.actuator import Array


class Grid(NamedTuple):
    """The knots are at `stretch` × time to capture + `tail` × dwell."""

    entry: int
    """The first knot at which the target must be in view."""
    stretch: Array
    tail: Array

    def knots(self, duration: float, dwell: float) -> Array:
        """Seconds from the start."""
        return self.stretch * duration + self.tail * dwell if dwell else self.stretch * duration


def _graded(intervals: int) -> Array:
    """From 0 to 1, closer together at the start: that is the part that gets flown."""
    even = np.linspace(0.0, 1.0, intervals + 1)
    return even * (0.3 + 0.7 * even)


INTERVALS = 16
APPROACH = Grid(INTERVALS, _graded(INTERVALS), np.zeros(INTERVALS + 1))
APPROACH_AND_DWELL = Grid(
    10, np.append(_graded(10), np.ones(12)), np.append(np.zeros(10), np.linspace(0.0, 1.0, 13))
)
DWELL = Grid(2, np.append(0.0, np.ones(22)), np.append(0.0, _graded(21)))
"""For a target already in view. The approach has shrunk to part of a tick."""


class Plan:
    """Commands from `start` on. Never changed once made."""

    def __init__(
        self, grid: Grid, start: float, duration: float, dwell: float, commands: Array
    ) -> None:
        """`commands` has a row of accelerations and a row of torques. Times are in seconds."""
        self.grid, self.start, self.duration, self.dwell = grid, start, duration, dwell
        self.commands = commands
        self.knots = grid.knots(duration, dwell)
        self.steps = self.knots[1:] - self.knots[:-1]

    @property
    def capture_time(self) -> float:
        """When the target is to be in view."""
        return self.start + self.duration

    def mean_commands(self, edges: Array) -> Array:
        """The mean of each command between successive times after the start; zero past the end."""
        within = np.minimum(np.maximum(edges - self.knots[:-1, None], 0.0), self.steps[:, None])
        means: Array = self.commands @ (within[:, 1:] - within[:, :-1]) / (edges[1:] - edges[:-1])
        return means

    def resumed(self, grid: Grid, now: float, duration: float, dwell: float) -> "Plan":
        """What remains at `now`, on new knots."""
        edges = grid.knots(duration, dwell) + (now - self.start)
        return Plan(grid, now, duration, dwell, self.mean_commands(edges))
