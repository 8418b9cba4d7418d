"""When a vehicle that can stop gets out of the subject's way.

It does so if there is time: for a subject who comes slowly, or from afar. For one who walks
briskly at it from nearby it stands still. They are past before it could turn and get clear, and
it would only have moved near them and spoilt the picture.
"""

from math import pi, sqrt

from turret_guidance.laws.rollouts.envelope import STEPS, Envelope
from turret_guidance.model.state import clip
from turret_guidance.safety.escape import Hazard

STILL, SLOW = 0.06, 0.28
"""A subject moves slowly between these shares of the vehicle's top speed."""
PERSISTENCE = 0.5
"""They must have done so for this many horizons. Everyone does for a moment, on setting off."""
NEAR, LOOKAHEAD = 1.3, 1.5
"""They are coming if they will pass within this many of the guard's radii, and horizons."""
AFAR = 0.7
"""A subject is far if the vehicle could get clear though they came at this share of its speed."""


class MakingWay:
    """Asked before each round of planning."""

    def __init__(self, envelope: Envelope, time: float) -> None:
        """Start with nobody coming. Times are in seconds."""
        self._envelope, self._horizon = envelope, STEPS * envelope.step
        self._time, self._slow_for = time, 0.0
        self._making_way = False

    def holds(self, subject: Hazard, time: float) -> bool:
        """Whether to make way. Once begun, it goes on for as long as they are coming."""
        velocity = subject.velocity + subject.drift
        pace = abs(velocity) / self._envelope.top
        in_time = self._has_been_slow(subject, pace, time) or (pace > SLOW and self._afar(subject))
        soonest = -(subject.offset / velocity).real if velocity else 0.0
        nearest = subject.offset + velocity * clip(soonest, 0.0, LOOKAHEAD * self._horizon)
        self._making_way = (self._making_way or in_time) and abs(nearest) < NEAR * subject.radius
        return self._making_way

    def _has_been_slow(self, subject: Hazard, pace: float, time: float) -> bool:
        """One who stands too near counts as well."""
        elapsed, self._time, needed = time - self._time, time, PERSISTENCE * self._horizon
        slow = pace < SLOW and (pace > STILL or abs(subject.offset) < subject.radius)
        self._slow_for = clip(self._slow_for + (elapsed if slow else -elapsed), 0.0, 2.0 * needed)
        return self._slow_for >= needed

    def _afar(self, subject: Hazard) -> bool:
        """To get clear is to make a quarter turn, and then to go the guard's radius from rest."""
        envelope = self._envelope
        clearing = 0.5 * pi / envelope.spin + sqrt(2.0 * subject.radius / envelope.surge)
        return abs(subject.offset) - subject.radius > AFAR * envelope.top * clearing
