"""What the pan and the tilt joint's inputs have in common."""

from math import hypot, isfinite, isnan
from typing import NamedTuple

from turret_guidance.model.state import TWO_PI, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import NEVER, Channel, Warn
from turret_guidance.sensing.joint.motion import JointMotion
from turret_guidance.sensing.joint.rates import SentRates
from turret_guidance.sensing.joint.scale import MISSCALED, UNITS, ScaleCheck
from turret_guidance.sensing.samples import NANOSECONDS, JointSample

RESCALED_LAG, LENGTHENING = 0.1, 0.3
"""The lag, s, of the rate taken from positions in other units, and how fast that grows."""


class Mounting(NamedTuple):
    """How a joint is mounted, and what it can do."""

    direction: int
    offset: float
    low: float
    high: float
    max_rate: float


class Joint(Channel):
    """Applies the mounting, and believes of each sample what passes the checks."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn, by_torque: bool = False) -> None:
        """Start with no sample."""
        super().__init__(name, scenario.timeout, warn)
        self._by_torque = by_torque
        self.commands_known = True
        """False in the replay of a bag that has none."""
        self.configure(scenario)
        self.clear()

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        super().configure(scenario)
        self.mounting = self._mounting_in(scenario)

    def clear(self) -> None:
        """Forget the samples, and what they showed."""
        super().clear()
        self.motion, self.suspect = JointMotion(self.warn), False
        self.rates = SentRates()
        """What it was sent if it is driven by rate, in the sense of its angle."""
        self.astray = False
        """Whether its drive has found that it may be far from a reading that does not change."""
        self._scale = ScaleCheck(self._sent, self._by_torque)
        self._rescaled_rate = self._rescaled_for = 0.0

    @property
    def fault(self) -> str:
        """Why its readings are not to be believed, or nothing."""
        return self.motion.unsound

    @property
    def sigma(self) -> float:
        """How far the true angle may be from a reading, rad."""
        return self.motion.grain.doubt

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
            self._scale.restart()
            self._started()
        else:
            duration, swing = (stamp - self.stamp) / NANOSECONDS, self._swing(self.stamp, stamp)
            motion.see(stamp, angle, velocity, swing, max_rate)
            self._moved(duration, swing)
        if motion.suspect or not self._as_commanded():
            self._check_scale(stamp, direction * position)
        self._scale.note(direction * position)
        self._reckon(stamp, angle)
        self.accept(stamp, motion.measured or motion.filter.ready)
        self.suspect = motion.suspect or self.astray
        if motion.unsound and not self._still_needed(stamp):
            self.usable_until = NEVER

    def at(self, now: int) -> tuple[float, float]:
        """The angle and its rate, carried forward under what was commanded since the sample."""
        return self._carried(self.motion.angle, self.motion.rate, now)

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
        if stamp == now:
            return angle, rate
        more_angle, more_rate = self._swing(stamp, now)
        return angle + rate * (now - stamp) / NANOSECONDS + more_angle, rate + more_rate

    def _check_scale(self, stamp: int, position: float) -> None:
        """Positions in other units are still good enough to brake by, once those are known."""
        motion, (_, _, low, high, _) = self.motion, self.mounting
        known = motion.unsound in MISSCALED
        verdict = (
            self._scale.verdict(stamp, position, motion.grain) if self.commands_known else None
        )
        if not verdict and 0.0 < high - low < TWO_PI and abs(position) > 2.0 * TWO_PI:
            verdict = motion.unsound if known else UNITS
        if verdict:
            motion.condemn(verdict)
        elif verdict is not None:
            motion.acquit()
        if self.stamp is not None and motion.unsound in MISSCALED:
            duration, (_, push) = (stamp - self.stamp) / NANOSECONDS, self._sent(self.stamp, stamp)
            rate = (position - self._scale.position) / self._scale.scale / duration + 0.5 * push
            self._rescaled_for = self._rescaled_for + duration if known else 0.0
            if known:
                lag = max(RESCALED_LAG, LENGTHENING * self._rescaled_for)
                rate += (self._rescaled_rate + push - rate) / (1.0 + duration / lag)
            motion.rate = self._rescaled_rate = rate

    def _sent(self, start: int, end: int) -> tuple[float, float]:
        """What was really sent between two times adds to the angle, and leaves in the rate."""
        return self.rates.travel(start, end), 0.0

    def _mounting_in(self, scenario: Scenario) -> Mounting:
        raise NotImplementedError

    def _swing(self, start: int, end: int) -> tuple[float, float]:
        """What the commands between two times add to the angle and to its rate."""
        raise NotImplementedError

    def _started(self) -> None:
        """Called at the first sample, and the first after a silence."""

    def _moved(self, duration: float, swing: tuple[float, float]) -> None:
        """Called at each later one."""

    def _as_commanded(self) -> bool:
        """Whether it is known to be moving just as it was told, and so to the right scale."""
        return False

    def _reckon(self, stamp: int, angle: float) -> None:
        """Called at every sample, before it becomes the newest."""

    def _still_needed(self, stamp: int) -> bool:
        """Whether a joint that is not sound must stay in use for a moment."""
        return False
