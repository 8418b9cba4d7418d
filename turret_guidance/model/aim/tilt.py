"""The tilt rate for a steady picture."""

from math import hypot

from turret_guidance.model.aim.framing import Framing
from turret_guidance.model.aim.sight_line import SightLine
from turret_guidance.model.geometry import TOUCHING
from turret_guidance.model.sight import best_tilt, centring, from_the_nose
from turret_guidance.model.state import Space, State, Vector3, clip, wrap
from turret_guidance.scenario.parameters import Scenario

STIFFEST = 5.5
"""The greatest bandwidth, 1/s."""
STIFFEST_PER_TICK = 0.5
"""And at most this, times the tick."""


class TiltAim:
    """Call `rate` once at every tick, and make a new one after a pause."""

    def __init__(self, scenario: Scenario) -> None:
        """Take the picture and the travel from the scenario."""
        self._sight_line, self._stamp = SightLine(), 0
        self._rate: float | None = None
        """Of the camera, in the world."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take a new picture or steadiness."""
        self._tick = 1.0 / scenario.rate
        stiffest = min(STIFFEST, STIFFEST_PER_TICK * scenario.rate)
        self._framing = Framing(scenario, scenario.sensor.half_vertical, stiffest)
        self._near_enough = min(scenario.sensor.half_angle, 0.7)
        """The error in pan, rad, within which tilt aims for the picture as it is."""

    def rate(
        self, state: State, space: Space, tilt: float, stamp: int, limits: tuple[float, float]
    ) -> float:
        """The joint's rate at this `tilt`, between the least and the greatest of `limits`."""
        elapsed, self._stamp = max(stamp - self._stamp, 0) * 1e-9, stamp
        angle, sweep, sway = self._sight_line.measure(
            state, elapsed, lambda sight: self._aim(sight, state.pan)
        )
        rate = -sway if self._rate is None else self._rate
        distance = max(hypot(abs(from_the_nose(state)), space.height), TOUCHING)
        rate += self._tick * self._framing.acceleration(state, distance, angle - tilt, sweep - rate)
        command = clip(rate + sway, *limits)
        self._rate = command - sway
        return command

    def _aim(self, sight: Vector3, pan: float) -> float:
        """Level with the target in the picture; while pan is far off, where it will be needed."""
        needed, centred = centring(sight)
        away = clip(abs(wrap(needed - pan)) / self._near_enough - 1.0, 0.0, 1.0)
        return away * centred + (1.0 - away) * best_tilt(sight, pan)
