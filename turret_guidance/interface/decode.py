"""Samples from messages. rclpy's classes and a bag reader's have the same fields, so both fit."""

from collections.abc import Callable, Mapping, Sequence
from math import atan2
from struct import unpack_from
from typing import Any, NamedTuple

import numpy as np

from turret_guidance.interface import topics
from turret_guidance.interface.navsat import FixSample
from turret_guidance.interface.pose import Pose
from turret_guidance.sensing.samples import (
    NANOSECONDS,
    ActuatorSample,
    BodySample,
    GridSample,
    JointSample,
    Sample,
    ScanSample,
)

AnySample = Sample | FixSample | GridSample | ScanSample
"""Of any input. As decoded, each is in its message's own frame."""
YAW_DIGITS = 9
"""A map's yaw is rounded to these, so that it comes through its quaternion unchanged."""


class Joints(NamedTuple):
    """A sensor_msgs/JointState. Either list of numbers may be shorter than that of the names."""

    stamp: int
    names: Sequence[str]
    positions: Sequence[float]
    velocities: Sequence[float]

    def samples(self, wanted: Mapping[str, str]) -> list[tuple[str, JointSample]]:
        """`wanted` has a joint's name for each role. One that has no position is left out."""
        stamp, names, positions, rates = self
        return [
            (role, JointSample(stamp, positions[at], rates[at] if at < len(rates) else None))
            for role, name in wanted.items()
            if name in names and (at := names.index(name)) < len(positions)
        ]


def nanoseconds(time: Any) -> int:
    """A builtin_interfaces/Time as an integer."""
    return int(time.sec * NANOSECONDS + time.nanosec)


def serialised_stamp(data: bytes) -> int:
    """Of a Clock, or any message that begins with a header, in CDR of either byte order."""
    seconds, nanoseconds = unpack_from("<iI" if data[1] & 1 else ">iI", data, 4)
    return int(seconds * NANOSECONDS + nanoseconds)


def odometry_sample(message: Any) -> BodySample:
    """From a nav_msgs/Odometry."""
    header, pose, twist = message.header, message.pose, message.twist
    p, q = pose.pose.position, pose.pose.orientation
    v, w = twist.twist.linear, twist.twist.angular
    of_pose, of_twist = pose.covariance.item, twist.covariance.item
    return BodySample(
        nanoseconds(header.stamp),
        header.frame_id,
        (p.x, p.y, p.z),
        (q.x, q.y, q.z, q.w),
        (v.x, v.y, v.z),
        (w.x, w.y, w.z),
        (0.5 * (of_pose(0) + of_pose(7)), 0.5 * (of_twist(0) + of_twist(7)), of_twist(35)),
        message.child_frame_id,
    )


def pose_sample(message: Any) -> BodySample:
    """From a geometry_msgs/PoseStamped."""
    header, p, q = message.header, message.pose.position, message.pose.orientation
    return BodySample(
        nanoseconds(header.stamp), header.frame_id, (p.x, p.y, p.z), (q.x, q.y, q.z, q.w)
    )


def point_sample(message: Any) -> BodySample:
    """From a geometry_msgs/PointStamped."""
    header, p = message.header, message.point
    return BodySample(nanoseconds(header.stamp), header.frame_id, (p.x, p.y, p.z))


def joints_of(message: Any) -> Joints:
    """From a sensor_msgs/JointState."""
    stamp = nanoseconds(message.header.stamp)
    return Joints(stamp, message.name, message.position.tolist(), message.velocity.tolist())


def actuator_sample(message: Any) -> ActuatorSample:
    """From a turret_guidance/ActuatorState."""
    return ActuatorSample(
        nanoseconds(message.header.stamp),
        tuple(message.pursuer.tolist()),
        tuple(message.turret.tolist()),
    )


def fix_sample(message: Any) -> FixSample:
    """From a sensor_msgs/NavSatFix. A covariance of unknown type is left out."""
    header, of = message.header, message.position_covariance.item
    stated = 0.5 * (of(0) + of(4)), of(8)
    return FixSample(
        nanoseconds(header.stamp),
        header.frame_id,
        message.status.status,
        message.latitude,
        message.longitude,
        message.altitude,
        stated if message.position_covariance_type else (0.0, 0.0),
    )


def grid_sample(message: Any) -> GridSample:
    """From a nav_msgs/OccupancyGrid, whose data it shares. Data of the wrong length stays flat."""
    header, info, cells = message.header, message.info, np.frombuffer(message.data, np.int8)
    p, q = info.origin.position, info.origin.orientation
    yaw = atan2(2.0 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z)
    if cells.size == info.height * info.width:
        cells = cells.reshape(info.height, info.width)
    origin = p.x, p.y, round(yaw, YAW_DIGITS)
    return GridSample(nanoseconds(header.stamp), header.frame_id, origin, info.resolution, cells)


def scan_sample(message: Any) -> ScanSample:
    """From a sensor_msgs/LaserScan."""
    return ScanSample(
        nanoseconds(message.header.stamp),
        message.header.frame_id,
        (0.0, 0.0, 0.0),
        message.angle_min,
        message.angle_increment,
        message.range_min,
        message.range_max,
        np.asarray(message.ranges, np.float32),
    )


def links_of(message: Any) -> dict[str, Pose]:
    """From a GuidanceInputs: the pose in the pursuer's frame of each frame that the tick used."""
    return {each.child_frame_id: Pose.of(each.transform) for each in message.transforms}


READERS: dict[str, Callable[[Any], Any]] = {
    topics.ODOMETRY: odometry_sample,
    topics.POSE: pose_sample,
    topics.POINT: point_sample,
    topics.JOINT_STATE: joints_of,
    topics.ACTUATOR_STATE: actuator_sample,
    topics.NAV_SAT_FIX: fix_sample,
    topics.GRID: grid_sample,
    topics.LASER_SCAN: scan_sample,
}
"""For each type of input."""
