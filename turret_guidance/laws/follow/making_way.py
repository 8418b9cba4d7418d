"""When a vehicle that can stop gets out of the subject's way.

It stands still for a subject who walks briskly by: they are past before it could turn and get
clear, and trying would spoil the picture. One who comes slowly would be too near for long.
"""

from turret_guidance.laws.follow.envelope import STEPS, Envelope
from turret_guidance.model.state import clip
from turret_guidance.safety.escape import Hazard

STILL, SLOW = 0.06, 0.28
"""A subject moves slowly between these shares of the vehicle's top speed."""
PERSISTENCE = 0.5
"""They must have done so for this many horizons. Everyone does for a moment, on setting off."""
NEAR, LOOKAHEAD = 1.3, 1.5
"""They are coming if they will pass within this many of the guard's radii, and horizons."""


class MakingWay:
    """Asked before each round of planning."""

    def __init__(self, envelope: Envelope, time: float) -> None:
        """Start with nobody coming. Times are in seconds."""
        self._top, self._horizon = envelope.top, STEPS * envelope.step
        self._time, self._slow_for = time, 0.0

    def holds(self, subject: Hazard, time: float) -> bool:
        """Whether to make way."""
        elapsed, self._time = time - self._time, time
        velocity, needed = subject.velocity + subject.drift, PERSISTENCE * self._horizon
        pace, inside = abs(velocity) / self._top, abs(subject.offset) < subject.radius
        slow = pace < SLOW and (pace > STILL or inside)
        self._slow_for = clip(self._slow_for + (elapsed if slow else -elapsed), 0.0, 2.0 * needed)

        soonest = -(subject.offset / velocity).real if velocity else 0.0
        nearest = subject.offset + velocity * clip(soonest, 0.0, LOOKAHEAD * self._horizon)
        return self._slow_for >= needed and abs(nearest) < NEAR * subject.radius
