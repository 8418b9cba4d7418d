"""From a pose and a child-frame twist in space to motion in the plane."""

from math import atan2, hypot

from turret_guidance.model.state import Quaternion, Vector3


def planar_motion(
    orientation: Quaternion, linear: Vector3, angular: Vector3
) -> tuple[float, float, float, float]:
    """The yaw, the yaw rate, and the velocity's x and y in the parent frame.

    The quaternion need not be of unit length, but must not be zero.
    """
    x, y, z, w = orientation
    forward, left, up = linear
    _, pitching, yawing = angular
    s = 2.0 / (x * x + y * y + z * z + w * w)
    r00, r01, r02 = 1.0 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)
    r10, r11, r12 = s * (x * y + z * w), 1.0 - s * (x * x + z * z), s * (y * z - x * w)
    # The nose, R e_x, moves at R (ω × e_x). Pointing straight up, it has no yaw to change.
    level = hypot(r00, r10) ** 2
    swing = r00 * (r11 * yawing - r12 * pitching) - r10 * (r01 * yawing - r02 * pitching)
    return (
        atan2(r10, r00),
        swing / level if level > 1e-12 else 0.0,
        r00 * forward + r01 * left + r02 * up,
        r10 * forward + r11 * left + r12 * up,
    )


def roll_and_pitch(orientation: Quaternion) -> tuple[float, float]:
    """The other two of the angles about z, then y, then x."""
    x, y, z, w = orientation
    left, up = 2.0 * (y * z + x * w), w * w - x * x - y * y + z * z
    return atan2(left, up), atan2(2.0 * (y * w - x * z), hypot(left, up))
