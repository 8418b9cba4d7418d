"""Slowing down where someone could step out: a doorway, or a corner that hides what is round it."""

from math import sqrt

import numpy as np

from turret_guidance.surroundings.world import Surroundings

STOPPING_TIME = 0.9
"""A blind corner is passed slowly enough to brake in this time, s."""
ASIDE = 0.9
"""Someone who is hidden this far beside the vehicle, m, could be in its way by then."""
SHARES = (np.arange(16) + 0.5) / 16


def blind_corner_speed(
    world: Surroundings, here: complex, ahead: complex, speed: float, braking: float
) -> float:
    """The speed, lowered for the first spot beside the path that is open to it but not in sight."""
    passing = braking * STOPPING_TIME
    if speed <= passing:
        return speed
    aside = world.least_clearance + ASIDE
    along = np.linspace(0.0, (speed * speed - passing * passing) / (2.0 * braking), 6)
    path = (here + ahead * (along + world.least_clearance + 0.5))[:, None, None]
    spots = path + 1j * ahead * aside * np.array([[-1.0], [1.0]])
    open_to_path = world.field.to_solid(path + (spots - path) * SHARES).min(axis=2) > 0.2
    hidden = world.field.to_solid(here + (spots - here) * SHARES).min(axis=2) < world.cell
    blind = (open_to_path & hidden).any(axis=1)
    return sqrt(passing * passing + 2.0 * braking * along[blind.argmax()]) if blind.any() else speed
