"""What is known of the frames: tf's transforms, and the odometry's own poses."""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import Protocol, TypeVar

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.interface.navsat import FixSample
from turret_guidance.interface.pose import IDENTITY, Pose
from turret_guidance.interface.pose_history import PoseHistory
from turret_guidance.sensing.samples import NANOSECONDS, BodySample, GridSample, ScanSample

MAX_WAITING = 32
"""Samples of one topic that may wait for tf or the odometry."""
SLOW_TIMEOUT = 3.0
"""The age, s, at which a moving transform or the vehicle's fix is stale, unless `timeout` is more.

Localisation and GPS often run at 1 Hz, and the odometry bridges the gaps."""
LEVEL = 0.9
"""The cosine of the greatest tilt at which a laser or a map counts as level."""

Framed = TypeVar("Framed", BodySample, ScanSample, FixSample)


class Unplaced(Exception):  # noqa: N818 - it may be no error in a moment
    """Something cannot be placed now, for the reason given."""


class Transforms(Protocol):
    """What tf knows. Frames are named without a leading slash."""

    def lookup(self, outer: str, inner: str, stamp: int) -> Pose | None:
        """The pose of `inner` in `outer`, never extrapolated. A stamp of zero means the latest."""

    def latest(self, outer: str, inner: str) -> int | None:
        """The last time at which that is known: zero if it is static, None if there is no link."""

    def ancestors(self, frame: str) -> list[str]:
        """The frame, its parent, and so on up to the root."""


def frame_of(sample: BodySample | GridSample | ScanSample | FixSample) -> str:
    """As tf2 names it."""
    return sample.frame.lstrip("/")


class Frames:
    """tf is asked only about frames that differ. An unnamed frame is taken to be the other."""

    def __init__(self, guidance: Guidance, transforms: Transforms | None) -> None:
        """The pursuer's frame is that of `guidance`'s odometry."""
        self.child = guidance.scenario.cmd_vel.frame.lstrip("/")
        """The odometry's child frame, once it has named one."""
        self.history = PoseHistory()
        self.links: dict[str, Pose] = {}
        """The answers of `current` in this tick."""
        self._guidance, self._transforms = guidance, transforms
        self._recorded: Mapping[str, Pose] | None = None
        self._now = 0

    @property
    def pursuer(self) -> str:
        """The odometry's frame."""
        return self._guidance.inputs.pursuer.frame

    def begin_tick(self, now: int, recorded: Mapping[str, Pose] | None) -> None:
        """A recording's `links` stand in for tf."""
        self.links, self._now, self._recorded = {}, now, recorded

    def lookup(self, outer: str, inner: str, stamp: int) -> Pose:
        """The pose of `inner` in `outer` at a time, or the latest for zero. Raises `Unplaced`."""
        if not _differ(outer, inner):
            return IDENTITY
        if self._transforms and (pose := self._transforms.lookup(outer, inner, stamp)):
            return pose
        raise Unplaced(f"no transform from frame {inner!r} to {outer!r}")

    def current(self, frame: str) -> Pose:
        """Where a frame now is in the pursuer's. Raises `Unplaced`."""
        if not _differ(self.pursuer, frame):
            return IDENTITY
        if frame not in self.links:
            self.links[frame] = self._current(frame)
        return self.links[frame]

    def is_carried(self, frame: str) -> bool:
        """Whether a frame moves with the vehicle."""
        if not (self._transforms and _differ(self.pursuer, frame)):
            return False
        rigid = self._transforms.latest(self.child, frame) == 0
        return rigid or self.child in self._transforms.ancestors(frame)

    def tf_is_behind(self, outer: str, waiting: deque[Framed]) -> bool:
        """Whether the first of these samples should wait for a transform that is on its way."""
        frame, stamp = frame_of(waiting[0]), waiting[0].stamp
        if not (self._transforms and _differ(outer, frame)) or len(waiting) >= MAX_WAITING:
            return False
        return 0 < (self._transforms.latest(outer, frame) or 0) < stamp

    def take_covered(self, waiting: deque[Framed], now: int) -> Iterator[Framed]:
        """The samples of a sensor on the vehicle that the odometry and tf have reached.

        One whose stamp is far out comes too, to be reported as stale or as from the future.
        """
        timeout = self._guidance.inputs.pursuer.timeout
        while waiting and (span := self.history.span):
            (first, last), stamp = span, waiting[0].stamp
            if last < stamp <= now + timeout or self.tf_is_behind(self.child, waiting):
                return
            sample = waiting.popleft()
            if not (stamp and first - timeout < stamp < first):  # Else it just missed the start.
                yield sample

    def _current(self, frame: str) -> Pose:
        outer = self.pursuer
        if self._recorded is not None:
            if frame not in self._recorded:
                raise Unplaced(f"no transform from frame {frame!r} to {outer!r}")
            return self._recorded[frame]
        pose = self.lookup(outer, frame, 0)
        latest = self._transforms and self._transforms.latest(outer, frame)
        timeout = max(SLOW_TIMEOUT, self._guidance.scenario.timeout)
        if latest and self._now - latest > timeout * NANOSECONDS:
            raise Unplaced(
                f"the transform from frame {frame!r} to {outer!r} is stale "
                f"(older than {timeout:g} s)"
            )
        return pose


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)
