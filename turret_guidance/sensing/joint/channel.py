"""What the pan and the tilt joint's inputs have in common."""

from math import hypot, isfinite, isnan
from typing import NamedTuple

from turret_guidance.model.state import TWO_PI, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import NEVER, Channel, Warn
from turret_guidance.sensing.joint.motion import DEGREES, JointMotion
from turret_guidance.sensing.samples import NANOSECONDS, JointSample


class Mounting(NamedTuple):
    """How a joint is mounted, and what it can do."""

    direction: int
    offset: float
    low: float
    high: float
    max_rate: float


class Joint(Channel):
    """Applies the mounting, and believes of each sample what passes the checks."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no sample."""
        super().__init__(name, scenario.timeout, warn)
        self.motion = JointMotion(self.warn)
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        super().configure(scenario)
        self.mounting = self._mounting_in(scenario)

    def clear(self) -> None:
        """Forget the samples, and what they showed."""
        super().clear()
        self.motion, self.suspect = JointMotion(self.warn), False

    def warn(self, kind: str, text: str) -> None:
        """Say something about this joint."""
        self._warn(f"{self.name} {kind}", f"{self.name}: {text}")

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        if self.motion.unsound and self.fresh(now) and now > self.usable_until:
            return f"{self.name}: {self.motion.unsound}"
        return super().trouble(now)

    def receive(self, sample: JointSample, now: int) -> None:
        """Use the sample, or drop it and say why. A NaN velocity is one that was not measured."""
        _, position, velocity = sample
        velocity = None if velocity is None or isnan(velocity) else velocity
        stamp = self.admit(sample.stamp, hypot(position, velocity or 0.0), now)
        if stamp is None:
            return
        direction, offset, low, high, max_rate = self.mounting
        angle, motion = direction * position + offset, self.motion
        if not low <= angle <= high and isfinite(middle := 0.5 * (low + high)):
            angle = middle + wrap(angle - middle)  # An encoder may wrap inside the travel.
        velocity = None if velocity is None else direction * velocity
        if self.stamp is None or not self.fresh(stamp):
            motion.start(stamp, angle, velocity)
            self._started()
        else:
            swing = self._swing(self.stamp, stamp)
            motion.see(stamp, angle, velocity, swing, max_rate)
            self._moved((stamp - self.stamp) / NANOSECONDS, swing)
        if 0.0 < high - low < TWO_PI and abs(position) > 2.0 * TWO_PI:
            motion.condemn(DEGREES)
        self.accept(stamp, motion.measured or motion.filter.ready)
        self.suspect = motion.suspect
        if motion.unsound and not self._still_needed(stamp):
            self.usable_until = NEVER

    def at(self, now: int) -> tuple[float, float]:
        """The angle and its rate, carried forward under what was commanded since the sample."""
        motion = self.motion
        if self.stamp == now:
            return motion.angle, motion.rate
        return self._carried(motion.angle, motion.rate, now)

    def steady(self, now: int) -> tuple[float, float]:
        """The same, with the encoder's steps and noise smoothed away."""
        motion = self.motion
        if motion.unsound or not motion.filter.ready:
            return self.at(now)
        rate = motion.filter.rate if self.smoothing else motion.rate
        return self._carried(motion.filter.angle, rate, now)

    @property
    def smoothing(self) -> float:
        """How late `steady` learns of a change in rate that was not commanded, s."""
        motion = self.motion
        return 0.0 if motion.measured and not motion.grain.rough else motion.filter.lag

    def age(self, now: int) -> float:
        """Of the newest sample, s."""
        return max(now - (self.stamp or now), 0) / NANOSECONDS

    def _carried(self, angle: float, rate: float, now: int) -> tuple[float, float]:
        stamp = self.stamp or now
        more_angle, more_rate = self._swing(stamp, now)
        return angle + rate * (now - stamp) / NANOSECONDS + more_angle, rate + more_rate

    def _mounting_in(self, scenario: Scenario) -> Mounting:
        raise NotImplementedError

    def _swing(self, start: int, end: int) -> tuple[float, float]:
        """What the commands between two times add to the angle and to its rate."""
        raise NotImplementedError

    def _started(self) -> None:
        """Called at the first sample, and the first after a silence."""

    def _moved(self, duration: float, swing: tuple[float, float]) -> None:
        """Called at each later one."""

    def _still_needed(self, stamp: int) -> bool:
        """Whether a joint that is not sound must stay in use for a moment."""
        return False
