"""Stamped measurements, holding the numbers of their ROS messages unchanged.

The node, the simulator and replay all hand these to `Guidance`, so they agree to the last bit.
Stamps are integer nanoseconds; zero means "the time of receipt".
"""

from typing import NamedTuple

from numpy.typing import ArrayLike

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
    child_frame: str = ""
    """Of an Odometry. A scan in the pursuer's needs no transform."""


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


class GridSample(NamedTuple):
    """An OccupancyGrid, placed in the pursuer's frame.

    Cells of `numpy.int8` are not copied, so sending a map again with a new origin costs little.
    """

    stamp: int
    frame: str
    origin: Vector3
    """x, y and yaw of the outer corner of cell [0, 0]."""
    resolution: float
    """The side of a cell, m."""
    cells: ArrayLike
    """[row, column], with rows along y: 100 is occupied, −1 unknown, and 0 to 99 free."""


class ScanSample(NamedTuple):
    """A LaserScan, placed in the pursuer's frame. An upside-down laser has its angles negated."""

    stamp: int
    frame: str
    pose: Vector3
    """x, y and yaw of the laser at the stamp."""
    angle_min: float
    angle_increment: float
    range_min: float
    range_max: float
    ranges: ArrayLike


Sample = BodySample | JointSample | ActuatorSample
"""Of a state topic."""
