"""How much of the target's estimated motion to count on."""

from cmath import rect
from math import hypot, sqrt

from turret_guidance.model.state import State
from turret_guidance.scenario.parameters import Scenario

CREDIBLE = 1.5
"""A rate estimated at this many σ is counted on by half."""
WALKING_RANGE = 8.0
"""A sensor of this range, m, is taken to watch a subject of about 1 m/s."""


def usual_speed(scenario: Scenario) -> float:
    """Of the subjects that this sensor is for, m/s. It goes as the square root of the range."""
    return sqrt(scenario.sensor.range / WALKING_RANGE)


def moving(state: State) -> float:
    """How sure it is that the target is moving, from 0 to 1."""
    speed = state.target.speed
    return _credence(speed, state.target_spread[1]) if speed else 0.0


def believed(state: State) -> tuple[complex, float]:
    """Its velocity, x + iy, and its turn rate. In time, noise in a rate leads far astray."""
    _, _, heading, speed, turn_rate = state.target
    _, of_velocity, of_accel = state.target_spread
    velocity = rect(speed * _credence(speed, of_velocity), heading)
    return velocity, turn_rate * _credence(speed * turn_rate, of_accel)


def _credence(estimate: float, sigma: float) -> float:
    return (estimate / hypot(estimate, CREDIBLE * sigma)) ** 2 if sigma else 1.0
