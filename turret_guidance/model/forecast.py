"""How much of the target's estimated motion to count on, and where that takes it."""

from cmath import rect
from math import hypot, inf, pi, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turret_guidance.model.state import State
from turret_guidance.scenario.parameters import Scenario

Complex = NDArray[np.complex128]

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


def travel(
    velocity: complex, turn_rate: float, times: NDArray[np.floating[Any]], turning: float = inf
) -> tuple[Complex, Complex]:
    """The target's displacement and velocity at these times. It keeps its speed.

    It turns for `turning` seconds, and then goes straight. A single pass is planned against a
    target that keeps its turn, as in the paper. A subject who is followed for long turns corners,
    and to take each for the start of a circle would lead the vehicle astray.
    """
    on_arc = np.minimum(times, turning)
    half_turn = np.exp(0.5j * turn_rate * on_arc)
    chord = on_arc * np.sinc(turn_rate * on_arc / (2.0 * pi)) * half_turn
    velocities = velocity * half_turn * half_turn
    return velocity * chord + velocities * (times - on_arc), velocities


def _credence(estimate: float, sigma: float) -> float:
    return (estimate / hypot(estimate, CREDIBLE * sigma)) ** 2 if sigma else 1.0
