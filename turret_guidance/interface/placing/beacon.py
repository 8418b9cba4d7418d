"""A subject that carries a GPS, and the vehicle's own fixes that tie it to the odometry."""

from cmath import rect
from collections import deque
from contextlib import suppress

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.interface import topics
from turret_guidance.interface.navsat import FixSample, Georeference
from turret_guidance.interface.placing.frames import (
    MAX_WAITING,
    SLOW_TIMEOUT,
    Frames,
    Unplaced,
    frame_of,
)
from turret_guidance.interface.pose_history import PlanarPose
from turret_guidance.sensing.channel import Channel, Warn


class Beacon:
    """Gives `Guidance` the subject's fixes as points, for as long as the tie is sound."""

    def __init__(self, guidance: Guidance, frames: Frames, warn: Warn) -> None:
        """Start with no fix."""
        self.own = Channel(topics.FIX, max(SLOW_TIMEOUT, guidance.scenario.timeout), warn)
        """The vehicle's fixes."""
        self._guidance, self._frames, self._warn = guidance, frames, warn
        self._waiting: deque[FixSample] = deque(maxlen=MAX_WAITING)
        self._earth = Georeference(warn)

    @property
    def axes(self) -> str:
        """What is known of the odometry's axes."""
        if not self._earth.measured:
            return "the odometry's axes are assumed to be east and north, until the vehicle moves"
        return f"the odometry's x axis is {self._earth.heading}° counter-clockwise from east"

    def clear(self) -> None:
        """Forget the tie, as for another odometry frame or another clock."""
        self.own.clear()
        self._waiting.clear()
        self._earth = Georeference(self._warn)

    def receive_own(self, fix: FixSample, now: int) -> None:
        """Take a fix of the vehicle."""
        if fix.defect:
            self.own.drop(fix.defect)
        else:
            self._waiting.append(fix._replace(stamp=fix.stamp or now))

    def receive(self, fix: FixSample, now: int) -> None:
        """Take a fix of the subject."""
        target = self._guidance.inputs.target
        if fix.defect:
            target.drop(fix.defect)
        elif self.trouble(now):
            target.drop(f"it cannot be placed without a sound {topics.FIX}")
        elif placed := self._earth.place(fix, self._frames.pursuer):
            self._guidance.receive("target", placed, now)
        else:
            target.drop(f"too far from {topics.FIX} to be the subject")

    def trouble(self, now: int) -> str:
        """Why the subject cannot be placed, given all that the odometry has reached; or nothing."""
        for fix in self._frames.take_covered(self._waiting, now):
            self._tie(fix, now)
        if self._waiting and self.own.stamp is None:
            return f"{topics.FIX} waits for odometry of the same time"
        if trouble := self.own.trouble(now):
            return f"{trouble}; target.message is navsat, which needs the vehicle's own fixes"
        if self._earth.disagreement:
            return f"{topics.FIX} and the odometry disagree: {self._earth.disagreement}"
        return ""

    def _tie(self, fix: FixSample, now: int) -> None:
        if self.own.admit(fix.stamp, 0.0, now) is None:
            return
        revisions = self._earth.revisions
        if self._earth.add(fix, self._antenna(fix)):
            self.own.accept(fix.stamp)
        else:
            self.own.drop("it repeats the last fix, though the vehicle has moved")
        if self._earth.revisions != revisions:
            self._guidance.inputs.target.clear()  # Its track was placed wrongly.

    def _antenna(self, fix: FixSample) -> PlanarPose:
        """One that tf does not know is taken to be at the odometry's origin."""
        frames, (x, y, z) = self._frames, (0.0, 0.0, 0.0)
        with suppress(Unplaced):
            x, y, z = frames.lookup(frames.child, frame_of(fix), 0).shift
        vehicle = frames.history.at(fix.stamp)
        at = vehicle.position + complex(x, y) * rect(1.0, vehicle.yaw)
        return vehicle._replace(position=at, z=vehicle.z + z)
