"""Plays a bag's states, and only those, into a live guidance node, with its time on /clock."""

import argparse
from pathlib import Path
from time import monotonic, sleep

from turret_guidance.bags.recording import Recording
from turret_guidance.bags.roles import parse_topic_flags
from turret_guidance.errors import InputError
from turret_guidance.interface import topics
from turret_guidance.interface.encode import Encoder
from turret_guidance.ros.executables import Stop
from turret_guidance.ros.wiring import DISCOVERY, ScenarioNode, new_message, reliable, take_waiting
from turret_guidance.sensing.inputs import INPUT_TOPICS
from turret_guidance.sensing.samples import NANOSECONDS

SETTLING = 0.5
MAX_PAUSE = 2.0
"""A longer gap in the bag is cut to this many seconds."""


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
    outputs = {topic: node.publisher(topic) for topic in (topics.CLOCK, *INPUT_TOPICS.values())}
    encoder = Encoder(node.scenario, new_message)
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
            for role, sample in samples:
                outputs[topics.ROLE_TOPICS[role]].publish(encoder.sample(role, sample))
            outputs[topics.CLOCK].publish(encoder.clock(tick.stamp))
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
