"""The whole of `Guidance` on the trials' rover, with one fault of the pan joint at a time."""

from itertools import product
from math import cos, degrees, radians
from random import Random

import pytest

from benchmarks.trials import stack
from benchmarks.trials.faults import NanJointVelocity, Rover, TwoJointPublishers, ZeroJointVelocity
from turret_guidance import Phase

FOLLOWING = {"after_capture": "follow", "pursuer.slowest": 0, "pursuer.fastest": 2}


class Near(Rover):
    """Close enough to be quick, and far enough round for the mount to be needed."""

    seconds, settings = 14, {"deadline": 10}

    def subject(self):
        return 12 + 9j

    def joint(self, now):
        return [self.spoil(sample) for sample in super().joint(now)]

    def spoil(self, sample):
        return sample

    def right(self):
        return self.captured and self.peak_pan <= 2.5 and not self.stops


class CoarseEncoder(Near):
    def spoil(self, sample):
        return sample._replace(position=radians(round(degrees(self.pan))), velocity=None)

    def right(self):
        return super().right() and not self.mentions("turret/state:")


class ReversedVelocity(Near):
    def spoil(self, sample):
        return sample._replace(velocity=-self.pan_rate)

    def right(self):
        return super().right() and self.mentions("the velocity")


class ConstantVelocity(ReversedVelocity):
    def spoil(self, sample):
        return sample._replace(velocity=0.4)


class VelocityInDegrees(ReversedVelocity):
    def spoil(self, sample):
        return sample._replace(velocity=degrees(self.pan_rate))


class Jammed(Near):
    """The vehicle does the pointing. The mount is hardly needed until the capture."""

    after = 3

    def joint(self, now):
        self.pan = self.pan_rate = 0.0
        return super().joint(now)

    def right(self):
        return super().right() and self.mentions("stuck")


class FrozenPosition(Near):
    cause, last = "frozen", 0.0

    def spoil(self, sample):
        self.last = self.pan if self.t < 2 else self.last
        return sample._replace(position=self.last)

    def right(self):
        at_rest = abs(self.pan_rate) < 0.01 and self.speed < 0.01
        return (
            self.mentions(self.cause) and at_rest and self.peak_pan < 2.5 and not self.false_report
        )


class PositionInDegrees(FrozenPosition):
    cause, seconds = "in degrees", 6

    def spoil(self, sample):
        return sample._replace(position=degrees(self.pan))


class AllInDegrees(PositionInDegrees):
    def spoil(self, sample):
        return sample._replace(position=degrees(self.pan), velocity=degrees(self.pan_rate))


class FrozenNumbers(FrozenPosition):
    seconds, last = 6, None

    def spoil(self, sample):
        self.last = sample if self.t < 2 else self.last
        return self.last._replace(stamp=sample.stamp)

    def right(self):
        return super().right() and abs(self.pan_rate) < 1e-5 < abs(self.last.velocity)


class FrozenAtZeroVelocity(FrozenNumbers):
    """It cannot be told from a jam, so the vehicle does the pointing."""

    seconds, after, settings = 25, 3, FOLLOWING

    def spoil(self, sample):
        frozen = super().spoil(sample)
        return sample if self.t < 2 else frozen._replace(velocity=0.0)

    def right(self):
        back = abs(self.pan - self.last.position) < 0.1
        return self.captured and self.mentions("stuck") and back and self.peak_pan < 1


class DegreesAlone(PositionInDegrees):
    """Long enough for a verdict that lapsed to give a capture."""

    seconds = 15

    def spoil(self, sample):
        return sample._replace(position=degrees(self.pan), velocity=None)

    def right(self):
        return super().right() and not self.captured


class EncoderTicks(PositionInDegrees):
    cause, seconds = "encoder ticks", 10

    def spoil(self, sample):
        return sample._replace(position=float(round(652 * self.pan)), velocity=None)


class ReversedEncoder(FrozenPosition):
    cause, seconds = "run against the commands", 7

    def spoil(self, sample):
        return sample._replace(position=-self.pan, velocity=-self.pan_rate)


class LateSecondPublisher(FrozenPosition):
    """It starts while the mount is turning, so zero torque alone would let it coast away."""

    cause, after, haunted = "two publishers", 4, False

    def joint(self, now):
        (real,) = Rover.joint(self, now)
        ghost = real._replace(stamp=now + 10**6, position=0.0, velocity=None)
        self.haunted |= abs(self.pan_rate) > 0.1
        return [real] + [ghost] * (self.haunted and round(100 * self.t) % 10 == 0)


TRIALS = [NanJointVelocity, ZeroJointVelocity, TwoJointPublishers]
LIES = [CoarseEncoder, ReversedVelocity, ConstantVelocity, VelocityInDegrees, Jammed]
UNSOUND = [FrozenPosition, FrozenNumbers, FrozenAtZeroVelocity, LateSecondPublisher]
MISSCALED = [PositionInDegrees, AllInDegrees, DegreesAlone, EncoderTicks, ReversedEncoder]


@pytest.mark.parametrize("case", [*TRIALS, *LIES, *UNSOUND, *MISSCALED])
def test_it_ends_as_its_user_would_expect(case):
    rover = case().run()
    assert rover.right(), vars(rover)
    assert not rover.mentions("internal error")


class Following(stack.Follower):
    """A follower, by either drive, whose pan velocity goes wrong at `onset`."""

    seconds, settled, settings = 12, 3, {"steadiness": 0}

    def start(self):
        return 6 + 2j * self.side

    def walk(self):
        return -1.2j * self.side * cos(0.5 * self.t)

    def sense(self, guidance, tick):
        truth = self.pan_rate
        self.pan_rate = self.lie(truth) if self.t >= self.onset else truth
        super().sense(guidance, tick)
        self.pan_rate = truth

    def move(self, output):
        by_torque = self.pan_rate + output.joint_effort * stack.DT
        by_rate = self.keys["turret.drive"] == "rate"
        super().move(output if by_rate else output._replace(joint_rate=by_torque))


KINDS = {
    "zero": lambda random: (0, 0),
    "constant": lambda random: (0, random.choice((-1, 1)) * 10 ** random.uniform(-1.5, 1)),
    "too small": lambda random: (random.uniform(0.02, 0.5), 0),
    "too large": lambda random: (10 ** random.uniform(0.25, 2), 0),
    "reversed": lambda random: (-random.uniform(0.5, 2), 0),
    "offset": lambda random: (1, random.choice((-1, 1)) * 10 ** random.uniform(-1, 0.5)),
}


def with_a_wrong_velocity(kind, drive, seed):
    random = Random(f"{kind} {drive} {seed}")
    (scale, offset), run = KINDS[kind](random), Following(seed)
    run.keys |= {"turret.drive": drive}
    run.lie, run.onset = (
        lambda rate: scale * rate + offset,
        random.choice((0, random.uniform(1, 6))),
    )
    return run.run()


@pytest.mark.parametrize(("kind", "drive"), [*product(KINDS, ["torque"]), ("offset", "rate")])
def test_a_velocity_that_is_wrong_in_any_way_is_caught_and_does_no_harm(kind, drive):
    run = with_a_wrong_velocity(kind, drive, seed=0)
    assert any("the velocity disagrees" in text for text in run.warnings)
    assert not any(moment.output.phase is Phase.WAITING for moment in run.during(1))
    assert run.follows()
