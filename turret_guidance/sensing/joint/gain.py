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
REVERSALS = 3
"""By torque they must also go to and fro, since friction can give a smooth motion any gain."""
FAINT, OVERSHADOWED, FADING = 1e-7, 0.2, 0.8
"""A command says nothing if it is less than this, rad/s, or than this share of a recent one."""


class GainEstimator:
    """Measures it again and again, over spans of one length.

    By rate, it compares travels. By torque, it compares changes in acceleration, in which friction
    and a steady load cancel.
    """

    def __init__(self, span: float, sent: Swing, by_torque: bool) -> None:
        """`span` is in seconds."""
        self._span, self._sent, self._by_torque = span * NANOSECONDS, sent, by_torque
        self._start: tuple[int, float] | None = None
        self._rates: deque[tuple[float, float]] = deque(maxlen=3)
        """The mean rates of the last spans, as commanded and as measured."""
        self._estimates: deque[tuple[float, float]] = deque(maxlen=WINDOW)
        """Each gain, with the command that gave it."""
        self._commanded = self._largest = 0.0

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
        if self._by_torque:
            if len(self._rates) < 3:
                return 0.0
            asked, done = (a - 2.0 * b + c for a, b, c in zip(*self._rates, strict=True))
        self._largest = max(FADING * self._largest, abs(asked))
        if abs(asked) < max(FAINT, OVERSHADOWED * self._largest):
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
        to_and_fro = sum(a * b < 0.0 for a, b in pairwise(asked)) >= REVERSALS
        likely = LEAST < median < MOST or isclose(median, PER_DEGREE, rel_tol=0.2)
        return median if likely or to_and_fro or not self._by_torque else 0.0
