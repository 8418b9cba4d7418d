"""The state topics. Their messages wait in DDS, serialised, until a tick takes them.

Waking the executor for each message, and building it, would be most of the node's work.
"""

import struct
from collections import deque
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message

from turret_guidance.interface import cdr, decode, topics
from turret_guidance.ros.wiring import ScenarioNode, message_class, take_waiting
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.inputs import INPUT_TOPICS
from turret_guidance.sensing.samples import Sample

SENSOR = QoSProfile(depth=400, reliability=ReliabilityPolicy.BEST_EFFORT)
"""Hears reliable and best-effort publishers alike. Emptied at 10 Hz or more, it holds 4 kHz."""
MAX_WAITING = 20_000
"""Samples of one topic, from one tick to the next."""

Unpack = Callable[[bytes], Sequence[tuple[str, Sample]]]
Arrival = tuple[str, Sample, int]
"""A role, its sample, and when DDS received it: ns on the system clock, or zero if unknown."""


def unpacker(role: str, scenario: Scenario) -> Unpack:
    """From a serialised message on a role's topic to its samples, by rclpy where `cdr` cannot."""
    kind = topics.topic_types(scenario)[INPUT_TOPICS[role]]
    joints, built = topics.joint_names(scenario), message_class(kind)
    direct = cdr.READERS.get(kind)

    def read(data: bytes) -> Any:
        if direct is not None and data[:2] == cdr.LITTLE_ENDIAN:
            with suppress(struct.error, UnicodeDecodeError):
                return direct(data)
        return decode.READERS[kind](deserialize_message(data, built))

    if kind == topics.JOINT_STATE:
        return lambda data: read(data).samples(joints)
    return lambda data: [(role, read(data))]


class Gate(ReentrantCallbackGroup):  # type: ignore[misc]
    """A callback group that the executor waits on only while it is open."""

    open = False

    def can_execute(self, _entity: Any) -> bool:
        """What the executor asks before each wait."""
        return self.open


class Subscribers:
    """The subscriptions, and the samples that no tick has had yet."""

    def __init__(self, node: ScenarioNode, warn: Warn, on_arrival: Callable[[], None]) -> None:
        """`on_arrival` is called for each message, but only while `gate` is open."""
        self.gate = Gate()
        self.unwanted: Collection[tuple[str, int]] = ()
        """The roles and stamps of samples to pass over."""
        self._warn, self._on_arrival = warn, on_arrival
        self._unpack = {role: unpacker(role, node.scenario) for role in INPUT_TOPICS}
        self._waiting = {role: deque[Arrival](maxlen=MAX_WAITING) for role in INPUT_TOPICS}
        self._subscriptions = {
            role: node.subscription(
                topic, partial(self._wake, role), SENSOR, raw=True, callback_group=self.gate
            )
            for role, topic in INPUT_TOPICS.items()
        }

    def collect(self) -> None:
        """Empty the queues of DDS."""
        for role, subscription in self._subscriptions.items():
            taken = 0
            for data, info in take_waiting(subscription, raw=True):
                self._keep(role, data, info)
                taken += 1
            if taken == SENSOR.depth or len(self._waiting[role]) == MAX_WAITING:
                topic = INPUT_TOPICS[role]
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

    def _wake(self, role: str, data: bytes, info: Any) -> None:
        self._keep(role, data, info)
        self._on_arrival()

    def _keep(self, role: str, data: bytes, info: Any) -> None:
        try:
            samples = self._unpack[role](data)
        except (RuntimeError, ValueError):
            topic = INPUT_TOPICS[role]
            self._warn(f"{topic} unreadable", f"{topic}: dropped a message that is unreadable")
            return
        for name, sample in samples:
            self._waiting[role].append((name, sample, info["received_timestamp"]))
