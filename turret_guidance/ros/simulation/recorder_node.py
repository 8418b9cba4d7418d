"""Records a simulation. As a process of its own, it keeps bag libraries out of the other nodes."""

import argparse
import heapq
from itertools import count
from pathlib import Path
from time import sleep, time_ns
from typing import Any

from rclpy.serialization import deserialize_message

from turret_guidance.bags.writer import BagWriter
from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds
from turret_guidance.ros.executables import Stop
from turret_guidance.ros.wiring import ScenarioNode, message_class, reliable, take_waiting

POLL_PERIOD = 0.05
HOLD_BACK = 100_000_000
"""Messages wait this long, ns, so that all topics are written in the order they were sent."""
QUEUE = 5000


class RecorderNode(ScenarioNode):
    """Log times are simulated time, as with `ros2 bag record --use-sim-time`."""

    def __init__(self, folder: Path) -> None:
        """Create the bag, then subscribe. The plant takes the summary topic as the sign to go."""
        super().__init__("recorder_node")
        self.bag = BagWriter(folder)
        self._feeds: dict[str, Any] = {}
        names = [name for name in self.types if name not in (topics.STEP, topics.MARKERS)]
        for name in sorted(names, key=lambda name: name == topics.SUMMARY):
            kind = self.types[name]
            feed = self.create_subscription(message_class(kind), name, print, reliable(name, QUEUE))
            self.bag.add_topic(feed.topic_name, kind, latched=name in topics.LATCHED)
            self._feeds[feed.topic_name] = feed
        self._held: list[tuple[int, int, str, bytes]] = []
        self._arrivals = count()
        self._log_time: int | None = None
        self._early: list[tuple[str, bytes]] = []

    def poll(self, hold_back: int) -> None:
        """Take all that has come. An executor's wait for each message could not keep up."""
        settled = time_ns() - hold_back
        for topic, feed in self._feeds.items():
            for data, info in take_waiting(feed, raw=True):
                sent = info["source_timestamp"]
                heapq.heappush(self._held, (sent, next(self._arrivals), topic, data))
        while self._held and (self._held[0][0] <= settled or not hold_back):
            self._write(*heapq.heappop(self._held)[2:])
        self.bag.flush()

    def _write(self, topic: str, data: bytes) -> None:
        """What comes before the clock starts is logged at its first reading."""
        if topic == topics.CLOCK:
            clock = deserialize_message(data, self._feeds[topic].msg_type).clock
            self._log_time = max(nanoseconds(clock), self._log_time or 0)
        if self._log_time is None:
            if topic.endswith((topics.PARAMETERS, "/state")):
                self._early.append((topic, data))
            return
        for name, payload in (*self._early, (topic, data)):
            self.bag.write(name, self._log_time, payload)
        self._early.clear()


def main(stop: Stop, arguments: list[str]) -> int:
    """Record until asked to stop."""
    parser = argparse.ArgumentParser("recorder_node", description=__doc__)
    parser.add_argument("bag", type=Path, help="the folder to create")
    node = RecorderNode(parser.parse_args(arguments).bag)
    with node.bag:
        while not stop:
            node.poll(HOLD_BACK)
            sleep(POLL_PERIOD)
        sleep(2 * POLL_PERIOD)
        node.poll(0)
    node.destroy_node()
    return 0
