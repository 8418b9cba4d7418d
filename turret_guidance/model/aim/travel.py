"""The pan with which to look in a direction, as a smooth function of that direction.

Well within the travel the two are equal. The pan eases into each stop, and the picture's width
makes up the difference. While the direction crosses the blind arc behind the stops, the pan goes
back the other way, and so is waiting at the far stop when the subject comes out.
"""

from math import pi

from turret_guidance.model.mount import Mount
from turret_guidance.model.state import TWO_PI

EASING = 0.55
"""At the default steadiness or more, easing starts this share of the half angle before a stop."""


class Travel:
    """Directions are from the nose, and are not wrapped until they leave `reach`."""

    def __init__(self, mount: Mount, half_angle: float, softness: float) -> None:
        """`half_angle` is the picture's."""
        self.middle, self.half = mount.middle, 0.5 * (mount.max_pan - mount.min_pan)
        """From the middle to either stop."""
        self.easing = min(EASING * min(softness, 1.0) * half_angle, 0.5 * self.half)
        self._seen = self.half + half_angle
        self.reach = max(self._seen, pi)
        """Beyond this from the middle, a direction is better reached from the other side."""

    def unwound(self, direction: float) -> float:
        """The same direction, within `reach`."""
        off = direction - self.middle
        if abs(off) <= self.reach:
            return direction
        return direction - TWO_PI if off > 0.0 else direction + TWO_PI

    def pan(self, direction: float) -> tuple[float, float]:
        """The pan, and its derivative by the direction."""
        off, half, easing = abs(direction - self.middle), self.half, self.easing
        if off <= half - easing:
            return direction, 1.0
        if off < half + easing:
            slope = (half + easing - off) / (2.0 * easing)
            pan = half - easing * slope * slope
        elif off <= self._seen or self._seen >= pi:
            pan, slope = half, 0.0
        else:
            blind = pi - self._seen
            left = max((pi - off) / blind, -1.0)
            pan, slope = half * left * (1.5 - 0.5 * left**2), 1.5 * half * (left**2 - 1.0) / blind
        return self.middle + (pan if direction > self.middle else -pan), slope
