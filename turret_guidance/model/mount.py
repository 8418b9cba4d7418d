"""The pan mount: its limits, bringing it to rest, and following a target."""

from math import copysign, isfinite, sqrt
from operator import mul
from typing import Protocol

from turret_guidance.model.geometry import Geometry
from turret_guidance.model.response import response_of
from turret_guidance.model.sight import centring, from_the_body
from turret_guidance.model.state import TWO_PI, State, clip, wrap
from turret_guidance.scenario.parameters import Scenario

BRAKING_SHARE = 0.98
"""The share of `max_torque` that the guard counts on for stopping."""
AT_REST = 1e-6
"""rad/s."""
CALMEST, NOTICEABLE = 0.3, 0.4
"""The least share of its gains that aiming uses, and the share of the half angle that adds 1."""
GLIDE = 1.0
"""An error in the rate counts as the angle that it would make in this many seconds."""


class MountState(Protocol):
    """The part of a `State` that concerns the mount."""

    @property
    def pan(self) -> float: ...  # noqa: D102
    @property
    def pan_rate(self) -> float: ...  # noqa: D102
    @property
    def torque_state(self) -> tuple[float, ...]: ...  # noqa: D102


class Mount:
    """Limits, and rules for the torque command.

    Both act on the *settled* pan and rate: those of an ideal mount given the same commands. The
    real one is that ideal one seen through the actuator's filter, so it stays within any bounds
    that the ideal one keeps, once these are narrowed by the filter's overshoot.
    """

    def __init__(self, scenario: Scenario) -> None:
        """Take the limits and the actuator from the scenario."""
        turret = scenario.turret
        self.response = response = response_of(turret.actuator)
        self.settling = max(0.1, 2.0 / scenario.rate)
        """The time constant in which it takes up a new rate, s."""
        self._noticeable = NOTICEABLE * min(scenario.sensor.half_angle, 0.5)
        self._max_range = scenario.sensor.range
        spread = 1.0 + 2.0 * response.overshoot
        travel = turret.max_pan - turret.min_pan
        inset = 0.5 * (travel - travel / spread) if isfinite(travel) else 0.0
        self.min_pan, self.max_pan = turret.min_pan + inset, turret.max_pan - inset
        self.middle = 0.5 * (self.min_pan + self.max_pan) if isfinite(travel) else 0.0
        self.max_rate = turret.max_rate / spread
        self.braking = BRAKING_SHARE * response.gain * turret.max_torque
        """The deceleration that it can count on, rad/s²."""
        self.fixed = travel == 0.0

    def settled(self, state: MountState) -> tuple[float, float]:
        """The settled pan and pan rate."""
        lagging, response = state.torque_state, self.response
        if not lagging:
            return state.pan, state.pan_rate
        rate = state.pan_rate - sum(map(mul, response.rate_offset, lagging))
        pan = state.pan + response.delay * rate - sum(map(mul, response.angle_offset, lagging))
        return pan, rate

    def brake(self, state: MountState) -> float:
        """The torque that brings the mount to rest."""
        rate = self.settled(state)[1]
        return 0.0 if abs(rate) < AT_REST else -rate / (self.response.gain * self.settling)

    def track(self, state: State, geometry: Geometry) -> float:
        """The torque that centres the target while it is in range, and then stops the mount."""
        if geometry.range > self._max_range:
            return self.brake(state)
        return self.close(state, _pan_error(state, geometry), _sweep(state, geometry))

    def aim(self, state: State, geometry: Geometry, aside: float = 0.0) -> float:
        """The torque that centres the target at any range, going the way that the travel allows.

        `aside` looks that many radians to its left instead.
        """
        wanted = state.pan + wrap(_pan_error(state, geometry) + aside)
        if not self.min_pan <= wanted <= self.max_pan:
            other = wanted + copysign(TWO_PI, self.min_pan - wanted)
            if self._beyond(other) < self._beyond(wanted):
                wanted = other
        reachable = clip(wanted, self.min_pan, self.max_pan)
        sweep = _sweep(state, geometry) if reachable == wanted else 0.0
        error = reachable - state.pan
        torque = self.close(state, error * self._urgency(error), sweep)
        return torque * self._urgency(torque * self.response.gain * self.settling * GLIDE)

    def _urgency(self, angle: float) -> float:
        """Errors that are small in the picture are mostly noise, and are taken up gently."""
        return min(CALMEST + abs(angle) / self._noticeable, 1.0)

    def _beyond(self, pan: float) -> float:
        return max(self.min_pan - pan, pan - self.max_pan, 0.0)

    def close(self, state: State, error: float, sweep: float) -> float:
        """Close an error, no faster than it can be braked, on top of a steady `sweep`."""
        settling = 4.0 * (self.settling + max(self.response.delay, 0.0))
        approach = min(abs(error) / settling, sqrt(self.braking * abs(error)) if error else 0.0)
        wanted = sweep + copysign(approach, error)
        return (wanted - self.settled(state)[1]) / (self.response.gain * self.settling)


def _pan_error(state: State, geometry: Geometry) -> float:
    if state.space is None:
        return geometry.pointing_error
    return wrap(centring(from_the_body(state, state.space))[0] - state.pan)


def _sweep(state: State, geometry: Geometry) -> float:
    """How fast the target moves round the vehicle, rad/s."""
    return geometry.bearing_rate - state.pursuer.turn_rate
