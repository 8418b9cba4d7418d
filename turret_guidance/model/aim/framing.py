"""How hard one axis of the camera follows the subject.

It is a spring and damper on the subject's place in the picture, whose natural frequency is

    ω = (r + κ |ė|) / room.

`room` is what is left of the picture beside the subject, ė is how fast they are crossing it, and r
is the change in ė to be ready for. So the spring is soft while the picture can absorb the motion,
and stiff as soon as it cannot.
"""

from math import copysign, hypot, inf, sqrt

from turret_guidance.model.forecast import moving, usual_speed
from turret_guidance.model.state import State
from turret_guidance.scenario.parameters import Scenario

READINESS, OWN_SPEED = 0.4, 0.5
"""r is this share of a speed over the range: the subject's, with this share of the vehicle's."""
URGENCY = 0.4
"""κ. At this value the damper alone would stop the drift just inside the picture."""
DAMPING = 0.8
"""The damping ratio."""
WIDEST = 0.8
"""rad. A wider picture is used only out to this angle."""
EDGE, SIGMAS, LEAST_EDGE = 0.9, 2.0, 0.4
"""The share of the picture to use, less this many σ of the subject's angle, but at least this."""
DEAD_ZONE = 0.7
"""At full steadiness, a subject who stands is left anywhere within this share of that."""


def softness(scenario: Scenario) -> float:
    """What `steadiness` does to every time constant: 1 at its default, from 1/8 up to 2."""
    return 0.125 + scenario.steadiness * (1.625 + 0.25 * scenario.steadiness)


class Framing:
    """Gives the camera's angular acceleration in the world. It keeps no state."""

    def __init__(
        self, scenario: Scenario, half_angle: float, stiffest: float, braking: float = inf
    ) -> None:
        """`stiffest` is the greatest ω that the mount allows; `braking` is in rad/s²."""
        self._half_angle, self._stiffest, self._braking = min(half_angle, WIDEST), stiffest, braking
        self._usual_speed, self._softness = usual_speed(scenario), softness(scenario)
        # A place is there to be looked at, and its position has no noise.
        self._dead_zone = 0.0 if scenario.places.x else DEAD_ZONE * scenario.steadiness

    def acceleration(self, state: State, distance: float, error: float, drift: float) -> float:
        """For a subject `error` rad from the middle, and moving across the picture at `drift`."""
        position_sigma, velocity_sigma, _ = state.target_spread
        edge = EDGE * self._half_angle - SIGMAS * position_sigma / distance
        edge = max(edge, LEAST_EDGE * self._half_angle)
        room = edge - error * error / edge
        speed = hypot(self._usual_speed, OWN_SPEED * state.pursuer.speed)
        rate = READINESS * speed / (distance * self._softness)
        rate += URGENCY * max(abs(drift) - velocity_sigma / distance, 0.0)
        frequency = rate / room if rate < self._stiffest * room else self._stiffest
        excess = max(abs(error) - self._dead_zone * edge * (1.0 - moving(state)), 0.0)
        return self._spring(frequency, copysign(excess, error), drift)

    def centring(self, error: float, drift: float) -> float:
        """The same with the stiffest spring, whatever the steadiness."""
        return self._spring(self._stiffest, error, drift)

    def _spring(self, frequency: float, error: float, drift: float) -> float:
        """ω² e + 2ζω ė, but closing no faster than the mount can brake."""
        damper = 2.0 * DAMPING * frequency
        closing = abs(error) * frequency / (2.0 * DAMPING)
        if error:
            closing = min(closing, sqrt(self._braking * abs(error)))
        return damper * (drift + copysign(closing, error))
