"""The pose of one frame in another, as in a geometry_msgs/Transform."""

from math import atan2, hypot
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from turret_guidance.model.state import Quaternion, Vector3
from turret_guidance.sensing.samples import BodySample


class Pose(NamedTuple):
    """Of an inner frame in an outer one. The quaternion is (x, y, z, w), and not zero."""

    shift: Vector3
    turn: Quaternion

    @classmethod
    def of(cls, transform: Any) -> "Pose":
        """From a geometry_msgs/Transform."""
        t, q = transform.translation, transform.rotation
        return cls((t.x, t.y, t.z), (q.x, q.y, q.z, q.w))

    @property
    def rotation(self) -> Rotation:
        """The turn, to compute with."""
        return Rotation.from_quat(self.turn)

    def planar(self) -> tuple[complex, float, float]:
        """Seen from above: x + iy, the yaw, and the upward part of z, which is −1 upside down."""
        matrix = self.rotation.as_matrix()
        return complex(*self.shift[:2]), atan2(matrix[1, 0], matrix[0, 0]), float(matrix[2, 2])

    def apply(self, point: Vector3) -> Vector3:
        """A point of the inner frame, in the outer."""
        with np.errstate(all="ignore"):  # Guidance judges the numbers.
            x, y, z = (self.rotation.as_matrix() @ point + self.shift).tolist()
        return x, y, z

    def after(self, inner: "Pose") -> "Pose":
        """The pose of `inner`'s frame, which is given in this one."""
        return _pose(self.apply(inner.shift), self.rotation * inner.rotation)

    def inverse(self) -> "Pose":
        """The outer frame's pose in the inner."""
        back = self.rotation.inv()
        return _pose(-back.as_matrix() @ self.shift, back)

    def towards(self, other: "Pose", share: float) -> "Pose":
        """Part of the way, along a straight line and the shorter arc."""
        start = self.rotation
        arc = (start.inv() * other.rotation).as_rotvec()
        shift = self.shift + share * np.subtract(other.shift, self.shift)
        return _pose(shift, start * Rotation.from_rotvec(share * arc))

    def carry(self, sample: BodySample, frame: str) -> BodySample:
        """The sample in the outer frame. The twist is in the child frame, so it stays as it is."""
        orientation = sample.orientation
        if orientation is not None and 1e-6 < hypot(*orientation) < 1e6:  # Else it is no rotation.
            orientation = self.after(Pose(IDENTITY.shift, orientation)).turn
        position = self.apply(sample.position)
        return sample._replace(frame=frame, position=position, orientation=orientation)


IDENTITY = Pose((0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 1.0))


def _pose(shift: Any, rotation: Rotation) -> Pose:
    (x, y, z), (qx, qy, qz, qw) = map(float, shift), rotation.as_quat().tolist()
    return Pose((x, y, z), (qx, qy, qz, qw))
