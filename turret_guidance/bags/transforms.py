"""The tree of frames that tf describes, over the last few seconds: tf2's buffer, without ROS."""

from bisect import bisect_left
from math import acos, hypot, isfinite, sin
from typing import Any, NamedTuple

import numpy as np
from transforms3d.quaternions import qconjugate, qmult, quat2mat

from turret_guidance.interface.decode import nanoseconds
from turret_guidance.scenario.actuator import Array
from turret_guidance.sensing.samples import NANOSECONDS, BodySample

HISTORY = 10 * NANOSECONDS
"""As in tf2."""
MAX_HISTORY = 20_000
"""Transforms for one frame, should its stamps crawl."""
MAX_DISORDER = 2 * NANOSECONDS
"""A stamp further back than this means that time has started again."""
UNIT_TOLERANCE = 0.01
"""tf2 ignores a quaternion whose squared length is further than this from 1."""


class Pose(NamedTuple):
    """Of one frame in another. The quaternion is (w, x, y, z), as transforms3d has it."""

    shift: Array
    turn: Array

    def after(self, inner: "Pose") -> "Pose":
        """The pose of `inner`'s frame, which is given in this one."""
        return Pose(self.shift + quat2mat(self.turn) @ inner.shift, qmult(self.turn, inner.turn))

    def inverse(self) -> "Pose":
        """The other frame's pose in this one."""
        back = qconjugate(self.turn)
        return Pose(-(quat2mat(back) @ self.shift), back)

    def towards(self, other: "Pose", share: float) -> "Pose":
        """Part of the way, along a straight line and the shorter arc."""
        cosine = float(self.turn @ other.turn)
        angle = acos(min(abs(cosine), 1.0))
        ours, theirs = 1.0 - share, share
        if angle > 1e-6:
            ours, theirs = sin(ours * angle) / sin(angle), sin(theirs * angle) / sin(angle)
        turn = ours * self.turn + (theirs if cosine >= 0.0 else -theirs) * other.turn
        return Pose(self.shift + share * (other.shift - self.shift), turn)

    def carry(self, sample: BodySample, frame: str) -> BodySample:
        """The sample in the outer frame. The twist is in the child frame, so it stays as it is."""
        qx, qy, qz, qw = sample.orientation or (0.0, 0.0, 0.0, 1.0)
        with np.errstate(all="ignore"):  # Guidance judges the numbers.
            moved = self.after(Pose(np.array(sample.position), np.array([qw, qx, qy, qz])))
        (x, y, z), (qw, qx, qy, qz) = moved.shift.tolist(), moved.turn.tolist()
        orientation = None if sample.orientation is None else (qx, qy, qz, qw)
        return sample._replace(frame=frame, position=(x, y, z), orientation=orientation)


IDENTITY = Pose(np.zeros(3), np.array([1.0, 0.0, 0.0, 0.0]))


class Link(NamedTuple):
    """One transform: a frame's pose in its parent, at a time."""

    stamp: int
    parent: str
    numbers: tuple[float, ...]

    @property
    def pose(self) -> Pose:
        """Built only when asked for, as few ever are."""
        turn = np.array(self.numbers[3:])
        return Pose(np.array(self.numbers[:3]), turn / hypot(*turn))


class TransformTree:
    """Frames are named without a leading slash."""

    def __init__(self) -> None:
        """Start with no frames."""
        self._static: dict[str, Link] = {}
        self._moving: dict[str, list[Link]] = {}

    def add(self, transform: Any, static: bool) -> None:
        """Take a geometry_msgs/TransformStamped, unless tf2 would refuse it."""
        t, q = transform.transform.translation, transform.transform.rotation
        child, parent = transform.child_frame_id.lstrip("/"), transform.header.frame_id.lstrip("/")
        link = Link(
            nanoseconds(transform.header.stamp), parent, (t.x, t.y, t.z, q.w, q.x, q.y, q.z)
        )
        is_unit = abs(q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z - 1.0) < UNIT_TOLERANCE
        if not (child and parent and child != parent and is_unit and isfinite(t.x + t.y + t.z)):
            return
        if static:
            self._static[child] = link
            self._moving.pop(child, None)
        else:
            self._static.pop(child, None)
            _insert(self._moving.setdefault(child, []), link)

    def ancestors(self, frame: str, stamp: int = 0) -> list[str]:
        """The frame, its parent, and so on up to the root; at `stamp`, or else of late."""
        line = [frame]
        while (parent := self._parent(line[-1], stamp)) and parent not in line:
            line.append(parent)
        return line

    def frames(self) -> list[str]:
        """Every frame that has a parent."""
        return [*self._static, *self._moving]

    def latest(self, outer: str, inner: str) -> int | None:
        """The last time at which every link between two frames is known.

        Zero if none of them moves, and None if the frames are not connected.
        """
        if (route := self._route(outer, inner, 0)) is None:
            return None
        moving = (self._moving[frame] for side in route for frame in side if frame in self._moving)
        return min((history[-1].stamp for history in moving), default=0)

    def lookup(self, outer: str, inner: str, stamp: int) -> Pose | None:
        """The pose of `inner` in `outer`, never extrapolated. A stamp of zero means the latest."""
        stamp = stamp or self.latest(outer, inner) or 0
        if (route := self._route(outer, inner, stamp)) is None:
            return None
        theirs, ours = (self._climb(side, stamp) for side in route)
        return theirs.inverse().after(ours) if theirs and ours else None

    def _route(self, outer: str, inner: str, stamp: int) -> tuple[list[str], list[str]] | None:
        """The frames from each of the two up to, but not with, their common ancestor."""
        theirs, ours = self.ancestors(outer, stamp), self.ancestors(inner, stamp)
        common = next((frame for frame in ours if frame in theirs), None)
        if common is None:
            return None
        return theirs[: theirs.index(common)], ours[: ours.index(common)]

    def _climb(self, frames: list[str], stamp: int) -> Pose | None:
        pose = IDENTITY
        for frame in frames:
            static = self._static.get(frame)
            step = static.pose if static else _pose_at(self._moving[frame], stamp)
            if step is None:
                return None
            pose = step if pose is IDENTITY else step.after(pose)
        return pose

    def _parent(self, frame: str, stamp: int) -> str:
        if history := self._moving.get(frame):
            after = bisect_left(history, (stamp + 1,)) if stamp else len(history)
            return history[max(after - 1, 0)].parent
        return self._static[frame].parent if frame in self._static else ""


def _insert(history: list[Link], link: Link) -> None:
    """Keep the history in order of time, and short. Of two with one stamp, the first stands."""
    if history and link.stamp < history[-1].stamp - MAX_DISORDER:
        history.clear()
    place = bisect_left(history, (link.stamp,))
    if place == len(history) or history[place].stamp != link.stamp:
        history.insert(place, link)
    too_old = bisect_left(history, (history[-1].stamp - HISTORY,))
    del history[: max(too_old, len(history) - MAX_HISTORY)]


def _pose_at(history: list[Link], stamp: int) -> Pose | None:
    if not history[0].stamp <= stamp <= history[-1].stamp:
        return None
    place = bisect_left(history, (stamp,))
    before, after = history[place - 1], history[place]
    if after.stamp == stamp:
        return after.pose
    if before.parent != after.parent:
        return before.pose
    return before.pose.towards(after.pose, (stamp - before.stamp) / (after.stamp - before.stamp))
