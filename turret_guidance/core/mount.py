"""The pan mount: keeping it within its limits, bringing it to rest, and following a target."""

from math import copysign, inf, isfinite, sqrt
from operator import mul
from typing import Protocol

from turret_guidance.core.geometry import Geometry
from turret_guidance.core.parameters import Scenario
from turret_guidance.core.response import response_of
from turret_guidance.core.state import State, clip

BRAKING_SHARE = 0.98
"""The share of `max_torque` that the guard counts on for stopping."""
AT_REST = 1e-6
"""rad/s."""


class MountState(Protocol):
    """The part of a `State` that concerns the mount."""

    @property
    def pan(self) -> float: ...  # noqa: D102
    @property
    def pan_rate(self) -> float: ...  # noqa: D102
    @property
    def torque_state(self) -> tuple[float, ...]: ...  # noqa: D102


class Mount:
    """Rules for the torque command.

    They act on the *settled* pan and rate: those of an ideal mount given the same commands. The
    real one is that ideal one seen through the actuator's filter, so it stays within any bounds
    that the ideal one keeps, once these are narrowed by the filter's overshoot.
    """

    def __init__(self, scenario: Scenario) -> None:
        """Take the limits and the actuator from the scenario."""
        turret = scenario.turret
        self._response = response = response_of(turret.actuator)
        self._tick = 1.0 / scenario.rate
        self._settling = max(0.1, 2.0 * self._tick)
        self._max_torque = turret.max_torque
        self._max_range = scenario.sensor.range
        spread = 1.0 + 2.0 * response.overshoot
        travel = turret.max_pan - turret.min_pan
        inset = 0.5 * (travel - travel / spread) if isfinite(travel) else 0.0
        self.min_pan, self.max_pan = turret.min_pan + inset, turret.max_pan - inset
        self.max_rate = turret.max_rate / spread
        self.braking = BRAKING_SHARE * response.gain * turret.max_torque
        """The deceleration that it can count on, rad/s²."""
        self.fixed = travel == 0.0
        self._guarded = turret.max_rate < inf or turret.min_pan > -inf or turret.max_pan < inf

    def settled(self, state: MountState) -> tuple[float, float]:
        """The settled pan and pan rate."""
        lagging, response = state.torque_state, self._response
        if not lagging:
            return state.pan, state.pan_rate
        rate = state.pan_rate - sum(map(mul, response.rate_offset, lagging))
        pan = state.pan + response.delay * rate - sum(map(mul, response.angle_offset, lagging))
        return pan, rate

    def limit(self, torque: float, state: MountState) -> float:
        """The nearest torque after which the mount can still stop inside its limits."""
        if self._guarded:
            if self.fixed:
                return 0.0
            pan, rate = self.settled(state)
            fastest = self._fastest(self.max_pan - pan, rate)
            slowest = -self._fastest(pan - self.min_pan, -rate)
            per_torque = self._response.gain * self._tick
            torque = clip(torque, (slowest - rate) / per_torque, (fastest - rate) / per_torque)
        return clip(torque, -self._max_torque, self._max_torque)

    def brake(self, state: MountState) -> float:
        """The torque that brings the mount to rest."""
        rate = self.settled(state)[1]
        return 0.0 if abs(rate) < AT_REST else -rate / (self._response.gain * self._settling)

    def track(self, state: State, geometry: Geometry) -> float:
        """The torque that centres the target while it is in range, and then stops the mount."""
        if geometry.range > self._max_range:
            return self.brake(state)
        error = geometry.pointing_error
        settling = 4.0 * (self._settling + max(self._response.delay, 0.0))
        approach = min(abs(error) / settling, sqrt(self.braking * abs(error)) if error else 0.0)
        wanted = geometry.bearing_rate - state.pursuer.turn_rate + copysign(approach, error)
        return (wanted - self.settled(state)[1]) / (self._response.gain * self._settling)

    def _fastest(self, room: float, rate: float) -> float:
        """The highest rate at the next tick towards a stop that is `room` away.

        Braking in whole ticks from ω takes at most ω²/2b + ω Δt/2.
        """
        if room == inf:
            return self.max_rate
        tick = self._tick
        if room < 0.0:  # Beyond the stop, as after a change of limits: ease back.
            easing = min(-room / (4.0 * self._settling), sqrt(-room * self.braking))
            return -min(easing, self.max_rate)
        room -= 0.5 * rate * tick
        if room < 0.0:
            return max(room / tick, -self.max_rate)
        allowed = 2.0 * room / (tick + sqrt(tick * tick + 2.0 * room / self.braking))
        return min(allowed, self.max_rate)
