"""Brings a bag's target into another frame by the bag's tf, as the node does with live tf."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from turret_guidance.bags.reader import Bag
from turret_guidance.bags.roles import TF, TF_STATIC, transform_topics
from turret_guidance.bags.timeline import LOOK_AHEAD, Event
from turret_guidance.bags.transforms import TransformTree
from turret_guidance.sensing.samples import BodySample

MAX_WAITING = 32
"""Samples that may wait for tf to catch up with them, as in the node."""


def frames_of(bag: Bag, *topics: str) -> list[list[str]]:
    """For each topic, the frames that its positions are in, in order of first use."""
    events = bag.messages({topic: topic for topic in topics if topic})
    used = dict.fromkeys((topic, sample.frame.lstrip("/")) for topic, _, sample in events)
    return [[frame for name, frame in used if name == topic] for topic in topics]


class Transforms:
    """A bag's tf topics, for one pass over it."""

    def __init__(self, bag: Bag, chosen: Mapping[str, str], near: str) -> None:
        """Use the topics chosen, or else those that a node on the topic `near` would hear."""
        self._bag, self._roles = bag, transform_topics(bag, chosen, near)
        self.labels = {name: name for name in self._roles}
        """To add to those that the bag is read with."""
        self.tree = TransformTree()
        self._owners: dict[str, int] = {}
        self._waiting: deque[tuple[int, BodySample]] = deque()
        self._frame = ""
        self._find_owners()
        self._take_first_static()

    def take_all(self) -> None:
        """Read to the end, to learn which frames are connected."""
        for topic, _, message in self._bag.messages(self.labels):
            self._take(topic, message.transforms)

    def applied(self, events: Iterable[Event], frame: str) -> Iterator[Event]:
        """The events without tf, and each target in `frame`, or the pursuer's once there is one.

        A target that is ahead of tf waits for it. One that has no transform passes as it is.
        """
        self._frame, logged = frame, 0
        for event in events:
            role, logged, item = event
            if role in self._roles:
                self._take(role, item.transforms)
            elif role == "target":
                self._waiting.append((logged, item))
            else:
                if role == "pursuer":
                    self._frame = item.frame.lstrip("/")
                yield event
            while self._waiting and not self._should_wait(logged):
                yield "target", logged, self._moved(self._waiting.popleft()[1])
        while self._waiting:
            yield "target", logged, self._moved(self._waiting.popleft()[1])

    def _should_wait(self, now: int) -> bool:
        logged, sample = self._waiting[0]
        source = sample.frame.lstrip("/")
        if not self._needs_moving(source) or len(self._waiting) >= MAX_WAITING:
            return False
        latest = self.tree.latest(self._frame, source)
        if latest is None:  # The recorder may have heard the first transform after the node did.
            return now <= logged + LOOK_AHEAD
        return 0 < latest < sample.stamp

    def _moved(self, sample: BodySample) -> BodySample:
        source = sample.frame.lstrip("/")
        pose = self._needs_moving(source) and self.tree.lookup(self._frame, source, sample.stamp)
        return pose.carry(sample, self._frame) if pose else sample

    def _needs_moving(self, source: str) -> bool:
        return bool(source and self._frame and source != self._frame)

    def _take(self, topic: str, transforms: Iterable[Any]) -> None:
        """Where two namespaces describe one frame, the inner one is right."""
        depth, static = topic.count("/"), self._roles[topic] != TF
        for transform in transforms:
            child = transform.child_frame_id.lstrip("/")
            if depth >= self._owners.get(child, 0):
                self._owners[child] = depth
                self.tree.add(transform, static)

    def _find_owners(self) -> None:
        """In advance, or an outer namespace would speak for a frame until the inner one did."""
        moving = {name: name for name, role in self._roles.items() if role == TF}
        for topic, _, message in self._bag.messages(moving) if len(moving) > 1 else ():
            for child in (each.child_frame_id.lstrip("/") for each in message.transforms):
                self._owners[child] = max(self._owners.get(child, 0), topic.count("/"))

    def _take_first_static(self) -> None:
        """They are latched, so the node had them however late the recorder subscribed."""
        latched = {name: name for name, role in self._roles.items() if role == TF_STATIC}
        seen = set()
        for topic, _, message in self._bag.messages(latched):
            for transform in message.transforms:
                if (topic, transform.child_frame_id) not in seen:
                    seen.add((topic, transform.child_frame_id))
                    self._take(topic, [transform])
