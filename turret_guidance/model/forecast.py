"""How much of the target's estimated motion to count on."""

from cmath import rect
from math import hypot

from turret_guidance.model.state import State

CREDIBLE = 1.5
"""A rate estimated at this many σ is counted on by half."""


def believed(state: State) -> tuple[complex, float]:
    """Its velocity, x + iy, and its turn rate. In time, noise in a rate leads far astray."""
    _, _, heading, speed, turn_rate = state.target
    _, of_velocity, of_accel = state.target_spread
    velocity = rect(speed * _credence(speed, of_velocity), heading)
    return velocity, turn_rate * _credence(speed * turn_rate, of_accel)


def _credence(estimate: float, sigma: float) -> float:
    return (estimate / hypot(estimate, CREDIBLE * sigma)) ** 2 if sigma else 1.0
