"""Messages from samples and outputs, for rclpy and for a bag writer alike."""

import json
from array import array
from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from math import cos, sin
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output, Phase
from turret_guidance.interface import topics
from turret_guidance.interface.decode import AnySample
from turret_guidance.interface.goals import Goal
from turret_guidance.interface.navsat import FixSample
from turret_guidance.interface.placing import Placer
from turret_guidance.interface.pose import Pose
from turret_guidance.laws.protocol import PlannedPath
from turret_guidance.model.geometry import Geometry
from turret_guidance.model.sight import camera_offset
from turret_guidance.model.state import State
from turret_guidance.scenario.files import dump_scenario
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import (
    NANOSECONDS,
    ActuatorSample,
    BodySample,
    GridSample,
    JointSample,
    ScanSample,
)

DRIVE_NUMBERS = ("speed", "yaw_rate", "joint_effort", "joint_rate", "tilt_rate")
"""The floats that `Output` and GuidanceDrive have in common."""
BASE_FRAME = "base_link"
"""The child frame of a pursuer's odometry that names none."""
DIAGONAL_KNOWN = 2
"""A NavSatFix's type of covariance."""
_UNKNOWN = Geometry(0.0, 0.0, 0.0, 0.0, 0.0)


def set_time(time: Any, stamp: int) -> None:
    """Fill a builtin_interfaces/Time."""
    time.sec, time.nanosec = divmod(stamp, NANOSECONDS)


def set_planar_pose(pose: Any, x: float, y: float, heading: float, z: float = 0.0) -> None:
    """Fill a geometry_msgs/Pose."""
    pose.position.x, pose.position.y, pose.position.z = float(x), float(y), float(z)
    pose.orientation.z, pose.orientation.w = sin(0.5 * heading), cos(0.5 * heading)


def set_transform(message: Any, outer: str, inner: str, pose: Pose, stamp: int) -> None:
    """Fill a geometry_msgs/TransformStamped."""
    set_time(message.header.stamp, stamp)
    message.header.frame_id, message.child_frame_id = outer, inner
    t, q = message.transform.translation, message.transform.rotation
    t.x, t.y, t.z, q.x, q.y, q.z, q.w = map(float, (*pose.shift, *pose.turn))


def height_of(state: State | None, scenario: Scenario) -> float:
    """The z of the vehicle's origin, which is zero in a planar scenario."""
    if state is None or (space := state.space) is None:
        return 0.0
    _, mast = camera_offset(scenario.turret, space.roll, space.pitch)
    return float(space.target_z + space.height - mast)


class Encoder:
    """Keeps one message for each topic and refills it, so send each before asking again."""

    def __init__(self, scenario: Scenario, new: Callable[[str], Any]) -> None:
        """`new` makes a blank message of a named type."""
        self._scenario, self._new = scenario, new
        self._joints, self._frame = topics.joint_names(scenario), scenario.plant.frame
        types = topics.topic_types(scenario)
        self._message = cache(lambda topic: new(types[topic]))

    def clock(self, stamp: int) -> Any:
        """For /clock."""
        message = self._message(topics.CLOCK)
        set_time(message.clock, stamp)
        return message

    def sample(self, role: str, sample: AnySample) -> Any:
        """For an input topic. A scan that is already placed is taken to be from the child frame."""
        message = self._stamped(topics.ROLE_TOPICS[role], sample.stamp)
        if isinstance(sample, JointSample):
            message.name = [self._joints[role]]
            _set_numbers(message, "position", [sample.position])
            _set_numbers(message, "velocity", [] if sample.velocity is None else [sample.velocity])
        elif isinstance(sample, ActuatorSample):
            _set_numbers(message, "pursuer", sample.pursuer)
            _set_numbers(message, "turret", sample.turret)
        elif isinstance(sample, FixSample):
            _fill_fix(message, sample)
        elif isinstance(sample, GridSample):
            _fill_grid(message, sample)
        elif isinstance(sample, ScanSample):
            _fill_scan(message, sample, BASE_FRAME if sample.frame == self._frame else sample.frame)
        else:
            self._frame = sample.frame if role == "pursuer" else self._frame
            _fill_body(message, role, sample)
        return message

    def command(self, output: Output) -> Any:
        """For guidance/command."""
        message = self._stamped(topics.COMMAND, output.stamp)
        message.header.frame_id = self._scenario.cmd_vel.frame
        message.lateral_acceleration, message.torque = float(output.accel), float(output.torque)
        return message

    def drives(self, output: Output) -> list[tuple[str, Any]]:
        """The same command in the forms that hardware takes."""
        twist = velocity = self._message(topics.CMD_VEL)
        if self._scenario.cmd_vel.stamped:
            set_time(velocity.header.stamp, output.stamp)
            velocity.header.frame_id, twist = self._scenario.cmd_vel.frame, velocity.twist
        twist.linear.x, twist.angular.z = float(output.speed), float(output.yaw_rate)
        joints = {topics.EFFORT: output.joint_effort, topics.RATE: output.joint_rate}
        if self._scenario.tilt.driven:
            joints[topics.TILT_RATE] = output.tilt_rate
        for topic, value in joints.items():
            _set_numbers(self._message(topic), "data", [value])
        return [(topics.CMD_VEL, velocity), *((topic, self._message(topic)) for topic in joints)]

    def drive(self, output: Output) -> Any:
        """For guidance/drive."""
        message = self._stamped(topics.DRIVE, output.stamp)
        message.header.frame_id, message.place = self._scenario.cmd_vel.frame, output.place
        for name in DRIVE_NUMBERS:
            setattr(message, name, float(getattr(output, name)))
        return message

    def status(self, output: Output, guidance: Guidance, compute_time: float) -> Any:
        """For guidance/status."""
        status, prediction = self._stamped(topics.STATUS, output.stamp), output.prediction
        status.header.frame_id = guidance.inputs.pursuer.frame
        status.phase, status.reason = int(output.phase), output.reason
        status.enabled, status.engagement = guidance.enabled, guidance.engagements
        (
            status.range, status.bearing, status.bearing_rate, status.closing_speed,
            status.pointing_error,
        ) = map(float, (output.geometry or _UNKNOWN)[:5])  # fmt: skip
        (
            status.time_to_go, status.zero_effort_miss, status.zero_effort_pointing,
            status.aim_miss, status.aim_pointing,
        ) = map(float, prediction[:5])  # fmt: skip
        status.active_constraints = int(prediction[5])
        expected = output.phase is Phase.APPROACHING and not output.reason
        capture = output.stamp + round(prediction.time_to_go * NANOSECONDS)
        set_time(status.capture_time, capture if expected else 0)
        status.accel_saturated = bool(output.accel_saturated)
        status.torque_saturated = bool(output.torque_saturated)
        status.compute_time = compute_time
        status.input_stamps[:] = [channel.stamp or 0 for channel in guidance.inputs.channels]
        return status

    def view(self, output: Output, guidance: Guidance) -> Any:
        """For guidance/view."""
        message, view, inputs = (
            self._stamped(topics.VIEW, output.stamp),
            output.view,
            guidance.inputs,
        )
        message.header.frame_id = inputs.pursuer.frame
        message.in_view, message.place = bool(view.in_view), output.place
        message.share, message.longest_loss = float(view.share), float(view.longest_loss)
        wind = complex(output.state.wind) if output.state else 0j
        message.wind.x, message.wind.y = wind.real, wind.imag
        message.mount_fault = output.mount_fault
        message.tilt_stamp = (inputs.tilt.stamp or 0) if inputs.tilt else 0
        return message

    def plan(self, path: PlannedPath | None, frame: str, output: Output) -> Any:
        """For guidance/plan. With no plan it is empty, which clears a display."""
        message = self._stamped(topics.PLAN, output.stamp)
        z = height_of(output.state, self._scenario)
        message.header.frame_id = frame
        knots = np.transpose([path.times, path.x, path.y, path.heading]).tolist() if path else []
        if len(message.poses) != len(knots):
            message.poses = [self._new(topics.POSE) for _ in knots]
        for pose, (time, x, y, heading) in zip(message.poses, knots, strict=True):
            set_time(pose.header.stamp, (path.stamp if path else 0) + round(time * NANOSECONDS))
            pose.header.frame_id = frame
            set_planar_pose(pose.pose, x, y, heading, z)
        return message

    def parameters(self, scenario: Scenario, after: int) -> Any:
        """For guidance/parameters."""
        message = self._stamped(topics.PARAMETERS, after)
        message.scenario = dump_scenario(scenario)
        return message

    def goal(self, goal: Goal, after: int) -> Any:
        """For guidance/goal."""
        message = self._stamped(topics.GOAL, after)
        message.action, message.number, message.ended = goal.action, goal.number, goal.ended
        message.patience, message.in_view = float(goal.patience), float(goal.in_view)
        message.reason, message.places = goal.reason, [self._new(topics.POINT) for _ in goal.places]
        for point, place in zip(message.places, goal.places, strict=True):
            set_time(point.header.stamp, place.stamp)
            _fill_body(point, "place", place)
        return message

    def inputs(self, output: Output, placer: Placer) -> Any:
        """For guidance/inputs."""
        message, frames = self._stamped(topics.INPUTS, output.stamp), placer.frames
        message.header.frame_id, message.roles = frames.pursuer, list(placer.stamps)
        _set_numbers(message, "stamps", list(placer.stamps.values()), "q")
        message.transforms = [self._new(topics.TRANSFORM) for _ in frames.links]
        for transform, (frame, pose) in zip(message.transforms, frames.links.items(), strict=True):
            set_transform(transform, frames.pursuer, frame, pose, output.stamp)
        return message

    def summary(self, summary: Any) -> Any:
        """For plant/summary, from the referee's dataclass."""
        message = self._message(topics.SUMMARY)
        message.data = json.dumps(asdict(summary))
        return message

    def _stamped(self, topic: str, stamp: int) -> Any:
        message = self._message(topic)
        set_time(message.header.stamp, stamp)
        return message


def _set_numbers(message: Any, field: str, numbers: ArrayLike, code: str = "d") -> None:
    """Fill a sequence: a bag writer needs NumPy's arrays, and rclpy's checks refuse them."""
    flat = np.ascontiguousarray(numbers, code).reshape(-1)
    if isinstance(getattr(message, field), np.ndarray):
        setattr(message, field, flat)
    else:
        (filled := array(code)).frombytes(flat.data.cast("B"))
        setattr(message, field, filled)


def _fill_fix(message: Any, fix: FixSample) -> None:
    message.header.frame_id, message.status.status = fix.frame, fix.status
    message.latitude, message.longitude = float(fix.latitude), float(fix.longitude)
    message.altitude, (across, up) = float(fix.altitude), fix.variance
    message.position_covariance[::4] = across, across, up
    message.position_covariance_type = DIAGONAL_KNOWN if across or up else 0


def _fill_grid(message: Any, grid: GridSample) -> None:
    info, shape = message.info, np.shape(grid.cells)
    message.header.frame_id, info.resolution = grid.frame, float(grid.resolution)
    info.height, info.width = shape if len(shape) == 2 else (0, 0)
    set_planar_pose(info.origin, *grid.origin)
    _set_numbers(message, "data", grid.cells, "b")


def _fill_scan(message: Any, scan: ScanSample, frame: str) -> None:
    message.header.frame_id = frame
    message.angle_min, message.angle_increment = float(scan.angle_min), float(scan.angle_increment)
    last = scan.angle_min + (np.size(scan.ranges) - 1) * scan.angle_increment
    message.angle_max = float(last)
    message.range_min, message.range_max = float(scan.range_min), float(scan.range_max)
    _set_numbers(message, "ranges", scan.ranges, "f")


def _fill_body(message: Any, role: str, sample: BodySample) -> None:
    message.header.frame_id = sample.frame
    if sample.orientation is None:
        message.point.x, message.point.y, message.point.z = map(float, sample.position)
        return
    pose = message.pose
    if sample.linear is not None and sample.angular is not None:
        message.child_frame_id = sample.child_frame or (BASE_FRAME if role == "pursuer" else role)
        pose, twist = pose.pose, message.twist.twist
        twist.linear.x, twist.linear.y, twist.linear.z = map(float, sample.linear)
        twist.angular.x, twist.angular.y, twist.angular.z = map(float, sample.angular)
        of_pose, of_twist = message.pose.covariance, message.twist.covariance
        of_pose[0], of_twist[0], of_twist[35] = sample.variance
        of_pose[7], of_twist[7], _ = sample.variance
    position, orientation = pose.position, pose.orientation
    position.x, position.y, position.z = map(float, sample.position)
    orientation.x, orientation.y, orientation.z, orientation.w = map(float, sample.orientation)
