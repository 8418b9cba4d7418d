"""How much the camera shakes."""

from math import sqrt

from turret_guidance.sim.judging.attempt import Tick


class Shake:
    """The rms of its angular acceleration over the ground, from tick to tick."""

    def __init__(self) -> None:
        """Start with no ticks."""
        self._integral = self._duration = 0.0
        self._last: tuple[float, complex] | None = None

    @property
    def rms(self) -> float:
        """rad/s²."""
        return sqrt(self._integral / self._duration) if self._duration else 0.0

    def follow(self, tick: Tick) -> None:
        """Take one tick. Nothing is differenced across a gap."""
        duration = tick.end - tick.start
        if duration <= 0.0:
            return
        nod = 0.0
        if (before := tick.first.space) and (after := tick.last.space):
            nod = (after.tilt + after.pitch - before.tilt - before.pitch) / duration
        rate = complex(tick.last.pursuer.turn_rate + tick.last.pan_rate, nod)
        if self._last is not None and self._last[0] == tick.start:
            self._integral += abs(rate - self._last[1]) ** 2 / duration
            self._duration += duration
        self._last = tick.end, rate
