"""Keeps the pan mount within its torque, rate and travel."""

from math import inf, sqrt

from turret_guidance.model.mount import Mount, MountState
from turret_guidance.model.state import clip
from turret_guidance.scenario.parameters import Scenario


class MountGuard:
    """Allows for the tick and for the actuator's lag."""

    def __init__(self, scenario: Scenario) -> None:
        """Take the limits and the actuator from the scenario."""
        turret = scenario.turret
        self.mount = Mount(scenario)
        self._tick = 1.0 / scenario.rate
        self._max_torque = turret.max_torque
        self._guarded = turret.max_rate < inf or turret.min_pan > -inf or turret.max_pan < inf

    def limit(self, torque: float, state: MountState) -> float:
        """The nearest torque after which the mount can still stop inside its limits."""
        if self._guarded:
            mount = self.mount
            if mount.fixed:
                return 0.0
            pan, rate = mount.settled(state)
            fastest = self._fastest(mount.max_pan - pan, rate)
            slowest = -self._fastest(pan - mount.min_pan, -rate)
            per_torque = mount.response.gain * self._tick
            torque = clip(torque, (slowest - rate) / per_torque, (fastest - rate) / per_torque)
        return clip(torque, -self._max_torque, self._max_torque)

    def _fastest(self, room: float, rate: float) -> float:
        """The highest rate at the next tick towards a stop that is `room` away.

        Braking in whole ticks from ω takes at most ω²/2b + ω Δt/2.
        """
        mount = self.mount
        if room == inf:
            return mount.max_rate
        tick = self._tick
        if room < 0.0:  # Beyond the stop, as after a change of limits: ease back.
            easing = min(-room / (4.0 * mount.settling), sqrt(-room * mount.braking))
            return -min(easing, mount.max_rate)
        room -= 0.5 * rate * tick
        if room < 0.0:
            return max(room / tick, -mount.max_rate)
        allowed = 2.0 * room / (tick + sqrt(tick * tick + 2.0 * room / mount.braking))
        return min(allowed, mount.max_rate)
