"""Brings the target into the pursuer's frame, where ROS provides tf2."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from rclpy.node import Node
from rclpy.time import Time

from turret_guidance.model.state import Quaternion, Vector3
from turret_guidance.sensing.samples import BodySample

try:
    from tf_transformations import quaternion_matrix, quaternion_multiply
except ImportError:
    from transforms3d.quaternions import qmult, quat2mat

    def quaternion_matrix(q: Quaternion) -> Any:
        """As in tf_transformations, whose order is (x, y, z, w)."""
        return quat2mat((q[3], *q[:3]))

    def quaternion_multiply(a: Quaternion, b: Quaternion) -> Any:
        """Likewise."""
        return qmult((a[3], *a[:3]), (b[3], *b[:3]))[[1, 2, 3, 0]]


MAX_WAITING = 32


def transformed(sample: BodySample, frame: str, shift: Vector3, turn: Quaternion) -> BodySample:
    """The sample in another frame. The twist is in the child frame, so it stays as it is."""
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
        self._tried = False

    def add(self, sample: BodySample) -> None:
        """Take a target sample."""
        self._waiting.append(sample)

    def ready(self, frame: str) -> Iterator[BodySample]:
        """The samples in `frame`, each as of its own stamp. Those that are ahead of tf wait."""
        while self._waiting:
            sample = self._waiting[0]
            source = sample.frame.lstrip("/")
            if frame and source and source != frame and self._listening():
                try:
                    found = self._buffer.lookup_transform(
                        frame, source, Time(nanoseconds=sample.stamp)
                    )
                except self._tf2.TransformException as error:
                    if self._may_catch_up(error, frame, source, sample.stamp):
                        return
                else:
                    t, q = found.transform.translation, found.transform.rotation
                    sample = transformed(sample, frame, (t.x, t.y, t.z), (q.x, q.y, q.z, q.w))
            self._waiting.popleft()
            yield sample

    def _may_catch_up(self, error: Exception, frame: str, source: str, stamp: int) -> bool:
        if not isinstance(error, self._tf2.ExtrapolationException):
            return False
        try:
            latest = self._buffer.get_latest_common_time(frame, source).nanoseconds
        except self._tf2.TransformException:
            return False
        return bool(latest < stamp) and len(self._waiting) < MAX_WAITING

    def _listening(self) -> bool:
        if not self._tried:
            self._tried = True
            try:
                import tf2_ros
            except ImportError:
                self._node.get_logger().warning(
                    "the target's frame differs, and tf2_ros is not installed"
                )
            else:
                self._tf2, self._buffer = tf2_ros, tf2_ros.Buffer()
                self._listener = tf2_ros.TransformListener(self._buffer, self._node)
        return self._buffer is not None

    def clear(self) -> None:
        """Forget all that is stamped, as when time has jumped back."""
        self._waiting.clear()
        if self._buffer is not None:
            self._buffer.clear()
