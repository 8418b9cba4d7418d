"""The innovation gate, as in PX4's EKF2 and robot_localization, and what its rejections mean."""

from collections import deque
from enum import Enum, auto
from math import inf, sqrt

GATE = 5.0
"""An innovation of more than this many σ is rejected."""
ALIKE = 0.3
"""Two rejected innovations agree if they differ by less than the gate, or by this share."""
OUTLIER = 0.25
"""What a lone rejection counts towards a fault. A reset, or any other rejection, counts for 1."""
TOO_MANY = 3.0
WINDOW, RECOVERY = 5.0, 2.0
"""A fault is `TOO_MANY` within the first time, s, and ends after the second without a rejection."""


class Verdict(Enum):
    """What to do with a sample."""

    ACCEPTED = auto()
    REJECTED = auto()
    RESET = auto()
    """The signal has really moved: start again from this sample."""


class InnovationGate:
    """A run of rejections that agree is a reset. Rejections that keep coming are a fault."""

    def __init__(self, run: int) -> None:
        """The `run`-th sample in a row that agrees with a rejected one resets the filter."""
        self.rejections = 0
        """In a row, up to the last sample."""
        self._run, self._agreeing, self._rejected = run, 0, complex(inf)
        self._time, self._interval, self._fault_until = 0.0, 0.0, -inf
        self._events: deque[tuple[float, float]] = deque(maxlen=round(TOO_MANY / OUTLIER))

    @property
    def fault(self) -> bool:
        """Whether the signal keeps jumping, as from two publishers or a failing sensor."""
        return self._time <= self._fault_until

    def judge(self, interval: float, innovation: complex, variance: float) -> Verdict:
        """Test a sample less its prediction, `interval` seconds after the last sample."""
        self._time, self._interval = self._time + interval, interval
        size, limit = abs(innovation), GATE * sqrt(variance)
        if size <= limit:
            self.rejections = self._agreeing = 0
            return Verdict.ACCEPTED
        agrees = abs(innovation - self._rejected) <= max(limit, ALIKE * size)
        self._rejected, self._agreeing = innovation, self._agreeing + 1 if agrees else 1
        if self._agreeing >= self._run:
            self.rejections = self._agreeing = 0
            self.count_jump(1.0 - OUTLIER)
            return Verdict.RESET
        if self._agreeing == 1:
            self.count_jump(1.0 if agrees or self.rejections else OUTLIER)
        self.rejections += 1
        return Verdict.REJECTED

    def count_jump(self, weight: float = 1.0) -> None:
        """Count towards a fault. The times stretch for a slow topic."""
        self._events.append((self._time, weight))
        since = self._time - max(WINDOW, 10.0 * self._interval)
        if self.fault or sum(each for time, each in self._events if time >= since) >= TOO_MANY:
            self._fault_until = self._time + max(RECOVERY, 4.0 * self._interval)
