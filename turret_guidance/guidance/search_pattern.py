"""Searching with the mount for a target that only the sensor itself can find again."""

from math import pi, sqrt

from turret_guidance.model.mount import Mount
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import COAST

GLANCE = 1.0
"""A sweep leaves any one direction in the picture for at least this long, s."""
WIDENING = 1.5
"""Each sweep goes this many half angles further than the last."""


class SearchPattern:
    """Looks where the target should be, and then to either side of that, ever wider."""

    def __init__(self, scenario: Scenario) -> None:
        """The sweeps are as quick as the mount and the picture allow."""
        mount, half_angle = Mount(scenario), scenario.sensor.half_angle
        self._widening = WIDENING * half_angle
        self._rate = min(
            2.0 * half_angle / GLANCE, 0.7 * mount.max_rate, sqrt(0.5 * mount.braking * half_angle)
        )

    def aside(self, lost_for: float) -> float:
        """How far to its left to look, rad, once it has been stale for so many seconds."""
        swept, widening = max(lost_for - COAST, 0.0) * self._rate, self._widening
        # Sweep n goes out by n widenings and comes back, so n(n − 1) of them have gone before it.
        widest = max(int(pi / widening + 0.999), 1)
        swept = (swept / widening) % (widest * (widest + 1) + 2 * widest)
        number = min(int(0.5 + sqrt(0.25 + swept)), widest + 1)
        along = swept - number * (number - 1)
        out = min(number, widest)
        return (out - abs(along - out)) * widening * (1.0 if number % 2 else -1.0)
