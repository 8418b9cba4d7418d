"""Records a simulation. As a process of its own, it keeps bag libraries out of the other nodes."""

import argparse
import heapq
from itertools import count
from pathlib import Path
from time import sleep, time_ns
from typing import Any

from turret_guidance.bags.writer import BagWriter
from turret_guidance.interface import topics
from turret_guidance.interface.decode import serialised_stamp
from turret_guidance.interface.encode import set_time
from turret_guidance.ros.executables import Stop
from turret_guidance.ros.simulation.ledger import ANSWERS, Ledger
from turret_guidance.ros.wiring import ScenarioNode, new_message, reliable, take_waiting

POLL_PERIOD = 0.02
HOLD_BACK = 250_000_000
"""Messages wait this long, ns, so that all topics are written in the order they were sent."""
PATIENCE = 250
"""Polls for which it waits for the rest of a tick. A recorder that is starved makes none."""
LAST_WORDS = 0.1
"""Seconds for what is on its way at the end."""
QUEUE = 5000
FROM_THE_PLANT = frozenset((topics.CLOCK, *topics.ROLE_TOPICS.values()))
ADVERTISED_LAST = (topics.CLOCK, topics.COMMAND)
"""By the plant, and by the guidance node."""


class RecorderNode(ScenarioNode):
    """Log times are simulated time, as with `ros2 bag record --use-sim-time`."""

    def __init__(self, folder: Path) -> None:
        """Create the bag, then subscribe."""
        super().__init__("recorder_node")
        self.bag = BagWriter(folder)
        self._receipts = self.publisher(topics.RECORDED)
        self._receipt = new_message(self.types[topics.RECORDED])
        self._steps = self.subscription(topics.STEP, print, reliable(topics.STEP, QUEUE))
        self._feeds: dict[str, Any] = {}
        names = [name for name in self.types if name not in (*topics.UNRECORDED, topics.SUMMARY)]
        for name in sorted(names, key=lambda name: name == topics.PARAMETERS):
            self._record(name)
        self._ledger, self._stalled = Ledger(), 0
        self._held: list[tuple[int, int, str, bytes]] = []
        self._arrivals, self._has_parameters = count(), False
        self._log_time: int | None = None
        self._early: list[tuple[str, bytes]] = []
        self._this_tick: set[tuple[str, bytes]] = set()
        self._stepped = self._answered = False

    def poll(self, last: bool = False) -> None:
        """Take all that has come. An executor's wait for each message could not keep up."""
        settled = time_ns() - HOLD_BACK
        for topic, feed in self._feeds.items():
            for data, info in take_waiting(feed, raw=True):
                self._ledger.hear(topic, data)
                self._has_parameters |= topic == topics.PARAMETERS
                sent = info["source_timestamp"]
                heapq.heappush(self._held, (sent, next(self._arrivals), topic, data))
        if topics.SUMMARY not in self._feeds and self._hears_both():
            self._record(topics.SUMMARY)  # The plant takes this as the sign to go.
        self._follow_steps()
        if self._ledger.sent is not None:
            settled = min(settled, self._ledger.sent)
        while self._held and (last or self._held[0][0] <= settled):
            self._write(*heapq.heappop(self._held)[2:])
        self.bag.flush()

    def _record(self, name: str) -> None:
        self._feeds[name] = feed = self.subscription(name, print, reliable(name, QUEUE))
        self.bag.add_topic(feed.topic_name, self.types[name], latched=name in topics.LATCHED)

    def _hears_both(self) -> bool:
        """Discovery can take seconds. The latched parameters, subscribed to last, show its end."""
        feeds = self._feeds
        return all(feeds[name].get_publisher_count() for name in ADVERTISED_LAST) and (
            self._has_parameters or not feeds[topics.PARAMETERS].get_publisher_count()
        )

    def _follow_steps(self) -> None:
        """In lock step, tell the plant how far the recording is whole."""
        ledger = self._ledger
        for step, info in take_waiting(self._steps):
            ledger.expect(step, info["source_timestamp"])
            self._stepped = True
        self._stalled = self._stalled + 1 if ledger.waiting else 0
        if ledger.advance(topic for topic in ANSWERS if self._feeds[topic].get_publisher_count()):
            self._stalled = 0
            set_time(self._receipt, ledger.stamp)
            self._receipts.publish(self._receipt)
        elif self._stalled > PATIENCE:
            self._stalled = 0
            ledger.give_up()

    def _write(self, topic: str, data: bytes) -> None:
        """What comes before the clock starts is logged at its first reading."""
        if (topic, data) in self._this_tick:
            return  # The plant asked again.
        if topic == topics.COMMAND and serialised_stamp(data) == self._log_time:
            self._answered = True
        if topic not in topics.LATCHED and topic not in FROM_THE_PLANT and not self._has_begun():
            return
        if topic == topics.CLOCK:
            self._log_time = max(serialised_stamp(data), self._log_time or 0)
            self._this_tick = set(self._early)
        if topic in FROM_THE_PLANT:
            self._this_tick.add((topic, data))
        if self._log_time is None:
            self._early.append((topic, data))
            return
        for name, payload in (*self._early, (topic, data)):
            self.bag.write(self._feeds[name].topic_name, self._log_time, payload)
        self._early.clear()

    def _has_begun(self) -> bool:
        """Until it answers a step, the guidance node ticks by another clock, outside this run."""
        return self._log_time is not None and (self._answered or not self._stepped)


def main(stop: Stop, arguments: list[str]) -> int:
    """Record until asked to stop."""
    parser = argparse.ArgumentParser("recorder_node", description=__doc__)
    parser.add_argument("bag", type=Path, help="the folder to create")
    node = RecorderNode(parser.parse_args(arguments).bag)
    with node.bag:
        while not stop:
            node.poll()
            sleep(POLL_PERIOD)
        sleep(LAST_WORDS)
        node.poll(last=True)
    node.destroy_node()
    return 0
