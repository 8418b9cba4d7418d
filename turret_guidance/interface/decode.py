"""Samples from messages. rclpy's classes and a bag reader's have the same fields, so both fit."""

from collections.abc import Callable
from math import isfinite
from typing import Any

from turret_guidance.interface import topics
from turret_guidance.sensing.samples import (
    NANOSECONDS,
    ActuatorSample,
    BodySample,
    JointSample,
    Sample,
)
from turret_guidance.sim.drive import Drive

DRIVE_NUMBERS = ("speed", "yaw_rate", "joint_effort", "joint_rate", "tilt_rate")
"""The floats that `Output`, GuidanceDrive and `Drive` have in common."""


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


def joint_sample(message: Any, joint: str) -> JointSample | None:
    """From a sensor_msgs/JointState, or None if it has no position for the joint."""
    if joint not in message.name:
        return None
    index = message.name.index(joint)
    if index >= len(message.position):
        return None
    velocity = float(message.velocity[index]) if index < len(message.velocity) else None
    return JointSample(nanoseconds(message.header.stamp), float(message.position[index]), velocity)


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


def sample_reader(message_type: str, joint: str) -> Callable[[Any], Sample | None]:
    """The function above for a type of message."""
    readers: dict[str, Callable[[Any], Sample | None]] = {
        topics.ODOMETRY: odometry_sample,
        topics.POSE: pose_sample,
        topics.POINT: point_sample,
        topics.JOINT_STATE: lambda message: joint_sample(message, joint),
        topics.ACTUATOR_STATE: actuator_sample,
    }
    return readers[message_type]
