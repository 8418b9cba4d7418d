"""The rest of a robot, as plain rclpy: it publishes states, listens, and starts the nodes."""

import subprocess
import sys
import time
from collections import defaultdict
from math import cos, pi, sin

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Quaternion, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from test.support import ROOT, eventually
from turret_guidance import Body
from turret_guidance.msg import GuidanceCommand, GuidanceStatus

FIRST_COMMANDS = (-12.434027, -0.002062167)
"""The reference values for the paper's initial state, which is the robot's until changed."""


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


class Robot:
    def __init__(self, name, folder, best_effort=False):
        self.name, self._folder = name, folder
        self.node = rclpy.create_node("robot", namespace=name)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._qos = qos_profile_sensor_data if best_effort else 10
        self._publishers, self._processes, self._due = {}, [], 0.0
        self.clock = time.time_ns
        self.sources = {
            "pursuer/state": lambda _: odometry(Body(0, 0, pi / 4, 400)),
            "target/state": lambda _: odometry(Body(5000, 0, 3 * pi / 4, 350)),
            "turret/state": lambda _: JointState(
                name=["turret_pan"], position=[pi / 4], velocity=[0.0]
            ),
        }
        self.heard = defaultdict(list)
        for topic, kind in {
            "guidance/status": GuidanceStatus,
            "guidance/command": GuidanceCommand,
            "turret/effort": Float64MultiArray,
            "turret/rate": Float64MultiArray,
            "/diagnostics": DiagnosticArray,
        }.items():
            self.listen(topic, kind)

    def listen(self, topic, kind=TwistStamped, qos=10):
        self.node.create_subscription(kind, topic, self.heard[topic].append, qos)

    def start(
        self,
        values=None,
        executable="guidance_node",
        scenario=ROOT / "config" / "paper.yaml",
        flags=(),
    ):
        flags = [*flags] + [
            part for key, value in (values or {}).items() for part in ("-p", f"{key}:={value}")
        ]
        flags += ["-r", f"__ns:=/{self.name}", "--disable-external-lib-logs"]
        command = [sys.executable, "-m", "turret_guidance.ros", executable, "--ros-args"]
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
