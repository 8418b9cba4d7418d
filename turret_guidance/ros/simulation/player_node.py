"""Plays a bag's inputs, and only those, into a live guidance node, with its time on /clock."""

import argparse
from importlib.util import find_spec
from pathlib import Path
from time import monotonic, sleep
from typing import Any

from turret_guidance.bags.recording import Recording
from turret_guidance.bags.roles import parse_topic_flags
from turret_guidance.bags.transforms import TransformTree
from turret_guidance.errors import InputError
from turret_guidance.interface import topics
from turret_guidance.interface.encode import Encoder, set_transform
from turret_guidance.interface.placing.frames import frame_of
from turret_guidance.ros.executables import Stop
from turret_guidance.ros.wiring import (
    DISCOVERY,
    ScenarioNode,
    message_class,
    new_message,
    reliable,
    take_waiting,
)
from turret_guidance.sensing.samples import NANOSECONDS, BodySample

SETTLING = 0.5
MAX_PAUSE = 2.0
"""A longer gap in the bag is cut to this many seconds."""


class Player:
    """Publishes samples. Of the bag's tf, it plays only what they need."""

    def __init__(self, node: ScenarioNode) -> None:
        """Advertise the inputs."""
        names = (topics.CLOCK, *topics.input_topics(node.scenario).values())
        self._outputs = {topic: node.publisher(topic) for topic in names}
        self._encoder = Encoder(node.scenario, new_message)
        self._frame = self._child = ""
        """The odometry's two."""
        self._frames: dict[str, str] = {}
        """Of the maps and the sensors, by role."""
        self._tf: Any = None
        if find_spec("tf2_msgs"):
            self._tf = node.create_publisher(message_class(topics.TF_MESSAGE), "tf", reliable("tf"))

    def play(self, samples: list[tuple[str, Any]], tree: TransformTree, now: int) -> None:
        """One tick. The target is sent in the pursuer's frame, so it needs no tf2."""
        for role, sample in samples:
            if role == "pursuer":
                self._frame, self._child = frame_of(sample), sample.child_frame.lstrip("/")
            elif role in topics.ROLE_TYPES:
                self._frames[role] = frame_of(sample)
            elif isinstance(sample, BodySample) and frame_of(sample) != self._frame:
                pose = tree.lookup(self._frame, frame_of(sample), sample.stamp)
                sample = pose.carry(sample, self._frame) if pose else sample
            self._outputs[topics.ROLE_TOPICS[role]].publish(self._encoder.sample(role, sample))
        if self._tf is not None:
            self._play_tf(tree, now)
        self._outputs[topics.CLOCK].publish(self._encoder.clock(now))

    def _play_tf(self, tree: TransformTree, now: int) -> None:
        """Each map's frame in the odometry's, and each sensor's in its child frame."""
        message = new_message(topics.TF_MESSAGE)
        for role, inner in self._frames.items():
            outer = self._frame if role in topics.GRIDS else self._child
            if inner != outer and (pose := tree.lookup(outer, inner, 0)):
                message.transforms.append(new_message(topics.TRANSFORM))
                set_transform(message.transforms[-1], outer, inner, pose, now)
        if message.transforms:
            self._tf.publish(message)


def main(stop: Stop, arguments: list[str]) -> int:
    """Play the bag once."""
    parser = argparse.ArgumentParser("player_node", description=__doc__)
    parser.add_argument("bag", type=Path)
    parser.add_argument("--topic", action="append", default=[], metavar="ROLE=NAME")
    parser.add_argument("--speed", type=float, default=1.0, help="bag seconds per second")
    options = parser.parse_args(arguments)
    if not options.speed > 0.0:
        raise InputError(f"--speed = {options.speed}: must be above 0")
    node = ScenarioNode("player_node")
    player = Player(node)
    with Recording(options.bag, parse_topic_flags(options.topic)) as recording:
        _await_guidance(node, stop)
        due, previous, ticks = monotonic(), None, 0
        for samples, tick in recording.ticks(node.scenario):
            step = (tick.stamp - (previous or tick.stamp)) / NANOSECONDS
            due, previous = due + min(max(step, 0.0), MAX_PAUSE) / options.speed, tick.stamp
            while not stop and (wait := due - monotonic()) > 0.0:
                sleep(min(wait, 0.1))
            if stop:
                break
            player.play(samples, recording.transforms, tick.stamp)
            ticks += 1
    sleep(SETTLING)
    print(f"played {ticks} ticks of {options.bag}", flush=True)
    node.destroy_node()
    return 0


def _await_guidance(node: ScenarioNode, stop: Stop) -> None:
    """Finding it says nothing of the way back. A status shows that it has found the player too."""
    status = node.subscription(topics.STATUS, print, reliable(topics.STATUS))
    while not stop and not status.get_publisher_count():
        node.get_logger().info("waiting for the guidance node", throttle_duration_sec=5.0)
        sleep(0.1)
    give_up = monotonic() + DISCOVERY
    while not stop and not list(take_waiting(status)) and monotonic() < give_up:
        sleep(0.1)
    node.destroy_subscription(status)
    sleep(SETTLING)
