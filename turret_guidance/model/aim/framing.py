"""How hard one axis of the camera follows the subject.

With the subject e from the middle of a picture of half angle h, the camera accelerates at

    c (ė + s c e),   where c = (r + κ |ė|) / h.

So it matches the subject's rate with the bandwidth c, and brings them back to the middle more
slowly. r is the change in their rate to be ready for: the wider the picture, the more of that it
can absorb, and the softer the camera. Towards the edge, c and s rise to what the mount allows.
"""

from math import copysign, hypot, inf, sqrt

from turret_guidance.model.forecast import moving, usual_speed
from turret_guidance.model.state import State, clip
from turret_guidance.scenario.parameters import Scenario

READINESS, OWN_SPEED = 1.4, 0.4
"""r is this many times a speed over the range: the subject's, with this share of the vehicle's."""
DRIFT_GAIN = 1.1
"""κ."""
CENTRING, RECOVERING = 0.22, 0.5
"""s, within the picture at the default steadiness, and outside it."""
ALERT, ALARM = 0.7, 1.2
"""Calm is given up between these distances from the middle, in half angles."""
EDGE, BRAKING_GAIN = 0.9, 0.7
"""c is at least this gain times ė over the room left, which stops a drift short of this edge."""
WIDEST = 0.8
"""rad. A wider picture is used only out to this angle."""
NARROWEST = 0.25
"""The least share of the picture that is counted on."""
DEAD_ZONE = 0.7
"""At full steadiness, a subject who stands is left anywhere within this share of the picture."""
DEAD_SIGMAS = 60.0
"""And within this many σ of their position, so that one who is known exactly is centred."""


def softness(scenario: Scenario) -> float:
    """What `steadiness` does to every time constant: 1 at its default, from 1/8 up to 2."""
    return 0.125 + scenario.steadiness * (1.625 + 0.25 * scenario.steadiness)


class Framing:
    """Gives the camera's angular acceleration in the world. It keeps no state."""

    def __init__(
        self, scenario: Scenario, half_angle: float, stiffest: float, braking: float = inf
    ) -> None:
        """`stiffest` is the greatest c that the mount allows, 1/s; `braking` is in rad/s²."""
        self._half_angle, self._stiffest, self._braking = min(half_angle, WIDEST), stiffest, braking
        self._usual_speed, self._softness = usual_speed(scenario), softness(scenario)
        self._centring = min(CENTRING / self._softness, RECOVERING)
        self._dead_zone = DEAD_ZONE * scenario.steadiness

    def acceleration(
        self, state: State, distance: float, error: float, drift: float, spent: float = 0.0
    ) -> float:
        """For a subject `error` rad from the middle, and moving across the picture at `drift`.

        `spent` is how much of the half angle a stop of the mount has already used up, rad.
        """
        noise = min(state.target_spread[0] / distance, 0.5 * self._half_angle)
        half = max(self._half_angle - noise - spent, NARROWEST * self._half_angle)
        speed = hypot(self._usual_speed, OWN_SPEED * state.pursuer.speed)
        rate = READINESS * speed / (distance * self._softness) + DRIFT_GAIN * abs(drift)
        bandwidth = rate / half
        if error * drift > 0.0:
            room = max(EDGE * half - abs(error), (1.0 - EDGE) * half)
            bandwidth = max(bandwidth, BRAKING_GAIN * abs(drift) / room)
        bandwidth = min(bandwidth, self._stiffest)
        urgency = clip((abs(error) / half - ALERT) / (ALARM - ALERT), 0.0, 1.0) ** 2
        bandwidth += urgency * (self._stiffest - bandwidth)

        dead_zone = min(self._dead_zone * half, DEAD_SIGMAS * noise)
        excess = abs(error) - dead_zone * (1.0 - moving(state))
        if excess <= 0.0:
            return bandwidth * drift
        closing = (self._centring + urgency * (RECOVERING - self._centring)) * bandwidth * excess
        return bandwidth * (drift + copysign(min(closing, sqrt(self._braking * excess)), error))
