"""Samples from messages. rclpy's classes and a bag reader's have the same fields, so both fit."""

from collections.abc import Callable, Mapping, Sequence
from math import isfinite
from typing import Any, NamedTuple

from turret_guidance.interface import topics
from turret_guidance.sensing.samples import NANOSECONDS, ActuatorSample, BodySample, JointSample
from turret_guidance.sim.drive import Drive

DRIVE_NUMBERS = ("speed", "yaw_rate", "joint_effort", "joint_rate", "tilt_rate")
"""The floats that `Output`, GuidanceDrive and `Drive` have in common."""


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


def drive_of(command: Any, rest: Any) -> Drive:
    """From a GuidanceCommand, and a GuidanceDrive or None. What is not finite was not heard."""
    commands = command.lateral_acceleration, command.torque
    drive = Drive(*commands) if isfinite(sum(commands)) else Drive()
    if rest is None:
        return drive
    numbers = {name: getattr(rest, name) for name in DRIVE_NUMBERS}
    return drive._replace(place=rest.place, **{k: v for k, v in numbers.items() if isfinite(v)})


READERS: dict[str, Callable[[Any], Any]] = {
    topics.ODOMETRY: odometry_sample,
    topics.POSE: pose_sample,
    topics.POINT: point_sample,
    topics.JOINT_STATE: joints_of,
    topics.ACTUATOR_STATE: actuator_sample,
}
"""For each type of input."""
