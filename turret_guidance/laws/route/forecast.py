"""Where the subject will walk: at their present pace, and round whatever stands in their way."""

from cmath import rect

import numpy as np

from turret_guidance.laws.follow.envelope import Batch
from turret_guidance.model.state import direction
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


def likely_paths(
    world: Surroundings, start: complex, velocity: complex, radius: float, times: Batch
) -> Points:
    """Three rows of positions: the likeliest path, and the likeliest to its left and its right."""
    if not velocity:
        return np.full((3, len(times)), start)
    steps = np.diff(times, prepend=0.0) * rect(abs(velocity), direction(velocity))
    turned = (TURNS * np.minimum(times / BENDS, 1.0)).reshape(-1, len(times))
    moves = steps * np.exp(1j * turned)
    room = world.field.to_solid(start + moves.cumsum(axis=1))
    blocked = np.logical_or.accumulate(room < min(radius, 0.8 * room[:, 0].max()), axis=1)
    paths: Points = start + np.where(blocked, 0.0, moves).cumsum(axis=1)
    cramped = np.where(blocked, 1.0, np.maximum(1.0 - room / COMFORTABLE, 0.0) ** 2)
    costs, turns = cramped.mean(axis=1) + RELUCTANCE * abs(turned[:, -1]), turned[:, -1]
    best = costs.argmin()
    sides = [np.where(side * (turns - turns[best]) > 0.6, costs, np.inf) for side in (1.0, -1.0)]
    return paths[[best, *(each.argmin() if each.min() < np.inf else best for each in sides)]]
