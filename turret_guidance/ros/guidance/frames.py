"""Brings the target and places into the pursuer's frame, where ROS provides tf2."""

from collections import deque
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from rclpy.node import Node
from rclpy.time import Time

from turret_guidance.errors import InputError
from turret_guidance.model.state import Quaternion, Vector3
from turret_guidance.ros.executables import missing_library
from turret_guidance.sensing.samples import BodySample

MAX_WAITING = 32


class NoTransformYet(InputError):  # noqa: N818 - it may be no error in a moment
    """tf2 knows of no transform, but may come to."""


def transformed(sample: BodySample, frame: str, shift: Vector3, turn: Quaternion) -> BodySample:
    """The sample in another frame. The twist is in the child frame, so it stays as it is."""
    from turret_guidance.ros.guidance.rotations import quaternion_matrix, quaternion_multiply

    x, y, z = (quaternion_matrix(turn)[:3, :3] @ sample.position + shift).tolist()
    orientation = sample.orientation
    if orientation is not None:
        qx, qy, qz, qw = map(float, quaternion_multiply(turn, orientation))
        orientation = qx, qy, qz, qw
    return sample._replace(frame=frame, position=(x, y, z), orientation=orientation)


class Frames:
    """Listens to tf only from the first sample that needs it."""

    def __init__(self, node: Node) -> None:
        """Without tf2, samples pass as they are, and `Guidance` refuses to mix their frames."""
        self._node = node
        self._waiting: deque[BodySample] = deque(maxlen=MAX_WAITING)
        self._buffer: Any = None
        self._tf2: Any = None
        self._missing = ""

    @property
    def listening(self) -> bool:
        """Whether it has subscribed to tf."""
        return self._buffer is not None

    def add(self, sample: BodySample) -> None:
        """Take a target sample."""
        self._waiting.append(sample)

    def ready(self, frame: str) -> Iterator[BodySample]:
        """The samples in `frame`, each as of its own stamp. Those that are ahead of tf wait."""
        while self._waiting:
            sample = self._waiting[0]
            source = sample.frame.lstrip("/")
            if frame and source and source != frame and self._listen():
                try:
                    sample = self._look_up(frame, source, sample)
                except self._tf2.TransformException as error:
                    if self._may_catch_up(error, frame, source, sample.stamp):
                        return
            self._waiting.popleft()
            yield sample

    def into(self, frame: str, sample: BodySample) -> BodySample:
        """One sample in `frame`, at once. Raises `InputError`, or its kind `NoTransformYet`."""
        source = sample.frame.lstrip("/")
        if source in ("", frame):
            return sample
        problem = f"no transform from frame {source!r} to {frame!r}"
        if not self._listen():
            raise InputError(f"{problem}: {self._missing}")
        try:
            return self._look_up(frame, source, sample)
        except self._tf2.TransformException as error:
            raise NoTransformYet(f"{problem}: {' '.join(str(error).split())}") from None

    def _look_up(self, frame: str, source: str, sample: BodySample) -> BodySample:
        found = self._buffer.lookup_transform(frame, source, Time(nanoseconds=max(sample.stamp, 0)))
        t, q = found.transform.translation, found.transform.rotation
        return transformed(sample, frame, (t.x, t.y, t.z), (q.x, q.y, q.z, q.w))

    def _may_catch_up(self, error: Exception, frame: str, source: str, stamp: int) -> bool:
        if not isinstance(error, self._tf2.ExtrapolationException):
            return False
        try:
            latest = self._buffer.get_latest_common_time(frame, source).nanoseconds
        except self._tf2.TransformException:
            return False
        return bool(latest < stamp) and len(self._waiting) < MAX_WAITING

    def _listen(self) -> bool:
        if self._buffer is None and not self._missing:
            try:
                self._tf2 = import_module("tf2_ros")
                import_module("turret_guidance.ros.guidance.rotations")
            except ImportError as error:
                self._missing = missing_library(error)
                self._node.get_logger().warning(f"cannot transform between frames: {self._missing}")
            else:
                self._buffer = self._tf2.Buffer()
                self._listener = self._tf2.TransformListener(self._buffer, self._node)
        return self.listening

    def clear(self) -> None:
        """Forget all that is stamped, as when time has jumped back."""
        self._waiting.clear()
        if self._buffer is not None:
            self._buffer.clear()
