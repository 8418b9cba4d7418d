"""Stands where the plant would, and times a node from outside."""

import os
import subprocess
import sys
from contextlib import contextmanager
from time import perf_counter, sleep, time_ns

import psutil
import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.serialization import serialize_message

from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds
from turret_guidance.interface.encode import Encoder, set_time
from turret_guidance.ros.simulation.isolation import private_domain
from turret_guidance.ros.simulation.plant_node import drive_of
from turret_guidance.ros.wiring import message_class, new_message, take_waiting
from turret_guidance.sensing.inputs import INPUT_TOPICS
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.world import World


@contextmanager
def private_ros():
    """Start rclpy here, and in every child, on loopback in a domain of their own."""
    with private_domain() as environment:
        os.environ.update(environment)
        rclpy.init()
        try:
            yield
        finally:
            rclpy.shutdown()


@contextmanager
def started(module, namespace, *arguments):
    """A node in its own process."""
    ros = ["--ros-args", "-r", f"__ns:=/{namespace}", "--log-level", "error"]
    process = subprocess.Popen(
        [sys.executable, "-m", *module.split(), *ros, *arguments], stdout=subprocess.DEVNULL
    )
    try:
        yield psutil.Process(process.pid)
    finally:
        process.kill()
        process.wait()


def megabytes(process):
    """Resident memory."""
    return process.memory_info().rss / 1e6


class Driver:
    """Publishes states to one namespace, and hears the commands."""

    def __init__(self, namespace, scenario):
        """Wait until the node is there."""
        self.node = node = rclpy.create_node(
            "driver", namespace=namespace, start_parameter_services=False
        )
        self.types = types = topics.topic_types(scenario)
        names = (topics.STEP, *INPUT_TOPICS.values())
        self._outputs = {
            name: node.create_publisher(message_class(types[name]), name, 10) for name in names
        }
        self._encoder, self._step = Encoder(scenario, new_message), new_message(types[topics.STEP])
        self._answer = None, 0
        self._commands = self.listen(topics.COMMAND, self._hear)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(node)
        give_up = perf_counter() + 30.0
        while not self._outputs[topics.STEP].get_subscription_count():
            self.executor.spin_once(0.1)
            assert perf_counter() < give_up, "the node never came"

    def listen(self, topic, callback=print):
        """A subscription to one of the node's outputs."""
        return self.node.create_subscription(message_class(self.types[topic]), topic, callback, 100)

    def fly(self, scenario, most_late):
        """Be a robot on the wall clock, with states at the scenario's rate. Yields each time sent.

        A driver that falls `most_late` seconds behind skips states rather than send old ones.
        """
        world, drive = World(scenario), Drive()
        shift = time_ns() - world.stamp
        while not world.finished:
            late = 1e-9 * (time_ns() - shift - world.stamp)
            if late < most_late:
                sleep(max(-late, 0.0))
                self.publish([(r, s._replace(stamp=s.stamp + shift)) for r, s in world.sense()])
                for command, _ in take_waiting(self._commands):
                    drive = drive_of(command, None)
                yield world.plant.time
            world.advance(drive)

    def publish(self, samples):
        """The states alone."""
        for role, sample in samples:
            self._outputs[INPUT_TOPICS[role]].publish(self._encoder.sample(role, sample))

    def round_trip(self, run, stamp, samples):
        """One tick in lock step: seconds from sending the states until DDS has the command."""
        self._step.run, self._step.roles = run, [role for role, _ in samples]
        self._step.stamps = [sample.stamp for _, sample in samples]
        set_time(self._step.header.stamp, stamp)
        sends = [(topics.STEP, serialize_message(self._step))]
        sends += [
            (INPUT_TOPICS[r], serialize_message(self._encoder.sample(r, s))) for r, s in samples
        ]
        for _ in range(20):
            start = time_ns()
            for topic, data in sends:
                self._outputs[topic].publish(data)
            while time_ns() < start + 5e8:
                self.executor.spin_once(0.5)
                if self._answer[0] == stamp and self._answer[1] > start:
                    return 1e-9 * (self._answer[1] - start)
        raise TimeoutError("the node does not answer")

    def _hear(self, command, info):
        self._answer = nanoseconds(command.header.stamp), info["received_timestamp"]
