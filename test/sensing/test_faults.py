"""Inputs that lie, with the loop closed round a small rover."""

from cmath import rect
from math import degrees

import pytest

from benchmarks.trials import faults
from benchmarks.trials.faults import DT, Rover
from test.sensing.feeding import shifted


class Nearby(Rover):
    """The subject is near, so that a run is short."""

    seconds, settings = 22, {"deadline": 20}

    def subject(self):
        return complex(16, 9 + 0.3 * self.t)


class WrongTwist(Nearby):
    def right(self):
        return self.captured and self.mentions("the twist disagrees") and self.nearest > 1.5


class ReversedTwist(WrongTwist):
    def odometry(self, now):
        (sample,) = super().odometry(now)
        return [sample._replace(linear=(-self.speed, 0, 0), angular=(0, 0, -self.yaw_rate))]


class TwistInOtherUnits(WrongTwist):
    def odometry(self, now):
        (sample,) = super().odometry(now)
        linear, angular = (1000 * self.speed, 0, 0), (0, 0, degrees(self.yaw_rate))
        return [sample._replace(linear=linear, angular=angular)]


class ConstantTwist(WrongTwist):
    def odometry(self, now):
        return [s._replace(linear=(0.5, 0, 0), angular=(0, 0, 0.3)) for s in super().odometry(now)]


class WorldTwist(WrongTwist):
    def odometry(self, now):
        velocity = rect(self.speed, self.yaw)
        return [s._replace(linear=(velocity.real, velocity.imag, 0)) for s in super().odometry(now)]


class TargetTwistInKilometres(WrongTwist):
    settings = Nearby.settings | {"target.message": "odometry"}

    def detect(self, now):
        twist = {"orientation": (0, 0, 0, 1), "linear": (0, 3.6 * 0.3, 0), "angular": (0, 0, 0)}
        return [s._replace(**twist) for s in super().detect(now)]


class Halted(Nearby):
    seconds, cause = 8, ""

    def right(self):
        quiet = not (self.captured or self.false_report)
        return quiet and self.speed < 0.01 and self.mentions(self.cause)


class FrozenOdometry(Halted):
    cause = "frozen"

    def odometry(self, now):
        if self.t < 3:
            self.last = super().odometry(now)
        return [s._replace(stamp=now) for s in self.last]


class FrozenDetector(Halted):
    cause = "frozen"

    def detect(self, now):
        if self.t < 3:
            self.last = super().detect(now, 0.05)
        return [s._replace(stamp=now) for s in self.last]


class TwoOdometryPublishers(Halted):
    cause = "two publishers"

    def odometry(self, now):
        (ours,) = super().odometry(now)
        theirs = shifted(ours, 12 + 8j)._replace(stamp=now + 10**6)
        return [ours] + [theirs] * (self.t > 1 and round(self.t / DT) % 10 == 0)


class TwoTrackers(Halted):
    cause = "two publishers"

    def detect(self, now):
        (ours,) = super().detect(now, 0.05)
        return [ours, shifted(ours, -20 - 16j)._replace(stamp=now + 10**6)]


class Unhindered(Nearby):
    def right(self):
        return self.captured and not self.stops and not self.mentions("disagrees")


class NoisyOdometry(Unhindered):
    def odometry(self, now):
        (sample,), gauss = super().odometry(now), self.rng.gauss
        sample = shifted(sample, complex(gauss(0, 0.02), gauss(0, 0.02)))
        return [sample._replace(linear=(gauss(self.speed, 0.03), gauss(0, 0.03), 0))]


class Relocalised(Unhindered):
    def odometry(self, now):
        return [shifted(s, (3 - 2j) * (self.t < 3)) for s in super().odometry(now)]


class OnePoseBesideTheSubject(Unhindered):
    def odometry(self, now):
        return [shifted(s, (8 + 6j) * (round(self.t / DT) == 200)) for s in super().odometry(now)]


class WalkerTurnsBack(Unhindered):
    def subject(self):
        return complex(20, 6 + 1.4 * abs(self.t - 4))


CASES = [
    faults.ZeroTwist,
    faults.SpeedGlitch,
    faults.WalkerPauses,
    faults.SlowBeacon,
    faults.SlowBeaconAllowed,
    faults.ClockBehind,
    faults.CameraIsTheDetector,
    *WrongTwist.__subclasses__(),
    *Halted.__subclasses__(),
    *Unhindered.__subclasses__(),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_ends_as_its_user_would_expect(case):
    assert faults.wrong([case]) == []
