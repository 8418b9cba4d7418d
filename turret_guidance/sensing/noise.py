"""How noisy a signal is, learnt from its samples alone."""

from bisect import bisect_right
from collections import deque
from math import sqrt

MEMORY = 48
"""Samples."""
LATELY = 9
"""When the median of this many residuals is `WORSENED` times the variance, the rest are old."""
WORSENED = 4.0
OUTLYING = 14.0
"""A squared residual of more than this many medians is not counted."""
BETTER = {1: 1000.0, 2: 100.0}
"""By axes: a squared residual this many times smaller is no chance, but shows an outlier."""
WARM_UP = 5
"""The residuals that it takes to tell noise from a fault."""
FEW_SAMPLES = 10.0
"""A variance learnt from n residuals may well be 1 + this / n^1.5 times greater."""

Sample = tuple[float, complex]


def residual(first: Sample, middle: Sample, last: Sample) -> complex:
    """How far `middle` lies off the line through the other two, scaled to the noise of one."""
    share = (middle[0] - first[0]) / (last[0] - first[0])
    off = middle[1] - first[1] - share * (last[1] - first[1])
    return off / sqrt(1.0 + share * share + (1.0 - share) ** 2)


class NoiseEstimate:
    """The variance of one axis, from second differences.

    It assumes no model of the motion, so a filter that has lost its signal cannot mislead it.
    Outliers, steps and a second publisher do not count as noise.
    """

    def __init__(self, axes: int) -> None:
        """`axes` is 1 for a real signal, and 2 for x + iy."""
        self.variance = 0.0
        self.sigma = 0.0
        """A σ that the true one is unlikely to exceed, given how few samples there have been."""
        self.count = 0
        """How many residuals it rests on."""
        self.residual = 0j
        """The latest."""
        self._axes = axes
        self._squares: deque[float] = deque(maxlen=MEMORY)
        self._samples: deque[Sample] = deque(maxlen=5)
        self._reversals, self._unlearnt = 0.0, 0
        """Residuals that hold no surprise are learnt from in batches."""

    @property
    def known(self) -> bool:
        """Whether there have been enough samples to go by."""
        return self.count >= WARM_UP

    @property
    def white(self) -> bool:
        """Whether the residuals zigzag, as those of noise do and those of a smooth curve do not."""
        return self.known and self._reversals > 0.4

    def update(self, time: float, value: complex) -> None:
        """Take the next sample. `time` is in any unit."""
        samples = self._samples
        if samples and (time <= samples[-1][0] or (self.variance and value == samples[-1][1])):
            return  # A repeat is the same error again, and no sign that the noise has gone.
        samples.append((time, value))
        if len(samples) < 3:
            return
        latest = residual(samples[-3], samples[-2], samples[-1])
        reversal = (latest * self.residual.conjugate()).real < 0.0
        self.residual = latest
        self._reversals += (reversal - self._reversals) / min(self.count + 1, MEMORY // 2)
        square = abs(latest) ** 2
        surprising = self.count < MEMORY or square > WORSENED * self._axes * self.variance
        self._squares.append(
            (self._without_outliers(square) if surprising else square) / self._axes
        )
        self._unlearnt += 1
        if surprising or self._unlearnt >= LATELY:
            self._learn()

    def _without_outliers(self, square: float) -> float:
        """The squared residual against other neighbours, if they fit the sample far better."""
        if len(self._samples) < 5:
            return square
        a, b, c, d, newest = self._samples
        others = residual(a, c, newest), residual(b, c, newest), residual(b, d, newest)
        best = min(map(abs, others)) ** 2
        return best if BETTER[self._axes] * best < square else square

    def _learn(self) -> None:
        """A trimmed mean, which follows a noise that gets worse within a few samples."""
        squares, self._unlearnt = list(self._squares), 0
        lately = sorted(squares[-LATELY:])
        if lately[len(lately) // 2] > WORSENED * self.variance:
            self._squares = deque(squares[-LATELY:], maxlen=MEMORY)
        ordered = sorted(self._squares)
        self.count = len(ordered)
        del ordered[bisect_right(ordered, OUTLYING * ordered[self.count // 2]) :]
        self.variance = sum(ordered) / len(ordered)
        self.sigma = sqrt(self.variance * (1.0 + FEW_SAMPLES / self.count**1.5))
