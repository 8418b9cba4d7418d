"""The rest of a robot, as plain rclpy: it publishes states, listens, and starts the nodes."""

import subprocess
import time
from collections import defaultdict
from math import cos, pi, sin

import pytest
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Quaternion, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from test.support import NODE, ROOT, ROVER, SECOND, eventually, tick
from turret_guidance import Body, Guidance, State, load_scenario
from turret_guidance.msg import GuidanceCommand, GuidanceStatus

PURSUER, TARGET = Body(0, 0, pi / 4, 400), Body(5000, 0, 3 * pi / 4, 350)
"""The paper's initial state."""
LEAD = 20.0
"""The robot starts this many seconds before that state, so that no test outlasts the approach.
So far out, the law turns left, at some 3 m/s²."""


def law(pursuer, target, pan, pan_rate):
    """The paper's commands in a state, with no node in between."""
    output = tick(Guidance(load_scenario("paper")), SECOND, State(pursuer, target, pan, pan_rate))
    return output.accel, output.torque


def stamp_of(message):
    return message.header.stamp.sec * SECOND + message.header.stamp.nanosec


def facing(yaw):
    return Quaternion(z=sin(yaw / 2), w=cos(yaw / 2))


def odometry(body, frame="map"):
    message = Odometry()
    message.header.frame_id = frame
    pose, twist = message.pose.pose, message.twist.twist
    pose.position.x, pose.position.y, pose.orientation = (
        float(body.x),
        float(body.y),
        facing(body.heading),
    )
    twist.linear.x, twist.angular.z = float(body.speed), float(body.turn_rate)
    return message


class Joint:
    """It obeys the last value on a topic: a rate, or an effort if it has an inertia."""

    def __init__(self, name, heard, position=0.0, inertia=None):
        self.name, self._heard, self.inertia = name, heard, inertia
        self.position, self.velocity = position, 0.0

    def advance(self, duration):
        command, before = self._heard[-1].data[0] if self._heard else 0.0, self.velocity
        if self.inertia is None:
            self.velocity = before = command
        else:
            self.velocity += command / self.inertia * duration
        self.position += 0.5 * (before + self.velocity) * duration

    def state(self, _now=None):
        return JointState(name=[self.name], position=[self.position], velocity=[self.velocity])


class Rover:
    """Makes a robot a vehicle at rest at the origin, which obeys `cmd_vel`."""

    def __init__(self, robot):
        self.robot, self.body, self._time = robot, Body(0, 0, 0, 0), None
        robot.mount.position = 0.0
        robot.sources = {"pursuer/state": self.odometry, "turret/state": robot.mount.state}
        robot.listen("cmd_vel")

    def odometry(self, now, frame="map"):
        step, self._time = (now - (self._time or now)) / SECOND, now
        for command in self.robot.heard["cmd_vel"][-1:]:
            twist = command.twist
            self.body = self.body._replace(speed=twist.linear.x, turn_rate=twist.angular.z)
        self.body = self.body.after(step)
        return odometry(self.body, frame)

    def start(self, values):
        return self.robot.start({"cmd_vel.cruise_speed": 2} | values, scenario=ROVER)

    def comes_to_rest(self, reason):
        self.robot.status(GuidanceStatus.WAITING, reason)
        return self.robot.until(lambda: self.body[3:] == (0, 0))


class Robot:
    """The vehicle and the target keep their courses, and the mount obeys `turret/effort`."""

    def __init__(self, name, folder, best_effort=False):
        self.name, self._folder = name, folder
        self.node = rclpy.create_node("robot", namespace=name)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._qos = qos_profile_sensor_data if best_effort else 10
        self._publishers, self._processes, self._due = {}, [], 0.0
        self.clock = time.time_ns
        self.heard = defaultdict(list)
        self.mount = Joint("turret_pan", self.heard["turret/effort"], pi / 4, inertia=1.0)
        self.joints = [self.mount]
        self._epoch = self._now = None
        self._mounts = {}
        self.sources = {
            "pursuer/state": self.moving(PURSUER),
            "target/state": self.moving(TARGET),
            "turret/state": self.mount.state,
        }
        for topic, kind in {
            "guidance/status": GuidanceStatus,
            "guidance/command": GuidanceCommand,
            "turret/effort": Float64MultiArray,
            "turret/rate": Float64MultiArray,
            "/diagnostics": DiagnosticArray,
        }.items():
            self.listen(topic, kind)

    def time(self, now):
        """Seconds since the paper's initial state."""
        return (now - (self._epoch or now)) / SECOND - LEAD

    def moving(self, body, frame="map"):
        """A source of the odometry of something that is at `body` when `time` is zero."""
        return lambda now: odometry(body.after(self.time(now)), frame)

    def expected(self, stamp):
        """The law in the robot's own state at a stamp, with the mount as it was last published."""
        mount = self._mounts[max((at for at in self._mounts if at <= stamp), default=self._now)]
        return law(PURSUER.after(self.time(stamp)), TARGET.after(self.time(stamp)), *mount)

    def follows_the_law(self, rel):
        """The next command that does. A tick between two rounds of states sees an older mount."""
        while True:
            command = self.next("guidance/command")
            commands = command.lateral_acceleration, command.torque
            if self._mounts and commands == pytest.approx(self.expected(stamp_of(command)), rel):
                return command
            assert self.time(self._now or 0) < 0, commands

    def listen(self, topic, kind=TwistStamped, qos=10):
        return self.node.create_subscription(kind, topic, self.heard[topic].append, qos)

    def start(
        self,
        values=None,
        executable="guidance_node",
        scenario=ROOT / "config" / "paper.yaml",
        flags=(),
        arguments=(),
    ):
        flags = [*flags] + [
            part for key, value in (values or {}).items() for part in ("-p", f"{key}:={value}")
        ]
        flags += ["-r", f"__ns:=/{self.name}", "--disable-external-lib-logs"]
        command = [*NODE, executable, *arguments, "--ros-args"]
        with (self._folder / f"{self.name}.log").open("a") as log:
            process = subprocess.Popen(
                [*command, "--params-file", scenario, *flags], stdout=log, stderr=log
            )
        self._processes.append(process)
        return process

    @property
    def log(self):
        return (self._folder / f"{self.name}.log").read_text()

    def send(self, topic, message, stamp=None):
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(type(message), topic, self._qos)
        if stamp is not None and hasattr(message, "header"):
            message.header.stamp = Time(nanoseconds=stamp).to_msg()
        self._publishers[topic].publish(message)

    def spin(self):
        """Publish every source at 50 Hz. A source may stamp its own message, or give none."""
        if time.monotonic() >= self._due:
            self._due, now = time.monotonic() + 0.02, self.clock()
            for joint in self.joints:
                joint.advance(max(now - (self._now or now), 0) / SECOND)
            self._epoch, self._now = self._epoch or now, now
            self._mounts[now] = self.mount.position, self.mount.velocity
            for topic, source in self.sources.items():
                if (made := source(now)) is not None:
                    self.send(topic, *(made if isinstance(made, tuple) else (made, now)))
        self._executor.spin_once(0.005)

    def until(self, condition, seconds=30.0):
        return eventually(condition, seconds, self.spin)

    def wait(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end)

    def next(self, topic, accept=lambda _: True):
        """The first message from now on that is accepted."""
        heard, seen = self.heard[topic], len(self.heard[topic])
        return self.until(lambda: next(filter(accept, heard[seen:]), None))

    def status(self, phase=GuidanceStatus.APPROACHING, reason=""):
        return self.next("guidance/status", lambda s: s.phase == phase and reason in s.reason)

    def commands(self):
        """The next acceleration and torque, once what was already on its way has come."""
        now = self.next("guidance/status").header.stamp
        later = self.next(
            "guidance/command", lambda c: Time.from_msg(c.header.stamp) >= Time.from_msg(now)
        )
        return later.lateral_acceleration, later.torque

    def guides(self):
        """Whether it is approaching, and soon gives the law's commands, on any clock."""
        return self.status() and self.follows_the_law(0.02)

    def call(self, service, kind, **request):
        client = self.node.create_client(kind, service)
        self.until(client.service_is_ready)
        answer = client.call_async(kind.Request(**request))
        self.until(answer.done)
        return answer.result()

    def close(self):
        for process in self._processes:
            process.kill()
            process.wait()
        self._executor.shutdown()
        self.node.destroy_node()
