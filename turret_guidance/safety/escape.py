"""How near the vehicle must come to a moving point, if it does all it can to turn away.

Positions are complex numbers, with the vehicle at zero and travelling along the real axis.
"""

from cmath import exp
from math import pi
from typing import NamedTuple

MAX_TURN = 0.5 * pi
"""An escape turns this far, and then goes straight."""
MAX_STEPS = 14
MAX_TURN_STEP = 0.6
CONVERGED = 1e-4
"""The search ends when a step moves things by this share of the range."""


class Hazard(NamedTuple):
    """Something to keep away from. It moves on an arc, and drifts."""

    offset: complex
    radius: float
    velocity: complex = 0j
    turn_rate: float = 0.0
    drift: complex = 0j
    """The opposite of the wind."""
    growth: float = 0.0
    """How fast the σ of its position grows, m/s."""

    def after(self, duration: float, moved: complex, turned: float) -> "Hazard":
        """As seen later, by a vehicle that has moved and turned."""
        back = exp(-1j * turned)
        travel = arc(self.velocity, self.turn_rate, duration) + self.drift * duration
        return Hazard(
            offset=(self.offset + travel - moved) * back,
            radius=self.radius + self.growth * duration,
            velocity=self.velocity * exp(1j * self.turn_rate * duration) * back,
            turn_rate=self.turn_rate,
            drift=self.drift * back,
            growth=self.growth,
        )


class Pass(NamedTuple):
    """The closest approach."""

    room: float
    """Beyond the hazard's radius, m; below zero inside it."""
    time: float
    own: complex
    """Where the vehicle is then."""
    offset: complex
    """From there to the hazard."""


def arc(velocity: complex, turn_rate: float, duration: float) -> complex:
    """The displacement at a steady speed and turn."""
    if abs(turn := turn_rate * duration) < 1e-6:
        return velocity * duration * (1.0 + 0.5j * turn)
    return velocity * (exp(1j * turn) - 1.0) / (1j * turn_rate)


def closest_pass(hazard: Hazard, speed: float, turn_rate: float) -> Pass:
    """Where the range first stops closing, by Newton's method on its rate."""
    start, radius, velocity, spin, drift, growth = hazard
    turning = MAX_TURN / abs(turn_rate) if turn_rate else 0.0
    time, nearest = 0.0, (abs(start), 0.0, 0j, start)
    for _ in range(MAX_STEPS):
        bent = min(time, turning)
        ours, theirs = speed * exp(1j * turn_rate * bent), velocity * exp(1j * spin * time)
        own = arc(speed, turn_rate, bent) + ours * (time - bent)
        offset = start + arc(velocity, spin, time) + drift * time - own
        if abs(offset) < nearest[0]:
            nearest = abs(offset), time, own, offset
        rate, own_spin = theirs + drift - ours, turn_rate if time < turning else 0.0
        square = abs(rate) ** 2
        bend = (offset.conjugate() * 1j * (spin * theirs - own_spin * ours)).real
        step = -(offset.conjugate() * rate).real / max(square + bend, 0.3 * square, 1e-18)
        if fastest_spin := max(abs(own_spin), abs(spin)):
            step = min(step, MAX_TURN_STEP / fastest_spin)
        step = max(step, -time)
        if abs(step * rate) <= CONVERGED * abs(offset):
            break
        time += step
    distance, time, own, offset = nearest
    return Pass(distance - radius - growth * time, time, own, offset)
