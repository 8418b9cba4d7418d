"""Whether a joint's positions answer its commands in radians, and in the same sense."""

from collections.abc import Callable
from itertools import pairwise
from math import degrees, isclose

from turret_guidance.sensing.joint.encoder import Grain
from turret_guidance.sensing.samples import NANOSECONDS

Swing = Callable[[int, int], tuple[float, float]]
"""What was sent between two times adds to the angle, and leaves added to the rate."""

DEGREES = "the positions seem to be in degrees, not radians"
UNITS = (
    "the positions move far more than was commanded; they may be in degrees or encoder ticks, or "
    "turret.inertia may be much too large"
)
REVERSED = "the positions run against the commands; check the signs of the encoder and the motor"
MISSCALED = (DEGREES, UNITS, REVERSED)

PER_DEGREE = degrees(1.0)
SPANS = {True: (0.035, 0.195), False: (0.095, 0.295)}
"""s, by torque and by rate. The short one is quick, and the long one sees through noise and lag."""
QUORUMS = ((10, 12, 1.3), (20, 24, 1.9))
"""Answers agree if so many, of the last so many, are within such a factor of their median."""
VARIETY = 2.0
"""Their commands must also differ by this factor, or a steady drift would pass for an answer."""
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


class Answers:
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
        self._rate = self._loudest = 0.0

    def gain(self, stamp: int, position: float, blur: float) -> float:
        """Take a reading. Gives the gain if there is a new answer and most agree, or else zero.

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
        self._loudest = max(FADING * self._loudest, abs(asked))
        if abs(asked) < max(FAINT, OVERSHADOWED * self._loudest):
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
    """A mount at rest says nothing of its scale, so a verdict stands until motion overturns it."""

    def __init__(self, sent: Swing, by_torque: bool) -> None:
        """`sent` knows what the joint was really sent."""
        self._sent, self._by_torque = sent, by_torque
        self._agreed = 0.0
        self.restart()

    def restart(self) -> None:
        """Forget the readings, as after a silence."""
        self._answers = [
            Answers(span, self._sent, self._by_torque) for span in SPANS[self._by_torque]
        ]
        self.position, self._change, self._whole_steps = 0.5, 0.0, 0

    @property
    def scale(self) -> float:
        """Of positions that are not radians, per radian, as well as it is known."""
        rough = self._answers[-1].median()
        return self._agreed or (rough if rough > TOO_STRONG else PER_DEGREE)

    def note(self, position: float) -> None:
        """Take every reading, after any `verdict` on it."""
        before, self.position, self._change = self.position, position, position - self.position
        if position != before:
            self._whole_steps = 0 if position % 1.0 or before % 1.0 else self._whole_steps + 1

    def verdict(self, stamp: int, position: float, grain: Grain) -> str | None:
        """What is wrong with the scale: nothing if it is shown right, None with no evidence."""
        expected = self.position + self._change
        quick, slow = self._answers
        blur = max(grain.tolerance, 5.0 * grain.step)
        soon, gain = quick.gain(stamp, position, blur), slow.gain(stamp, position, blur)
        if soon or (gain and gain * quick.median() < 0.0):  # A long span may alias a quick shaking.
            gain = soon
        if abs(gain) > TOO_STRONG or LEAST < -gain < MOST:
            self._agreed = gain
            return (
                REVERSED if gain < 0.0 else DEGREES if LEAST < gain / PER_DEGREE < MOST else UNITS
            )
        if self._whole_steps >= WHOLE_STEPS:
            return UNITS
        if _converted(expected, position):
            return DEGREES
        return "" if LEAST < gain < MOST or _converted(position, expected) else None


def _converted(angle: float, reading: float) -> bool:
    """Whether a reading is just that angle in degrees, as when a driver changes its units."""
    return abs(angle) > 0.005 and abs(reading / PER_DEGREE - angle) < 0.02 * abs(angle)
