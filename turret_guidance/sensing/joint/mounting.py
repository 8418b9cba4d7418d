"""From a joint's position to pan or tilt."""

from math import isfinite
from typing import NamedTuple

from turret_guidance.model.state import wrap


class Mounting(NamedTuple):
    """How a joint is mounted, and what it can do."""

    direction: int
    offset: float
    low: float
    high: float
    max_rate: float

    def angle(self, position: float) -> float:
        """The pan or tilt at a position. An encoder may wrap inside the travel."""
        angle, middle = self.direction * position + self.offset, 0.5 * (self.low + self.high)
        if self.low <= angle <= self.high or not isfinite(middle):
            return angle
        return middle + wrap(angle - middle)
