"""Where the odometry had the vehicle over the last few seconds."""

from bisect import bisect_left
from collections import deque
from operator import attrgetter
from typing import NamedTuple

from turret_guidance.model.attitude import planar_motion
from turret_guidance.model.state import wrap
from turret_guidance.sensing.samples import BodySample

LENGTH = 2048
"""Samples: two seconds of the fastest odometry, and much more of the usual."""
AT_REST = (0.0, 0.0, 0.0)


class PlanarPose(NamedTuple):
    """Of the odometry's child frame, at a time."""

    stamp: int
    position: complex
    z: float
    yaw: float


class PoseHistory:
    """Poses in order of time."""

    def __init__(self) -> None:
        """Start with none."""
        self._poses: deque[PlanarPose] = deque(maxlen=LENGTH)

    @property
    def span(self) -> tuple[int, int] | None:
        """The first and the last stamp."""
        return (self._poses[0].stamp, self._poses[-1].stamp) if self._poses else None

    def add(self, stamp: int, odometry: BodySample) -> None:
        """Take a sample that is newer than the rest."""
        x, y, z = odometry.position
        yaw = planar_motion(odometry.orientation or (0.0, 0.0, 0.0, 1.0), AT_REST, AT_REST)[0]
        self._poses.append(PlanarPose(stamp, complex(x, y), z, yaw))

    def at(self, stamp: int) -> PlanarPose:
        """Interpolated. Outside the span, it is the pose at the nearer end."""
        index = bisect_left(self._poses, stamp, key=attrgetter("stamp"))
        after = self._poses[min(index, len(self._poses) - 1)]
        if index == 0 or after.stamp <= stamp:
            return after
        before = self._poses[index - 1]
        share = (stamp - before.stamp) / (after.stamp - before.stamp)
        return PlanarPose(
            stamp,
            before.position + share * (after.position - before.position),
            before.z + share * (after.z - before.z),
            before.yaw + share * wrap(after.yaw - before.yaw),
        )
