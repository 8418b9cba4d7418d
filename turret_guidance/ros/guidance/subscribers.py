"""The input topics. Their messages wait in DDS until a tick takes them.

Waking the executor for each message would be most of the node's work.
"""

from collections import deque
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from rclpy.qos import QoSProfile, ReliabilityPolicy

from turret_guidance.interface import decode, topics
from turret_guidance.ros.guidance.map_reader import MapReader
from turret_guidance.ros.wiring import Gate, ScenarioNode, take_waiting
from turret_guidance.sensing.channel import Warn

STATES = QoSProfile(depth=400, reliability=ReliabilityPolicy.BEST_EFFORT)
"""Hears reliable and best-effort publishers alike. Emptied at 10 Hz or more, it holds 4 kHz."""
SCANS = QoSProfile(depth=20, reliability=ReliabilityPolicy.BEST_EFFORT)
MAX_WAITING = 20_000
"""Samples of one topic, from one tick to the next. Of maps, only the newest is kept."""

Arrival = tuple[str, decode.AnySample, int]
"""A role, its sample, and when DDS received it: ns on the system clock, or zero if unknown."""


class Subscribers:
    """The subscriptions, and the samples that no tick has had yet."""

    def __init__(self, node: ScenarioNode, warn: Warn, on_arrival: Callable[[], None]) -> None:
        """`on_arrival` is called for each message, but only while `gate` is open."""
        self.gate = Gate()
        self.unwanted: Collection[tuple[str, int]] = ()
        """The roles and stamps of samples to pass over."""
        self._warn, self._on_arrival = warn, on_arrival
        self._topics = inputs = topics.input_topics(node.scenario)
        self._joints = topics.joint_names(node.scenario)
        self._read = {role: decode.READERS[node.types[topic]] for role, topic in inputs.items()}
        self._waiting = {
            role: deque[Arrival](maxlen=1 if role in topics.GRIDS else MAX_WAITING)
            for role in inputs
        }
        self.maps = MapReader(node, {role: inputs[role] for role in topics.GRIDS if role in inputs})
        self._subscriptions = {
            role: node.subscription(
                topic,
                partial(self._wake, role),
                SCANS if topic == topics.SCAN else STATES,
                callback_group=self.gate,
            )
            for role, topic in inputs.items()
            if role not in topics.GRIDS
        }

    def collect(self) -> None:
        """Empty the queues of DDS."""
        for role, grid in self.maps.take():
            self._waiting[role].append((role, grid, 0))
        for role, subscription in self._subscriptions.items():
            taken, topic = 0, self._topics[role]
            try:
                for message, info in take_waiting(subscription):
                    self._keep(role, message, info)
                    taken += 1
            except (RuntimeError, ValueError):
                self._warn(f"{topic} unreadable", f"{topic}: dropped a message that is unreadable")
            if taken == STATES.depth or len(self._waiting[role]) == MAX_WAITING:
                self._warn(f"{topic} full", f"{topic}: the queue is full, so messages may be lost")

    def take(self) -> list[Arrival]:
        """All that was collected, topic by topic, which is the order that replay keeps too."""
        arrivals: list[Arrival] = []
        for waiting in self._waiting.values():
            arrivals += waiting
            waiting.clear()
        if self.unwanted:
            return [each for each in arrivals if (each[0], each[1].stamp) not in self.unwanted]
        return arrivals

    def _wake(self, role: str, message: Any, info: Any) -> None:
        self._keep(role, message, info)
        self._on_arrival()

    def _keep(self, role: str, message: Any, info: Any) -> None:
        read = self._read[role](message)
        for name, sample in read.samples(self._joints) if role == "turret" else [(role, read)]:
            self._waiting[role].append((name, sample, info["received_timestamp"]))
