"""All the checks on one body's topic, and their verdict."""

from cmath import rect
from math import atan2, pi

from turret_guidance.model.state import Vector3, wrap
from turret_guidance.sensing.channel import NEVER, Warn, stated_variance
from turret_guidance.sensing.checks import causes
from turret_guidance.sensing.checks.agreement import Agreement, Reading
from turret_guidance.sensing.checks.coordinate import Coordinate, Scale
from turret_guidance.sensing.checks.freezes import FreezeCheck
from turret_guidance.sensing.checks.jumps import Unrest
from turret_guidance.sensing.checks.rates import SHORTEST, RateCheck
from turret_guidance.sensing.samples import NANOSECONDS

VEHICLE_YAW = Scale(jump=0.2, noise=1.0, accel=10.0, motion=0.1, leap=1.0, rate_error=0.02)
TARGET_YAW = VEHICLE_YAW._replace(jump=2.0 * pi)
SWING = 2.0
"""A slow target's heading may swing round at once. Faster than this, rad/s, is not a turn."""
CALM = 10
"""After this many samples in agreement, the checks rest until one is not."""
DOUBT = NANOSECONDS // 2
"""For how long a gross or a second disagreement makes the input suspect."""
VEER = 0.25
"""A course that changes by this much, rad, under one and the same yaw needs explaining."""
JUMPING = "keeps jumping; look for two publishers on the topic, or a lost localisation"
HUNG = "its driver or its source may have hung"


def position_scale(sensor_range: float, commanded: bool) -> Scale:
    """What counts as large beside the sensor's range. A target may be noisier than the vehicle."""
    return Scale(
        jump=0.1 + 0.02 * sensor_range,
        noise=(0.75 if commanded else 2.0) * sensor_range,
        accel=10.0,
        motion=0.1 + 0.001 * sensor_range,
        leap=0.3,
        rate_error=0.05,
    )


def _angle(start: complex, end: complex) -> float:
    """From one direction to another. `cmath.phase` would raise if that underflowed."""
    turn = end * start.conjugate()
    return atan2(turn.imag, turn.real)


class PoseCheck:
    """Takes each sample, and says which rates to use and whether to use the input at all."""

    def __init__(self, name: str, sensor_range: float, commanded: bool, warn: Warn) -> None:
        """`commanded` is true of the vehicle, whose yaw aims the sensor."""
        self._name, self._warn, self._commanded = name, warn, commanded
        scale = position_scale(sensor_range, commanded)
        self.position = Coordinate(scale)
        self.yaw = Coordinate(VEHICLE_YAW if commanded else TARGET_YAW)
        self.unrest = Unrest()
        self._agreement, self._calm = Agreement(scale.leap, VEHICLE_YAW.leap), 0
        self.fault = ""
        """Why the input is not to be used, or nothing."""
        self.suspect = self.stray = False
        """Whether there are doubts, and whether the last sample is to be left out."""
        self._freezes = FreezeCheck(1e-4 * sensor_range, commanded)
        self._doubt_until, self._yaw, self._twist = NEVER, 0.0, (0.0, 0.0)
        self._slip: float | None = None
        """The course's angle from the twist's, when it first disagreed under the present yaw."""
        self._yaw_frozen = False

    def take(self, stamp: int, period: int, reading: Reading, variance: Vector3) -> None:
        """Take an Odometry, `period` after the last. A period of zero means a fresh start."""
        before, interval = self._agreement.last, period / NANOSECONDS
        agrees = self._agreement.holds(reading, interval) and period > 0
        if self._calm >= CALM:
            if agrees:
                _, _, self.position.rate, self.yaw.rate = reading
                return
            self._start(stamp, *before, interval)
        if period:
            self._examine(stamp, period, reading, variance)
        else:
            self._start(stamp, *reading)
        doubts = self.suspect or self.fault or self._freezes.zigzag.noisy
        calm = agrees and not doubts and self.position.trusted and self.yaw.trusted
        self._calm = self._calm + 1 if calm else 0

    def take_position(self, stamp: int, period: int, position: complex, variance: float) -> None:
        """Take a position that comes with no twist."""
        self._calm = 0
        if not period:
            self._start(stamp, position, 0.0, 0j, 0.0)
            return
        linear, interval, was_stray = self.position, period / NANOSECONDS, self.stray
        self._watch_for_freeze(position - linear.value, interval, 0.0)
        linear.value = position
        linear.relocated = linear.jumps.take(position, 0j, interval, stated_variance(variance))
        self._conclude(stamp, period, was_stray)

    def _start(
        self, stamp: int, position: complex, yaw: float, velocity: complex, yaw_rate: float,
        interval: float = 0.0,
    ) -> None:  # fmt: skip
        """Start the checks from a sample. `interval` is given if sound ones led up to it."""
        if position != self.position.value:
            self._freezes.moved(interval, abs(velocity))
        self.position.start(position, velocity, proven=interval > 0.0)
        self.yaw.start(yaw, yaw_rate, proven=interval > 0.0)
        self._yaw = yaw
        self._conclude(stamp, 0, False)

    def _examine(self, stamp: int, period: int, reading: Reading, variance: Vector3) -> None:
        position, yaw, velocity, yaw_rate = reading
        linear, angular, interval = self.position, self.yaw, period / NANOSECONDS
        of_position, of_velocity, of_yaw_rate = map(stated_variance, variance)
        step, turn, self._yaw = position - linear.value, wrap(yaw - self._yaw), yaw
        if turn:
            self._slip, self._yaw_frozen = None, False
            if linear.rates.wrong and self._commanded and abs(turn) < VEHICLE_YAW.jump:
                linear.turn(rect(1.0, turn))
        claim = 0.0 if linear.rates.wrong else abs(velocity) - 3.0 * of_velocity**0.5
        if self._commanded and not (turn or angular.rates.wrong):
            claim = max(claim, abs(yaw_rate))
        self._watch_for_freeze(step, interval, claim)

        was_stray, before = self.stray, linear.rate
        linear.take(position, velocity, interval, of_position, of_velocity, step != 0.0)
        if not self._commanded and yaw_rate and not turn:  # Its orientation may not be filled in.
            turn = _angle(before, linear.rate)
        swung = abs(turn) > VEHICLE_YAW.jump + SWING * interval or linear.jumps.stray or was_stray
        if swung and not self._commanded:
            angular.start(angular.value + turn, angular.rate)
        else:
            news = bool(step or turn)
            angular.take(angular.value + turn, yaw_rate, interval, 0.0, of_yaw_rate, news)
        if linear.disagrees or angular.disagrees:
            self._explain(stamp, yaw, abs(velocity), yaw_rate)
        if linear.glitched or angular.glitched:
            text = "ignored a leap in the twist that the pose did not bear out"
            self._warn(f"{self._name} glitch", f"{self._name}: {text}")
        self._conclude(stamp, period, was_stray)
        self.suspect |= bool(step) and linear.jumps.unsure

    def _watch_for_freeze(self, step: complex, interval: float, claim: float) -> None:
        linear, freezes = self.position, self._freezes
        if not step:
            freezes.repeated(interval, claim)
            return
        freezes.moved(linear.waited + interval, abs(linear.rate))
        freezes.zigzag.take(step)

    def _conclude(self, stamp: int, period: int, was_stray: bool) -> None:
        linear, angular, freezes = self.position, self.yaw, self._freezes
        self.stray = linear.jumps.stray or angular.jumps.stray
        if self.stray:
            echo = (linear if linear.jumps.stray else angular).jumps.echo
            self.unrest.note(stamp, period, 1.0 if echo or was_stray else Unrest.LONE)
        elif linear.relocated or angular.relocated:
            self.unrest.note(stamp, period, 1.0 - Unrest.LONE)
        self.suspect = self.stray or freezes.doubtful or stamp < self._doubt_until
        if stamp <= self.unrest.until:
            self.fault = JUMPING
        elif freezes.frozen:
            self.fault = f"is frozen: {freezes.frozen}; {HUNG}"
        elif self._yaw_frozen:
            self.fault = f"is frozen: its orientation repeats while its course turns; {HUNG}"
        else:
            self.fault = ""

    def _explain(self, stamp: int, yaw: float, speed: float, yaw_rate: float) -> None:
        """Act on a window in which a rate disagreed."""
        linear, angular = self.position.rates, self.yaw.rates
        (old_speed, old_yaw_rate), self._twist = self._twist, (speed, yaw_rate)
        if self.position.disagrees:
            constant = abs(speed - old_speed) < 1e-9
            middle = yaw - 0.5 * SHORTEST * self.yaw.rate.real
            cause = causes.of_velocity(linear.moved, linear.reckoned, middle, constant)
            self._report(stamp, linear, "velocity", cause)
            if self._commanded and cause != causes.WORLD_FRAME:
                self._watch_the_course(linear.moved, linear.reckoned)
        if self.yaw.disagrees:
            cause = causes.of_yaw_rate(angular.moved, angular.reckoned, yaw_rate == old_yaw_rate)
            self._report(stamp, angular, "yaw rate", cause)

    def _report(self, stamp: int, check: RateCheck, rate: str, cause: str) -> None:
        if not check.wrong:
            if check.strikes > 1.0 and (self._commanded or check is self.position.rates):
                self._doubt_until = stamp + DOUBT
            return
        self._warn(
            f"{self._name} {rate}",
            f"{self._name}: the twist disagrees with the change in pose, "
            f"so the {rate} is taken from the poses; {cause}",
        )

    def _watch_the_course(self, moved: complex, reckoned: complex) -> None:
        """The right speed in an ever more wrong direction, under one yaw, is the yaw's fault."""
        if abs(abs(moved) - abs(reckoned)) < 0.3 * abs(moved):
            slip = _angle(reckoned, moved)
            self._slip = slip if self._slip is None else self._slip
            self._yaw_frozen |= abs(wrap(slip - self._slip)) > VEER
