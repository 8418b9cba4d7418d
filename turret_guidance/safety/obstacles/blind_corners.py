"""Slowing down where someone could step out: a doorway, or a corner that hides what is round it."""

from math import inf, sqrt

import numpy as np

from turret_guidance.surroundings.world import Surroundings

STOPPING_TIME = 0.9
"""A blind corner is passed slowly enough to brake in this time, s."""
ASIDE = 0.9
"""Someone who is hidden this far beside the vehicle, m, could be in its way by then."""
RELEASE = 0.4
"""Past a corner the limit lifts at this share of the braking, so that the speed is steady."""
SHARES = (np.arange(16) + 0.5) / 16


class BlindCorners:
    """Call `limit` once at each tick in which the vehicle is driven."""

    def __init__(self, world: Surroundings, tick: float) -> None:
        """Start with no limit."""
        self._world, self._tick, self._limit = world, tick, inf

    def limit(self, here: complex, ahead: complex, speed: float, braking: float) -> float:
        """The speed to drive at instead. `ahead` is the direction of travel, of length 1."""
        lifting = self._limit + RELEASE * braking * self._tick
        self._limit = min(lifting, self._for_first_corner(here, ahead, speed, braking))
        return min(speed, self._limit)

    def _for_first_corner(
        self, here: complex, ahead: complex, speed: float, braking: float
    ) -> float:
        """That is a spot beside the path which is open to it, but not in sight."""
        world, passing = self._world, braking * STOPPING_TIME
        if speed <= passing:
            return inf
        aside = world.least_clearance + ASIDE
        along = np.linspace(0.0, (speed * speed - passing * passing) / (2.0 * braking), 6)
        path = (here + ahead * (along + world.least_clearance + 0.5))[:, None, None]
        spots = path + 1j * ahead * aside * np.array([[-1.0], [1.0]])
        open_to_path = world.field.to_solid(path + (spots - path) * SHARES).min(axis=2) > 0.2
        hidden = world.field.to_solid(here + (spots - here) * SHARES).min(axis=2) < world.cell
        blind = (open_to_path & hidden).any(axis=1)
        return sqrt(passing**2 + 2.0 * braking * along[blind.argmax()]) if blind.any() else inf
