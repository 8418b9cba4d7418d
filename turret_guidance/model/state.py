"""The engagement at one instant, in one planar world frame."""

from cmath import rect
from math import atan2, cos, pi, remainder, sin
from typing import NamedTuple

TWO_PI = 2.0 * pi

Vector3 = tuple[float, float, float]
Quaternion = tuple[float, float, float, float]
"""(x, y, z, w), as in ROS."""


def wrap(angle: float) -> float:
    """The same direction in [−π, π]."""
    return remainder(angle, TWO_PI)


def direction(vector: complex) -> float:
    """The angle of x + iy. `cmath.phase` raises an error where that is too small for a float."""
    return atan2(vector.imag, vector.real)


def clip(value: float, low: float, high: float) -> float:
    """The nearest value in [low, high]."""
    return low if value < low else high if value > high else value


class Body(NamedTuple):
    """A point that moves on an arc."""

    x: float
    y: float
    heading: float
    """θ, rad: the direction of travel over the ground, which need not be where the nose points."""
    speed: float
    turn_rate: float = 0.0
    """θ̇, rad/s. The lateral acceleration is speed × turn rate."""

    def after(self, duration: float) -> "Body":
        """Where the present speed and turn rate lead, exactly."""
        x, y, heading, speed, turn_rate = self
        half_turn = 0.5 * turn_rate * duration
        chord = speed * duration * (sin(half_turn) / half_turn if half_turn else 1.0)
        middle = heading + half_turn
        return Body(
            x + chord * cos(middle), y + chord * sin(middle), middle + half_turn, speed, turn_rate
        )


class Space(NamedTuple):
    """What three dimensions add to a `State`. Signs are those of REP 103."""

    height: float
    """The camera's, above the target, m."""
    roll: float = 0.0
    """Positive lowers the right side."""
    pitch: float = 0.0
    """Positive lowers the nose."""
    tilt: float = 0.0
    """Positive looks down."""
    tilt_spread: float = 0.0
    """How far the true tilt may be from that."""
    target_z: float = 0.0
    bank: float = 0.0
    """How far the vehicle rolls into a turn: 1 if as an aircraft does, 0 if it stays level."""


class State(NamedTuple):
    """Everything a law needs to know."""

    pursuer: Body
    target: Body
    pan: float
    """The turret's angle from the nose, rad."""
    pan_rate: float
    """ω, rad/s."""
    crab: float = 0.0
    """The nose's angle from the direction of travel, rad: zero unless the vehicle slides."""
    accel_state: tuple[float, ...] = ()
    """x_P. Empty for an ideal actuator, or one at rest."""
    torque_state: tuple[float, ...] = ()
    """x_C. Empty for an ideal actuator, or one at rest."""
    target_spread: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """Standard deviations of the target's position, velocity and acceleration, if estimated."""
    pan_spread: float = 0.0
    """How far the true pan may be from `pan`, rad, as with a coarse encoder."""
    wind: complex = 0j
    """The velocity of the air or water, x + iy, m/s."""
    wind_spread: float = 0.0
    """Its standard deviation."""
    space: Space | None = None
    """None unless the scenario has a tilt axis."""
    target_doubt: float = 0.0
    """σ of where the target is at this instant, m, however it is known."""
    others: tuple[Vector3, ...] = ()
    """In a round, the other places nearby. `sensor.min_range` holds for them too."""
    pivot: complex = 0j
    """Where the camera is from the vehicle's origin, over the ground: forward + i left, m."""
    pan_coupling: float = 0.0
    """The share of a change in the yaw rate that the pan joint takes out by its own inertia."""

    @property
    def yaw(self) -> float:
        """Where the nose points, rad, in the world frame."""
        return self.pursuer.heading + self.crab

    @property
    def camera(self) -> complex:
        """Where the camera is, x + iy, in the world frame."""
        return complex(self.pursuer.x, self.pursuer.y) + self.pivot * rect(1.0, self.yaw)

    @property
    def camera_velocity(self) -> complex:
        """Over the ground, in the world frame. A turn swings a camera that is off centre."""
        _, _, heading, speed, turn_rate = self.pursuer
        return rect(speed, heading) + 1j * turn_rate * self.pivot * rect(1.0, self.yaw)

    @property
    def boresight(self) -> float:
        """ψ, rad: where the sensor of a level vehicle looks, in the world frame."""
        return self.pursuer.heading + self.crab + self.pan
