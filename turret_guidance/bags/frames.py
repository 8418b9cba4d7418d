"""A bag's tf topics, fed to a tree of frames as the bag is read."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from turret_guidance.bags.reader import Bag
from turret_guidance.bags.roles import TF, TF_STATIC, transform_topics
from turret_guidance.bags.timeline import Event
from turret_guidance.bags.transforms import TransformTree


def frames_of(bag: Bag, *topics: str) -> list[list[str]]:
    """For each topic, the frames that its positions are in, in order of first use."""
    events = bag.messages({topic: topic for topic in topics if topic})
    used = dict.fromkeys((topic, sample.frame.lstrip("/")) for topic, _, sample in events)
    return [[frame for name, frame in used if name == topic] for topic in topics]


class TfReader:
    """Reads other topics of a bag, and keeps a tree up to date with the tf that comes between."""

    def __init__(self, bag: Bag, chosen: Mapping[str, str], near: str, tree: TransformTree) -> None:
        """Use the tf topics chosen, or else those that a node on the topic `near` would hear."""
        self._bag, self._roles, self._tree = bag, transform_topics(bag, chosen, near), tree
        self._owners: dict[str, int] = {}
        self._find_owners()

    def messages(self, labels: Mapping[str, str]) -> Iterator[Event]:
        """As `Bag.messages`. The tree starts afresh."""
        self._tree.clear()
        self._take_first_static()
        for event in self._bag.messages({**labels, **{name: name for name in self._roles}}):
            label, _, message = event
            if label in self._roles:
                self._take(label, message.transforms)
            else:
                yield event

    def _take(self, topic: str, transforms: Iterable[Any]) -> None:
        """Where two namespaces describe one frame, the inner one is right."""
        depth, static = topic.count("/"), self._roles[topic] != TF
        for transform in transforms:
            child = transform.child_frame_id.lstrip("/")
            if depth >= self._owners.get(child, 0):
                self._owners[child] = depth
                self._tree.add(transform, static)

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
