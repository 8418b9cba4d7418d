"""Samples straight from serialised messages, in little-endian CDR, as `decode` would give them.

Building an Odometry first, ten nested objects and two arrays, costs several times as much.
"""

from collections.abc import Callable
from struct import Struct, unpack_from
from typing import Any

from turret_guidance.interface import topics
from turret_guidance.interface.decode import Joints
from turret_guidance.sensing.samples import NANOSECONDS, BodySample

LITTLE_ENDIAN = b"\x00\x01"
"""How the one encoding that is read here begins. Give any other to a full deserialiser."""
_PREFIX = 4
"""The encapsulation header. CDR aligns from its end."""
_HEAD = Struct("<iII")
_LENGTH = Struct("<I")
_POINT = Struct("<3d")
_POSE = Struct("<7d")
# The pose, covariance entries 0 and 7; then the twist, and entries 0, 7 and 35.
_ODOMETRY = Struct("<7d d48xd224x 6d d48xd216xd")


def read_odometry(data: bytes) -> BodySample:
    """From a nav_msgs/Odometry."""
    stamp, frame, offset = _header(data)
    size, offset = _length(data, offset)
    child = str(data[offset : offset + size - 1], "utf-8")
    n = _ODOMETRY.unpack_from(data, _aligned(offset + size))
    variance = 0.5 * (n[7] + n[8]), 0.5 * (n[15] + n[16]), n[17]
    return BodySample(stamp, frame, n[:3], n[3:7], n[9:12], n[12:15], variance, child)


def read_pose(data: bytes) -> BodySample:
    """From a geometry_msgs/PoseStamped."""
    stamp, frame, offset = _header(data)
    numbers = _POSE.unpack_from(data, _aligned(offset))
    return BodySample(stamp, frame, numbers[:3], numbers[3:])


def read_point(data: bytes) -> BodySample:
    """From a geometry_msgs/PointStamped."""
    stamp, frame, offset = _header(data)
    return BodySample(stamp, frame, _POINT.unpack_from(data, _aligned(offset)))


def read_joints(data: bytes) -> Joints:
    """From a sensor_msgs/JointState."""
    stamp, _, offset = _header(data)
    count, offset = _length(data, offset)
    names = []
    for _ in range(count):
        size, offset = _length(data, offset)
        names.append(str(data[offset : offset + size - 1], "utf-8"))
        offset += size
    positions, offset = _numbers(data, offset)
    velocities, _ = _numbers(data, offset)
    return Joints(stamp, names, positions, velocities)


READERS: dict[str, Callable[[bytes], Any]] = {
    topics.ODOMETRY: read_odometry,
    topics.POSE: read_pose,
    topics.POINT: read_point,
    topics.JOINT_STATE: read_joints,
}


def read_stamp(data: bytes) -> int:
    """From a Clock, or any message that begins with a header, in either byte order."""
    seconds, nanoseconds = unpack_from("<iI" if data[1] & 1 else ">iI", data, _PREFIX)
    return int(seconds * NANOSECONDS + nanoseconds)


def _header(data: bytes) -> tuple[int, str, int]:
    """The stamp, the frame, and the offset after them."""
    seconds, nanoseconds, size = _HEAD.unpack_from(data, _PREFIX)
    start = _PREFIX + _HEAD.size
    frame = str(data[start : start + size - 1], "utf-8")
    return seconds * NANOSECONDS + nanoseconds, frame, start + size


def _length(data: bytes, offset: int) -> tuple[int, int]:
    """That of a string, with its terminator, or of a sequence; and where its content starts."""
    offset = (offset + 3) & -4
    return _LENGTH.unpack_from(data, offset)[0], offset + _LENGTH.size


def _numbers(data: bytes, offset: int) -> tuple[tuple[float, ...], int]:
    """A float64[], and the offset after it. An empty one has no padding."""
    count, offset = _length(data, offset)
    if not count:
        return (), offset
    offset = _aligned(offset)
    return unpack_from(f"<{count}d", data, offset), offset + 8 * count


def _aligned(offset: int) -> int:
    """Where the next float64 starts."""
    return offset + (_PREFIX - offset) % 8
