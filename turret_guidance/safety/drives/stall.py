"""Notices a joint that does not follow."""

from turret_guidance.model.state import clip
from turret_guidance.safety.deadband import ENOUGH, MEMORY

PATIENCE = 1.0
"""s, for which a shortfall must last."""
CREEP = 0.02
"""rad/s. Anything slower is as good as at rest."""


def serious_error(half_angle: float) -> float:
    """The least pointing error, rad, that is worth a fault."""
    return clip(0.3 * half_angle, 0.03, 0.15)


def pointing_margin(unseen: float, half_angle: float) -> float:
    """What an unseen motion takes from the picture: once it is serious, all of it."""
    return abs(unseen) + half_angle * (abs(unseen) > serious_error(half_angle))


def beyond(value: float, band: float) -> float:
    """How far a value lies outside ±band."""
    return value - clip(value, -band, band)


class StallTimer:
    """Compares the rate asked of a joint with how far it has gone."""

    def __init__(self) -> None:
        """Start with nothing asked."""
        self.reset()

    def reset(self) -> None:
        """Start the comparison again."""
        self._asked = self._moved = self._time = 0.0

    def update(self, rate: float, change: float, duration: float, least: float) -> float:
        """For how long, s, it has made little of a motion of more than `least` radians."""
        keep = MEMORY / (MEMORY + duration)
        self._asked, self._moved = keep * self._asked + rate * duration, keep * self._moved + change
        if abs(self._asked) < least:
            self._time = 0.0
        elif self._moved / self._asked < ENOUGH:
            self._time += duration
        else:
            self.reset()
        return self._time


class SaturationTimer:
    """How long a motor has pushed one way with all that it has, and gained no speed."""

    def __init__(self) -> None:
        """Start unsaturated."""
        self._time = self._side = self._rate = self._yaw_rate = 0.0

    def update(
        self, side: float, rate: float, yaw_rate: float, duration: float, gain: float
    ) -> float:
        """`side` is ±1 while it is saturated, or else zero. To gain `gain`, rad/s, is healthy.

        Speed that the base's turning has taken away counts as gained.
        """
        gained = side * (rate - self._rate)
        if gained < -CREEP:
            gained += max(side * (yaw_rate - self._yaw_rate), 0.0)
        if side and side == self._side and gained < gain:
            self._time += duration
        else:
            self._time, self._side, self._rate, self._yaw_rate = 0.0, side, rate, yaw_rate
        return self._time
