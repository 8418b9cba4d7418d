"""The subject's angle about one axis of the mount, and what makes that angle change."""

from cmath import rect
from collections.abc import Callable
from typing import NamedTuple

from turret_guidance.model.sight import from_the_nose, leaning
from turret_guidance.model.state import Space, State, Vector3, wrap

SWAY_SMOOTHING = 0.05
"""The time constant, s, of the rates of roll, pitch and climb."""
INSTANT = 0.01
"""s, over which a rate is differenced."""
LEVEL = Space(height=0.0)


class Sighting(NamedTuple):
    """The angle changes at `sweep` + `sway`."""

    angle: float
    """At which the joint would centre the subject, rad."""
    sweep: float
    """From the subject's passing the camera, rad/s. The camera follows this loosely."""
    sway: float
    """From the vehicle's turn, roll, pitch and climb, rad/s. The joint cancels this outright."""


class SightLine:
    """The subject's positions are never differenced, so their noise is not amplified."""

    def __init__(self) -> None:
        """Start with the vehicle's attitude steady."""
        self._last: Space | None = None
        self._rocking = 0.0

    def measure(
        self, state: State, elapsed: float, angle_of: Callable[[Vector3], float]
    ) -> Sighting:
        """`angle_of` gives the joint's angle for a direction along the vehicle's axes."""
        space, level, target = state.space or LEVEL, from_the_nose(state), state.target

        def angle_at(level: complex, space: Space = space) -> float:
            return angle_of(leaning(level, space.height, space.roll, space.pitch))

        angle, last, self._last = angle_at(level), self._last, state.space
        if last is not None:
            before = last._replace(height=last.height + last.target_z - space.target_z)
            change = wrap(angle - angle_at(level, before))
            self._rocking += (change - self._rocking * elapsed) / (SWAY_SMOOTHING + elapsed)
        passing = rect(target.speed, target.heading) - state.camera_velocity
        passed = angle_at(level + INSTANT * passing * rect(1.0, -state.yaw))
        turned = angle_at(level * rect(1.0, -INSTANT * state.pursuer.turn_rate))
        return Sighting(
            angle, wrap(passed - angle) / INSTANT, wrap(turned - angle) / INSTANT + self._rocking
        )
