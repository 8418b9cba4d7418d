"""The tree of frames that tf describes, over the last few seconds: tf2's buffer, without ROS."""

from bisect import bisect_left
from math import hypot, isfinite
from typing import Any, NamedTuple

from turret_guidance.interface.decode import nanoseconds
from turret_guidance.interface.pose import IDENTITY, Pose
from turret_guidance.sensing.samples import NANOSECONDS

HISTORY = 10 * NANOSECONDS
"""As in tf2."""
MAX_HISTORY = 20_000
"""Transforms for one frame, should its stamps crawl."""
MAX_DISORDER = 2 * NANOSECONDS
"""A stamp further back than this is a stray, or else time has started again."""
UNIT_TOLERANCE = 0.01
"""tf2 ignores a quaternion whose squared length is further than this from 1."""


class Link(NamedTuple):
    """One transform: a frame's pose in its parent, at a time."""

    stamp: int
    parent: str
    pose: Pose


class History:
    """One moving frame's links, in order of time.

    A link whose stamp is far from the rest is set aside. Only if the next agrees with it has time
    jumped, and the two change places with the rest, which are kept a while in case it jumps back.
    """

    def __init__(self, first: Link) -> None:
        """Start with one link."""
        self.links = [first]
        self._aside: list[Link] = []
        self._jumped_to = 0

    def add(self, link: Link) -> None:
        """Of two with one stamp, the first stands."""
        step, aside = link.stamp - self.links[-1].stamp, self._aside
        stray = not -MAX_DISORDER <= step <= HISTORY
        if aside and abs(step) > MAX_DISORDER and _continues(aside, link, stray):
            self.links, self._aside, self._jumped_to = aside, self.links, link.stamp
        elif stray:
            self._aside = [link]
            return
        elif len(aside) == 1 or link.stamp > self._jumped_to + MAX_DISORDER:
            self._aside = []
        links = self.links
        place = bisect_left(links, (link.stamp,))
        if place == len(links) or links[place].stamp != link.stamp:
            links.insert(place, link)
        too_old = bisect_left(links, (links[-1].stamp - HISTORY,))
        del links[: max(too_old, len(links) - MAX_HISTORY)]

    def pose_at(self, stamp: int) -> Pose | None:
        """Interpolated, and never extrapolated."""
        return _pose_at(self.links, stamp) or _pose_at(self._aside, stamp)

    def parent_at(self, stamp: int) -> str:
        """Zero means the latest."""
        after = bisect_left(self.links, (stamp + 1,)) if stamp else len(self.links)
        return self.links[max(after - 1, 0)].parent


class TransformTree:
    """Frames are named without a leading slash."""

    def __init__(self) -> None:
        """Start with no frames."""
        self._static: dict[str, Link] = {}
        self._moving: dict[str, History] = {}

    def clear(self) -> None:
        """Forget every frame."""
        self._static.clear()
        self._moving.clear()

    def add(self, transform: Any, static: bool) -> None:
        """Take a geometry_msgs/TransformStamped, unless tf2 would refuse it."""
        child, parent = transform.child_frame_id.lstrip("/"), transform.header.frame_id.lstrip("/")
        pose = Pose.of(transform.transform)
        is_unit = abs((length := hypot(*pose.turn)) * length - 1.0) < UNIT_TOLERANCE
        if not (child and parent and child != parent and is_unit and isfinite(sum(pose.shift))):
            return
        link = Link(nanoseconds(transform.header.stamp), parent, pose)
        if static:
            self._static[child] = link
            self._moving.pop(child, None)
        elif child in self._moving:
            self._moving[child].add(link)
        else:
            self._static.pop(child, None)
            self._moving[child] = History(link)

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
        return min((history.links[-1].stamp for history in moving), default=0)

    def lookup(self, outer: str, inner: str, stamp: int) -> Pose | None:
        """The pose of `inner` in `outer`, never extrapolated. A stamp of zero means the latest."""
        stamp = stamp or self.latest(outer, inner) or 0
        if (route := self._route(outer, inner, stamp)) is None:
            return None
        theirs, ours = (self._climb(side, stamp) for side in route)
        if theirs is None or ours is None:
            return None
        return ours if theirs is IDENTITY else theirs.inverse().after(ours)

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
            step = static.pose if static else self._moving[frame].pose_at(stamp)
            if step is None:
                return None
            pose = step if pose is IDENTITY else step.after(pose)
        return pose

    def _parent(self, frame: str, stamp: int) -> str:
        if frame in self._moving:
            return self._moving[frame].parent_at(stamp)
        return self._static[frame].parent if frame in self._static else ""


def _continues(links: list[Link], link: Link, stray: bool) -> bool:
    """Whether a link is near the last of these, or, with nowhere else to go, follows it."""
    step = link.stamp - links[-1].stamp
    return abs(step) <= MAX_DISORDER or (stray and step > 0)


def _pose_at(history: list[Link], stamp: int) -> Pose | None:
    if not (history and history[0].stamp <= stamp <= history[-1].stamp):
        return None
    place = bisect_left(history, (stamp,))
    before, after = history[place - 1], history[place]
    if after.stamp == stamp:
        return after.pose
    if before.parent != after.parent:
        return before.pose
    return before.pose.towards(after.pose, (stamp - before.stamp) / (after.stamp - before.stamp))
