"""Whether a joint's positions respond to its commands in radians, and in the same sense."""

from collections.abc import Callable
from itertools import pairwise
from math import degrees, isclose

from turret_guidance.sensing.joint.encoder import EncoderModel
from turret_guidance.sensing.samples import NANOSECONDS

Swing = Callable[[int, int], tuple[float, float]]
"""What was sent between two times adds to the angle, and to the rate."""

DEGREES = "the positions seem to be in degrees, not radians"
UNITS = (
    "the positions move far more than was commanded; they may be in degrees or encoder ticks, or "
    "turret.inertia may be much too large"
)
REVERSED = "the positions run against the commands; check the signs of the encoder and the motor"

PER_DEGREE = degrees(1.0)
SPANS = {True: (0.035, 0.195), False: (0.095, 0.295)}
"""s, by torque and by rate. The short one is quick, and the long one sees through noise and lag."""
QUORUMS = ((10, 12, 1.3), (18, 24, 2.1))
"""Estimates agree if so many, of the last so many, are within such a factor of their median."""
VARIETY = 2.0
"""Their commands must also differ by this factor, or a steady drift would pass for a response."""
REVERSALS = 3
"""By torque they must go to and fro, since friction can give a smooth motion any gain at all."""
LEAST, MOST = 0.4, 2.5
"""The gains of a healthy joint, whose inertia may be wrong by a factor of two."""
TOO_STRONG = 5.0
"""No servo here can drive a joint with such a gain, even if the inertia is to blame."""
FAINT, OVERSHADOWED, FADING = 1e-7, 0.2, 0.8
"""A command says nothing if it is less than this, rad/s, or than this share of a recent one."""
WHOLE_STEPS = 3
"""This many changes running, from one whole number to another, are not radians."""
RESCALED_LAG, LENGTHENING = 0.1, 0.3
"""The lag, s, of the rate taken from positions in other units, and how fast that grows."""


class GainEstimator:
    """The joint's gain, measured again and again over spans of one length.

    By rate, it is the travel over that commanded. By torque, it is the change in acceleration over
    that commanded, in which friction and a steady load cancel.
    """

    def __init__(self, span: float, sent: Swing, by_torque: bool) -> None:
        """`span` is in seconds."""
        self._span, self._sent = span * NANOSECONDS, sent
        self._order = 2 if by_torque else 0
        self._gains: list[tuple[float, float]] = []
        self._last: list[tuple[float, float]] = []
        self._start: tuple[int, float] | None = None
        self._rate = self._largest = 0.0

    def update(self, stamp: int, position: float, blur: float) -> float:
        """Take a reading. Gives the gain if there is a new estimate and most agree, or else zero.

        A large gain within `blur` is none: a servo echoes steps and noise, so they seem to echo it.
        """
        start, origin = self._start = self._start or (stamp, position)
        if stamp - start < self._span:
            return 0.0
        self._start, duration = (stamp, position), (stamp - start) / NANOSECONDS
        more_angle, more_rate = self._sent(start, stamp)
        levels = [(self._rate + more_angle / duration, (position - origin) / duration)]
        self._rate += more_rate
        for asked, done in self._last[: self._order]:
            levels.append((levels[-1][0] - asked, levels[-1][1] - done))
        self._last, (asked, done) = levels, levels[-1]
        if len(levels) <= self._order:
            return 0.0
        self._largest = max(FADING * self._largest, abs(asked))
        if abs(asked) < max(FAINT, OVERSHADOWED * self._largest):
            return 0.0
        if abs(done) > MOST * abs(asked) and abs(done) * duration < blur:
            done = 0.0
        self._gains = [*self._gains[1 - QUORUMS[-1][1] :], (done / asked, asked)]
        return self._consensus(*QUORUMS[0]) or self._consensus(*QUORUMS[1])

    def median(self, count: int = QUORUMS[0][1]) -> float:
        """Of the latest gains, whether or not they agree. Zero if there are none."""
        gains = sorted(self._gains[-count:])
        return gains[len(gains) // 2][0] if gains else 0.0

    def _consensus(self, needed: int, count: int, scatter: float) -> float:
        middle = self.median(count)
        low, high = sorted((middle / scatter, middle * scatter))
        asked = [asked for gain, asked in self._gains[-count:] if low <= gain <= high]
        if len(asked) < needed or 1.0 / VARIETY < min(asked) / max(asked) < VARIETY:
            return 0.0
        if not self._order or LEAST < middle < MOST or isclose(middle, PER_DEGREE, rel_tol=0.2):
            return middle
        return middle if sum(a * b < 0.0 for a, b in pairwise(asked)) >= REVERSALS else 0.0


class ScaleCheck:
    """A mount at rest says nothing of its scale, so a fault stands until motion clears it."""

    def __init__(self, sent: Swing, by_torque: bool) -> None:
        """`sent` knows what the joint was really sent."""
        self._sent, self._by_torque = sent, by_torque
        self.suspect = False
        """Whether there has been a fault, and no motion since to show that the scale is right."""
        self._gain = 0.0
        self.restart()

    def restart(self) -> None:
        """Forget the readings after a silence, in which the driver may have been mended."""
        self.fault, self.rate = "", 0.0
        """With a fault, the rate in rad/s, which is good enough to brake by."""
        self._short, self._long = (
            GainEstimator(span, self._sent, self._by_torque) for span in SPANS[self._by_torque]
        )
        self._stamp: int | None = None
        self._position, self._change, self._whole_steps, self._faulty_for = 0.5, 0.0, 0, 0.0

    def blame(self, fault: str) -> None:
        """Declare a fault."""
        self.fault, self.suspect = fault, True

    def judge(self, stamp: int, position: float, encoder: EncoderModel) -> None:
        """Hold a reading against the commands, before it is noted."""
        expected, blur = self._position + self._change, max(3.0 * encoder.error, 5.0 * encoder.step)
        quick, gain = (each.update(stamp, position, blur) for each in (self._short, self._long))
        if quick or gain * self._short.median() < 0.0:  # A long span may alias a quick shaking.
            gain = quick
        if abs(gain) > TOO_STRONG or LEAST < -gain < MOST:
            self._gain = gain
            in_degrees = LEAST < gain / PER_DEGREE < MOST
            self.blame(REVERSED if gain < 0.0 else DEGREES if in_degrees else UNITS)
        elif self._whole_steps >= WHOLE_STEPS:
            self.blame(UNITS)
        elif _converted(expected, position):
            self.blame(DEGREES)
        elif LEAST < gain < MOST or _converted(position, expected):
            self.fault, self.suspect = "", False

    def note(self, stamp: int, position: float) -> None:
        """Take every reading."""
        before, self._position, self._change = self._position, position, position - self._position
        if position != before:
            self._whole_steps = 0 if position % 1.0 or before % 1.0 else self._whole_steps + 1
        if self.fault and self._stamp is not None:
            self._rescale(self._stamp, stamp)
        else:
            self._faulty_for = 0.0
        self._stamp = stamp

    def _rescale(self, start: int, end: int) -> None:
        """Estimate `rate`, ever more smoothly, as ticks are coarse and the scale is rough."""
        rough, duration = self._long.median(), (end - start) / NANOSECONDS
        scale = self._gain or (rough if rough > TOO_STRONG else PER_DEGREE)
        _, push = self._sent(start, end)
        rate = self._change / scale / duration + 0.5 * push
        if self._faulty_for:
            lag = max(RESCALED_LAG, LENGTHENING * self._faulty_for)
            rate += (self.rate + push - rate) / (1.0 + duration / lag)
        self.rate, self._faulty_for = rate, self._faulty_for + duration


def _converted(angle: float, reading: float) -> bool:
    """Whether a reading is just that angle in degrees, as when a driver changes its units."""
    return abs(angle) > 0.005 and abs(reading / PER_DEGREE - angle) < 0.02 * abs(angle)
