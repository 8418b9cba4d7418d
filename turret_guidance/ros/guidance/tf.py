"""tf2's buffer, where ROS provides it, as the `Transforms` that a `Placer` asks."""

from importlib import import_module
from typing import Any

import yaml
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.time import Time

from turret_guidance.interface.pose import Pose
from turret_guidance.interface.topics import TF_MESSAGE
from turret_guidance.ros.executables import missing_library
from turret_guidance.ros.wiring import Gate, message_class, take_waiting

DEPTH = 400
"""Emptied at 10 Hz or more, a queue holds 4 kHz."""


class Tf:
    """Listens only from the first question on.

    It hears /tf, and `tf` in the node's namespace, where Nav2 keeps each robot's own. If both
    describe a frame, the namespace's is right, as in replay.
    """

    def __init__(self, node: Node) -> None:
        """Without tf2, it knows no transform."""
        self.missing = ""
        """The library that it turned out to lack."""
        self._node = node
        self._tf2: Any = None
        self._buffer: Any = None
        self._feeds: list[tuple[Any, bool, bool]] = []
        """Each subscription, whether it is static, and whether it is the namespace's."""
        self._own_frames: set[str] = set()

    def collect(self) -> None:
        """Take the messages that have come."""
        for subscription, static, own in self._feeds:
            store = self._buffer.set_transform_static if static else self._buffer.set_transform
            for message, _ in take_waiting(subscription):
                for transform in message.transforms:
                    child = transform.child_frame_id.lstrip("/")
                    if own:
                        self._own_frames.add(child)
                    if own or child not in self._own_frames:
                        store(transform, subscription.topic_name)

    def clear(self) -> None:
        """Forget the moving transforms, as when time has jumped back."""
        if self._buffer is not None:
            self._buffer.clear()

    def lookup(self, outer: str, inner: str, stamp: int) -> Pose | None:
        """The pose of `inner` in `outer`. A stamp of zero means the latest."""
        if not self._listen():
            return None
        try:
            found = self._buffer.lookup_transform_core(
                outer, inner, Time(nanoseconds=max(stamp, 0))
            )
        except self._tf2.TransformException:
            return None
        return Pose.of(found.transform)

    def latest(self, outer: str, inner: str) -> int | None:
        """The last time at which that is known: zero if it is static, None if there is no link."""
        if not self._listen():
            return None
        try:
            return int(self._buffer.get_latest_common_time(outer, inner).nanoseconds)
        except self._tf2.TransformException:
            return None

    def ancestors(self, frame: str) -> list[str]:
        """The frame, its parent, and so on up to the root."""
        text = self._buffer.all_frames_as_yaml() if self._listen() else ""
        frames, line = yaml.load(text, yaml.BaseLoader) or {}, [frame]
        while line[-1] in frames and (parent := frames[line[-1]]["parent"]) not in line:
            line.append(parent)
        return line

    def _listen(self) -> bool:
        if self._buffer is None and not self.missing:
            try:
                self._tf2 = import_module("tf2_ros")
            except ImportError as error:
                self.missing = missing_library(error)
                self._node.get_logger().warning(f"cannot transform between frames: {self.missing}")
            else:
                self._buffer = self._tf2.Buffer()
                self._subscribe("tf", DurabilityPolicy.VOLATILE)
                self._subscribe("tf_static", DurabilityPolicy.TRANSIENT_LOCAL)
        return self._buffer is not None

    def _subscribe(self, name: str, durability: DurabilityPolicy) -> None:
        node, qos = self._node, QoSProfile(depth=DEPTH, durability=durability)
        apart = node.resolve_topic_name(name) != node.resolve_topic_name(f"/{name}")
        for topic in (name, f"/{name}") if apart else (name,):
            subscription = node.create_subscription(
                message_class(TF_MESSAGE), topic, print, qos, callback_group=Gate()
            )
            self._feeds.append((subscription, name == "tf_static", topic == name))
