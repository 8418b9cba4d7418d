"""A joint's gain: how far its positions move, over how far it was told to."""

from collections import deque
from collections.abc import Callable
from itertools import pairwise
from math import degrees, isclose

from turret_guidance.sensing.samples import NANOSECONDS

Swing = Callable[[int, int], tuple[float, float]]
"""What was sent between two times adds to the angle, and to the rate."""

PER_DEGREE = degrees(1.0)
LEAST, MOST = 0.4, 2.5
"""The gains of a healthy joint, whose inertia may be wrong by a factor of two."""
WINDOW, QUORUM, SCATTER = 16, 12, 2.0
"""Of the last so many estimates, so many must be within this factor of their median."""
VARIETY = 2.0
"""Their commands must differ by this factor, or a steady drift would pass for a response."""
REVERSALS, FIRM = 3, 0.1
"""By torque, the commands must reverse so often, at this share of full torque, to show a fault.

A wrong scale soon makes the servo do so, where friction or vibration may give gentle commands any
gain. Degrees need no such proof.
"""
FAINT_IMPULSE, FAINT_RATE = 1e-7, 0.02
"""rad/s. A lesser command is lost in rounding, or in a gimbal's drift."""


class GainEstimator:
    """Measures it again and again, over spans of one length.

    By rate, it compares travels. By torque, it compares changes in acceleration, in which friction
    and a steady load cancel.
    """

    def __init__(self, span: float, sent: Swing, torque: float) -> None:
        """`span` is in seconds. `torque` is the greatest, rad/s², or zero if it takes rates."""
        self._span, self._sent, self._firm = span * NANOSECONDS, sent, FIRM * torque * span
        self._start: tuple[int, float] | None = None
        self._rates: deque[tuple[float, float]] = deque(maxlen=3)
        """The mean rates of the last spans, as commanded and as measured."""
        self._estimates: deque[tuple[float, float]] = deque(maxlen=WINDOW)
        """Each gain, with the command that gave it."""
        self._commanded = 0.0

    @property
    def median(self) -> float:
        """Of the latest estimates, whether or not they agree. Zero if there are none."""
        return sorted(self._estimates)[len(self._estimates) // 2][0] if self._estimates else 0.0

    def update(self, stamp: int, position: float, blur: float) -> float:
        """Take a reading. Gives the gain if there is a new estimate and most agree, or else zero.

        A large gain within `blur` is none: a servo echoes steps and noise, so they seem to echo it.
        """
        start, origin = self._start = self._start or (stamp, position)
        if stamp - start < self._span:
            return 0.0
        self._start, duration = (stamp, position), (stamp - start) / NANOSECONDS
        more_angle, more_rate = self._sent(start, stamp)
        asked, done = self._commanded + more_angle / duration, (position - origin) / duration
        self._commanded += more_rate
        self._rates.append((asked, done))
        if self._firm:
            if len(self._rates) < 3:
                return 0.0
            asked, done = (a - 2.0 * b + c for a, b, c in zip(*self._rates, strict=True))
        if abs(asked) < (FAINT_IMPULSE if self._firm else FAINT_RATE):
            return 0.0
        echo = MOST * abs(asked) < abs(done) < blur / duration
        self._estimates.append((0.0 if echo else done / asked, asked))
        return self._consensus()

    def _consensus(self) -> float:
        median = self.median
        low, high = sorted((median / SCATTER, median * SCATTER))
        asked = [asked for gain, asked in self._estimates if low <= gain <= high]
        if len(asked) < QUORUM or 1.0 / VARIETY < min(asked) / max(asked) < VARIETY:
            return 0.0
        if LEAST < median < MOST or not self._firm:
            return median
        in_degrees = sum(isclose(gain, PER_DEGREE, rel_tol=0.2) for gain, _ in self._estimates)
        firm = [each for each in asked if abs(each) > self._firm]
        reversals = sum(a * b < 0.0 for a, b in pairwise(firm))
        return median if in_degrees >= QUORUM or reversals >= REVERSALS else 0.0
