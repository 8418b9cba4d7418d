"""One laser scan, read as REP 117 has it."""

from math import ceil, tau

import numpy as np

from turret_guidance.surroundings.grid import Lengths, Points


class Scan:
    """What each beam hit, and how far it was free.

    +∞, zero and anything beyond `range_max` mean that nothing was in range. −∞ is something too
    near to measure. NaN, and any other reading below `range_min`, say nothing.
    """

    def __init__(
        self, origin: complex, angles: Lengths, ranges: Lengths, range_min: float, range_max: float
    ) -> None:
        """`angles` are in the world frame, evenly spaced, and at least two."""
        self.origin, self.spacing = origin, abs(float(angles[1] - angles[0]))
        self._first, self._step = float(angles[0]), float(angles[1] - angles[0])
        ranges = np.where(ranges == -np.inf, max(range_min, 1e-3), ranges)
        empty = (ranges == 0.0) | (ranges >= range_max)
        hit = (ranges >= range_min) & ~empty
        self.points: Points = origin + ranges[hit] * np.exp(1j * angles[hit])
        """The returns, in the order of the beams."""
        self._free = np.where(hit, ranges, np.where(empty, range_max, np.nan))

    def free_ranges(self, directions: Lengths, width: float = 0.0) -> Lengths:
        """How far it is free in each direction, by the shortest of the beams within `width` rad."""
        count, either_side = len(self._free), min(ceil(0.5 * width / self.spacing + 1e-6), 8)
        turned = ((directions - self._first) * np.sign(self._step) + 0.5 * self.spacing) % tau
        beams = (turned / self.spacing).astype(np.intp)
        around = beams + np.arange(-either_side, either_side + 1)[:, None]
        all_round = (count + 1.5) * self.spacing >= tau
        shortest = np.fmin.reduce(self._free.take(around, mode="wrap" if all_round else "clip"))
        return np.where(np.isnan(shortest) | ((beams >= count) & (not all_round)), 0.0, shortest)
