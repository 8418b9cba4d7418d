"""The rates that a joint has lately been sent."""

from collections import deque

from turret_guidance.sensing.actuator_input import HISTORY
from turret_guidance.sensing.samples import NANOSECONDS


class SentRates:
    """Each is held until the next, and acts after the time at which it is sent."""

    def __init__(self) -> None:
        """Start with none."""
        self._sent: deque[tuple[int, float]] = deque(maxlen=HISTORY)

    def clear(self) -> None:
        """Forget them all."""
        self._sent.clear()

    def note(self, rate: float, now: int) -> None:
        """The joint has been told to turn at this rate."""
        self._sent.append((now, rate))

    def before(self, time: int) -> float:
        """The rate that was being held just before a time."""
        for sent, rate in reversed(self._sent):
            if sent < time:
                return rate
        return 0.0

    def from_rest(self, start: int, end: int) -> tuple[float, float]:
        """How far they take the joint between two times, as a swing from rest to rest."""
        travel = 0.0
        for sent, rate in reversed(self._sent):
            if end <= start:
                break
            if sent < end:
                travel, end = travel + rate * (end - max(sent, start)) / NANOSECONDS, sent
        return travel, 0.0

    def swing(self, start: int, end: int) -> tuple[float, float]:
        """What their changes between two times add to the angle and to the rate."""
        first, duration = self.before(start), max(end - start, 0) / NANOSECONDS
        return self.from_rest(start, end)[0] - first * duration, self.before(end) - first
