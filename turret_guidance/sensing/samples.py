"""Stamped measurements, holding the numbers of their ROS messages unchanged.

The node, the simulator and replay all hand these to `Guidance`, so they agree to the last bit.
Stamps are integer nanoseconds; zero means "the time of receipt".
"""

from typing import NamedTuple

from turret_guidance.model.state import Quaternion, Vector3

NANOSECONDS = 1_000_000_000


class BodySample(NamedTuple):
    """An Odometry; a PoseStamped (no twist); or a PointStamped (no orientation either)."""

    stamp: int
    frame: str
    position: Vector3
    orientation: Quaternion | None = None
    linear: Vector3 | None = None
    """Velocity in the child frame, m/s."""
    angular: Vector3 | None = None
    """Angular velocity in the child frame, rad/s."""
    variance: Vector3 = (0.0, 0.0, 0.0)
    """Of a horizontal coordinate, a velocity component and the yaw rate. Zero is unknown."""


class JointSample(NamedTuple):
    """The pan joint's entry in a JointState, in the joint's own sign and zero."""

    stamp: int
    position: float
    velocity: float | None = None


class ActuatorSample(NamedTuple):
    """The internal states of the two actuator models, the paper's x_P and x_C."""

    stamp: int
    pursuer: tuple[float, ...]
    turret: tuple[float, ...]


Sample = BodySample | JointSample | ActuatorSample
