"""When a vehicle that can stop holds still.

It takes more to set it off than to keep it going, so that neither noise nor a position fix that
wanders will have it shuffle about.
"""

from cmath import rect
from math import sqrt
from typing import NamedTuple

from turret_guidance.laws.rollouts.envelope import Envelope
from turret_guidance.model.aim.framing import softness
from turret_guidance.model.forecast import believed, usual_speed
from turret_guidance.model.mount import Mount
from turret_guidance.model.ring import ring
from turret_guidance.model.state import State, direction, wrap
from turret_guidance.model.vehicle import Motion
from turret_guidance.scenario.parameters import Scenario


class Bounds(NamedTuple):
    """On the subject."""

    speed: float
    """As a share of their usual speed."""
    nearest: float
    farthest: float
    """As shares of the way across the ring."""
    off_centre: float
    """The share of the half angle that the mount may fail to make up; less at low steadiness."""


SETTLING, STAYING = Bounds(0.15, 0.15, 0.6, 0.3), Bounds(0.4, 0.05, 0.9, 0.55)
"""To come to rest, and to stay there."""
SLOW = 0.2
"""It comes to rest only from this share of its top speed, and of its greatest yaw rate."""
REACTION = 1.0
"""s. The subject is judged where they would be by the time that the vehicle had got going."""


class Rest:
    """Asked before each round of planning."""

    def __init__(self, scenario: Scenario, mount: Mount, envelope: Envelope) -> None:
        """Start under way."""
        self._scenario, self._mount, self._envelope = scenario, mount, envelope
        self._picture = scenario.sensor.half_angle * min(sqrt(softness(scenario)), 1.0)
        self._resting = False

    def holds(self, state: State, motion: Motion) -> bool:
        """Whether to be at rest."""
        envelope, turn_rate = self._envelope, state.pursuer.turn_rate
        if self._resting:
            self._resting = self._within(state, STAYING)
        elif max(abs(motion.speed) / envelope.top, abs(turn_rate) / envelope.spin) < SLOW:
            self._resting = self._within(state, SETTLING)
        return self._resting

    def _within(self, state: State, bounds: Bounds) -> bool:
        scenario, mount, (velocity, _) = self._scenario, self._mount, believed(state)
        velocity -= state.wind  # A vehicle at rest drifts.
        near, far = ring(scenario, state.space.height if state.space else 0.0)
        soon = complex(state.target.x, state.target.y) + REACTION * velocity
        sight = (soon - state.camera) * rect(1.0, -state.yaw)
        beyond = abs(wrap(direction(sight) - mount.middle)) - 0.5 * (mount.max_pan - mount.min_pan)
        return (
            abs(velocity) <= bounds.speed * usual_speed(scenario)
            and bounds.nearest * (far - near) <= abs(sight) - near <= bounds.farthest * (far - near)
            and beyond <= bounds.off_centre * self._picture
        )
