"""Where the subject will walk: at their present pace, and round whatever stands in their way."""

from collections import deque
from typing import NamedTuple

import numpy as np

from turret_guidance.laws.rollouts.envelope import Batch
from turret_guidance.surroundings.grid import Points
from turret_guidance.surroundings.world import Surroundings

TURNS = np.array([0.0, 0.2, -0.2, 0.45, -0.45, 0.75, -0.75, 1.1, -1.1, 1.55, -1.55])[:, None]
"""The changes of course that are tried, rad."""
BENDS = np.array([0.6, 1.5])[:, None, None]
"""Each is made over about these times, s."""
COMFORTABLE = 0.7
"""People keep this far from walls where they can, m."""
RELUCTANCE = 0.12
"""A turn of a radian is worth this share of a way that is blocked."""
STRIDE, STRIDES = 0.4, 10
"""The trail is marked this often, m, and this many marks are kept."""


class Paths(NamedTuple):
    """Where the subject may go."""

    likeliest: Points
    """At each step."""
    sides: Points
    """The same for the likeliest turn to the left of that, and to the right."""
    trail: Points
    """The way that they came, which they take again if they turn back."""
    speed: float


class Forecaster:
    """Remembers the subject's trail."""

    def __init__(self, world: Surroundings, radius: float) -> None:
        """`radius` is the subject's."""
        self._world, self._radius = world, radius
        self._trail: deque[complex] = deque(maxlen=STRIDES)

    def paths(self, start: complex, velocity: complex, times: Batch) -> Paths:
        """For a subject who is at `start` now."""
        if not self._trail or abs(start - self._trail[-1]) > STRIDE:
            self._trail.append(start)
        turned = (TURNS * np.minimum(times / BENDS, 1.0)).reshape(-1, len(times))
        moves = np.diff(times, prepend=0.0) * velocity * np.exp(1j * turned)
        room = self._world.field.to_solid(start + moves.cumsum(axis=1))
        blocked = np.logical_or.accumulate(room < min(self._radius, 0.8 * room[:, 0].max()), axis=1)
        paths = start + np.where(blocked, 0.0, moves).cumsum(axis=1)
        cramped = np.where(blocked, 1.0, np.maximum(1.0 - room / COMFORTABLE, 0.0) ** 2)
        costs, turns = cramped.mean(axis=1) + RELUCTANCE * abs(turned[:, -1]), turned[:, -1]
        best = costs.argmin()
        sides = [np.where(side * (turns - turns[best]) > 0.6, costs, np.inf) for side in (1, -1)]
        others = [each.argmin() if each.min() < np.inf else best for each in sides]
        return Paths(paths[best], paths[others], np.array(self._trail), abs(velocity))
