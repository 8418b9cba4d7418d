"""Learns how noisy a stream of positions is, from the positions alone."""

from bisect import bisect_right
from collections import deque


class NoiseEstimate:
    """σ² of one coordinate, from how far each position lies off the line through its neighbours.

    It assumes no model of the motion, so a filter that has lost its target cannot mislead it.
    """

    MEMORY = 48
    LATELY = 9
    """The median of this many samples is unmoved by two outliers in a row."""
    WORSENED = 4.0
    """When that median is this many times the estimate, the older samples are out of date."""
    OUTLYING = 14.0
    """A sample of more than this many medians is not counted."""

    def __init__(self) -> None:
        """Start with no idea."""
        self.variance = 0.0
        self.count = 0
        """How many samples the estimate rests on."""
        self._samples: deque[float] = deque(maxlen=self.MEMORY)
        self._recent: deque[tuple[int, complex]] = deque(maxlen=3)

    def update(self, stamp: int, position: complex) -> None:
        """Take the next position."""
        if self.variance and position == self._recent[-1][1]:
            return  # A repeat is the same error again, and no sign that the noise has gone.
        self._recent.append((stamp, position))
        if len(self._recent) < 3:
            return
        (t0, before), (t1, middle), (t2, after) = self._recent
        if not t0 < t1 < t2:
            return
        share = (t1 - t0) / (t2 - t0)
        off = abs(middle - before - share * (after - before))
        self._samples.append(0.5 * off * off / (1.0 + share**2 + (1.0 - share) ** 2))
        samples = list(self._samples)
        lately = sorted(samples[-self.LATELY :])
        worsened = lately[len(lately) // 2] > self.WORSENED * self.variance
        if worsened:
            self._samples = deque(samples[-self.LATELY :], maxlen=self.MEMORY)
        ordered = lately if worsened else sorted(samples)
        self.count = len(ordered)
        del ordered[bisect_right(ordered, self.OUTLYING * ordered[self.count // 2]) :]
        self.variance = sum(ordered) / len(ordered)
