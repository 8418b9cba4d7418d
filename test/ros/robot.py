"""The rest of a robot, as plain rclpy: it publishes states, listens, and starts the nodes."""

import time
from collections import defaultdict
from importlib.util import find_spec
from math import cos, pi, sin

import pytest
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Quaternion, TransformStamped, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from test.ros.forking import Nodes
from test.support import ROVER, SECOND, eventually, tick
from turret_guidance import Body, Guidance, State, load_scenario
from turret_guidance.msg import GuidanceCommand, GuidanceStatus
from turret_guidance.ros.wiring import Gate, take_waiting

needs_tf2 = pytest.mark.skipif(find_spec("tf2_ros") is None, reason="tf2_ros is not installed")

PURSUER, TARGET = Body(0, 0, pi / 4, 400), Body(5000, 0, 3 * pi / 4, 350)
"""The paper's initial state."""
DEPTH = 1000
"""Of the robot's subscriptions, so that a test that is held up misses nothing."""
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
    message.header.frame_id, message.child_frame_id = frame, "base_link"
    pose, twist = message.pose.pose, message.twist.twist
    pose.position.x, pose.position.y, pose.orientation = (
        float(body.x),
        float(body.y),
        facing(body.heading),
    )
    twist.linear.x, twist.angular.z = float(body.speed), float(body.turn_rate)
    return message


def tf(now, parent, child, x=0.0, y=0.0, rotation=None):
    from tf2_msgs.msg import TFMessage

    link = TransformStamped(child_frame_id=child)
    link.header.frame_id, link.header.stamp = parent, Time(nanoseconds=now).to_msg()
    link.transform.translation.x, link.transform.translation.y = float(x), float(y)
    link.transform.rotation = rotation or facing(0)
    return TFMessage(transforms=[link])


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
    """Makes a robot a vehicle at rest at the origin, which obeys `cmd_vel` on simulated time."""

    def __init__(self, robot, cmd_vel="cmd_vel", qos=DEPTH):
        self.robot, self.body, self._time = robot, Body(0, 0, 0, 0), None
        self.commands = robot.heard[cmd_vel]
        robot.mount.position = 0.0
        robot.sources = {"pursuer/state": self.odometry, "turret/state": robot.mount.state}
        robot.listen(cmd_vel, qos=qos)
        robot.use_sim_time(step=SECOND // 20)

    def odometry(self, now, frame="map"):
        step, self._time = (now - (self._time or now)) / SECOND, now
        for command in self.commands[-1:]:
            twist = command.twist
            self.body = self.body._replace(speed=twist.linear.x, turn_rate=twist.angular.z)
        self.body = self.body.after(step)
        return odometry(self.body, frame)

    def start(self, values, **options):
        return self.robot.start({"cmd_vel.cruise_speed": 2} | values, scenario=ROVER, **options)

    def subject_at(self, x, y):
        self.robot.sources["target/state"] = lambda _: odometry(Body(x, y, 0, 0))

    def comes_to_rest(self, reason):
        self.robot.status(GuidanceStatus.WAITING, reason)
        return self.robot.until(lambda: self.body[3:] == (0, 0))


class Robot(Nodes):
    """The vehicle and the target keep their courses, and the mount obeys `turret/effort`."""

    def __init__(self, name, folder, best_effort=False):
        super().__init__(name, folder)
        self.node = rclpy.create_node(
            "robot", namespace=name, enable_rosout=False, start_parameter_services=False
        )
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._qos = qos_profile_sensor_data if best_effort else 10
        self._publishers, self._due = {}, 0.0
        self._subscriptions, self._clients = {}, {}
        self.sim_time = self._step = None
        self.hurries = True
        """If false, simulated time steps at 50 Hz: feedback comes by the wall clock."""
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

    def use_sim_time(self, start=100 * SECOND, step=SECOND // 50):
        """It goes on a step as soon as the node has answered the last, so load changes nothing."""
        self.sim_time, self._step = start, step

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

    def listen(self, topic, kind=TwistStamped, qos=DEPTH):
        if topic in self._subscriptions:
            self.node.destroy_subscription(self._subscriptions[topic])
        made = self.node.create_subscription(kind, topic, print, qos, callback_group=Gate())
        self._subscriptions[topic] = made
        return made

    def start(self, values=None, *others, **options):
        sim_time = {"use_sim_time": True} if self._step else {}
        return super().start(sim_time | (values or {}), *others, **options)

    def send(self, topic, message, stamp=None, qos=None):
        if topic not in self._publishers:
            made = self.node.create_publisher(type(message), topic, qos or self._qos)
            self._publishers[topic] = made
        if stamp is not None and hasattr(message, "header"):
            message.header.stamp = Time(nanoseconds=stamp).to_msg()
        self._publishers[topic].publish(message)

    def send_bytes(self, topic, data):
        self._publishers[topic].publish(data)

    def spin(self):
        """Publish every source, at 50 Hz on the wall clock, and take all that has come."""
        statuses = self.heard["guidance/status"]
        answered = self.hurries and self._step and statuses and stamp_of(statuses[-1]) == self._now
        if answered or time.monotonic() >= self._due:
            self._due = time.monotonic() + (0.2 if answered else 0.02)
            self._publish()
        self._executor.spin_once(0.002 if self._step else 0.01)
        for topic, subscription in self._subscriptions.items():
            self.heard[topic] += [message for message, _ in take_waiting(subscription)]

    def _publish(self):
        """A source may stamp its own message, or give none."""
        if self._step:
            self.sim_time += self._step
        now = self.sim_time if self._step else time.time_ns()
        for joint in self.joints:
            joint.advance(max(now - (self._now or now), 0) / SECOND)
        self._epoch, self._now = self._epoch or now, now
        self._mounts[now] = self.mount.position, self.mount.velocity
        for topic, source in self.sources.items():
            if (made := source(now)) is not None:
                self.send(topic, *(made if isinstance(made, tuple) else (made, now)))
        if self._step:
            self.send("/clock", Clock(clock=Time(nanoseconds=now).to_msg()))

    def until(self, condition, seconds=60.0):
        return eventually(condition, seconds, self.spin)

    def wait(self, seconds):
        """On the robot's clock."""
        end = self.until(lambda: self._now) + seconds * SECOND
        self.until(lambda: self._now > end)

    def next(self, topic, accept=lambda _: True):
        """The first message from now on that is accepted. It may have been sent before now."""
        heard, seen = self.heard[topic], len(self.heard[topic])

        def first_new():
            nonlocal seen
            new, seen = heard[seen:], len(heard)
            return next(filter(accept, new), None)

        return self.until(first_new)

    def status(self, phase=GuidanceStatus.APPROACHING, reason=""):
        return self.next("guidance/status", lambda s: s.phase == phase and reason in s.reason)

    def tick(self, topic, phase=GuidanceStatus.APPROACHING, reason=""):
        """A topic's message with the stamp of such a status: DDS keeps no order between topics."""
        statuses, seen = self.heard["guidance/status"], len(self.heard["guidance/status"])

        def paired():
            stamps = {
                stamp_of(s) for s in statuses[seen:] if s.phase == phase and reason in s.reason
            }
            return next((m for m in self.heard[topic][:-50:-1] if stamp_of(m) in stamps), None)

        return self.until(paired)

    def commands(self, phase, reason=""):
        """The acceleration and the torque of such a tick."""
        command = self.tick("guidance/command", phase, reason)
        return command.lateral_acceleration, command.torque

    def last(self, topic, accept):
        """Wait until a topic without stamps has come to such a message."""
        return self.until(lambda: self.heard[topic] and accept(self.heard[topic][-1]))

    def guides(self):
        """Whether it is approaching, and soon gives the law's commands, on any clock."""
        return self.status() and self.follows_the_law(0.02)

    def answer(self, future):
        self.until(future.done)
        return future.result()

    def call(self, service, kind, **request):
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service)
            self.until(self._clients[service].service_is_ready)
        return self.answer(self._clients[service].call_async(kind.Request(**request)))

    def ask(self, action, **fields):
        """Send a goal. Its feedback is heard under the action's name."""
        name = f"guidance/{action.__name__.lower()}"
        if name not in self._clients:
            self._clients[name] = ActionClient(self.node, action, name)
            self.until(self._clients[name].server_is_ready)
        note = self.heard[name].append
        goal = action.Goal(**fields)
        return self.answer(self._clients[name].send_goal_async(goal, lambda m: note(m.feedback)))

    def close(self):
        super().close()
        self._executor.shutdown()
        self.node.destroy_node()
