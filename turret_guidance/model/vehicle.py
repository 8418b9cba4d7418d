"""How the vehicle moves through its medium, and how sharply it can change that."""

from cmath import rect
from math import cos, inf
from typing import NamedTuple

from turret_guidance.model.response import response_of
from turret_guidance.model.state import State, direction, wrap
from turret_guidance.scenario.parameters import Scenario

RUN_UP = 2.0
"""Without `pursuer.max_surge`, reaching or losing full speed is taken to need this long, s."""


class Motion(NamedTuple):
    """Through the air or water, which for most vehicles is over the ground."""

    heading: float
    speed: float
    """Along `heading`; below zero in reverse."""
    crab: float
    """The nose's angle from `heading`."""


class Vehicle:
    """The pursuer's limits."""

    def __init__(self, scenario: Scenario) -> None:
        """Take them from the scenario."""
        self._pursuer = scenario.pursuer
        steering = response_of(scenario.pursuer.actuator)
        self.gain, self.delay = steering.gain, max(steering.delay, 0.0)
        """Of the steering; the delay is in seconds."""
        self.pivots = scenario.band[0] <= 0.0 if scenario.band else scenario.after_capture == "stop"
        """Whether it may be at rest or reversing, so that only its nose gives it a heading."""

    def motion(self, state: State) -> Motion:
        """What is left of the ground track once the wind is taken out."""
        _, _, heading, speed, _ = state.pursuer
        crab = state.crab
        if state.wind:
            through = rect(speed, heading) - state.wind
            heading, speed = direction(through), abs(through)
            crab = wrap(state.yaw - heading)
        if self.pivots:
            return Motion(heading + crab, speed * cos(crab), 0.0)
        return Motion(heading, speed, crab)

    def max_yaw_rate(self, speed: float) -> float:
        """The greatest yaw rate that may be commanded at a speed."""
        pursuer, speed = self._pursuer, abs(speed)
        most = min(pursuer.max_yaw_rate, pursuer.max_accel / speed if speed else inf)
        return min(most, speed / pursuer.min_turn_radius) if pursuer.min_turn_radius else most

    def max_accel(self, speed: float) -> float:
        """The same as a lateral acceleration."""
        return min(abs(speed) * self.max_yaw_rate(speed), self._pursuer.max_accel) if speed else 0.0

    def surge(self, top_speed: float) -> float:
        """The forward acceleration to count on, m/s²."""
        pursuer = self._pursuer
        if pursuer.max_surge < inf:
            return pursuer.max_surge
        return min(pursuer.max_accel, max(top_speed, pursuer.min_speed) / RUN_UP)
