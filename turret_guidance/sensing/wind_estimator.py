"""The air or water, and the vehicle's speed through it, from the odometry."""

from cmath import rect

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.body_input import BodyInput
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.sensing.tracking.drift import BankFit, WindFilter

FIT_PERIOD = NANOSECONDS // 5
"""Wind and bank change slowly, and are estimated no more often than this."""


class WindEstimator:
    """Still, unless `pursuer.drifts`."""

    def __init__(self, scenario: Scenario, pursuer: BodyInput) -> None:
        """Start with no samples."""
        self._pursuer = pursuer
        self._drifts, self._banks = scenario.pursuer.drifts, scenario.spatial
        self._least_speed = scenario.band[1] if scenario.band else scenario.pursuer.min_speed
        self.clear()

    def clear(self) -> None:
        """Forget all estimates."""
        self.speed = 0.0
        """Forward through the medium: the median of three samples, so no one can move it."""
        self.wind, self.wind_spread, self.bank = 0j, 0.0, 0.0
        self._wind, self._bank = WindFilter(), BankFit()
        self._recent: tuple[float, ...] = ()
        self._frame, self._stamp, self._fitted = self._pursuer.frame, 0, 0

    def advance(self, now: int, commanded: float | None) -> None:
        """Take the newest odometry. `commanded` is the speed that the vehicle was last given."""
        pursuer = self._pursuer
        if (stamp := pursuer.stamp or 0) == self._stamp or now > pursuer.usable_until:
            return
        if pursuer.frame != self._frame:
            self.clear()
        speed, self._stamp = pursuer.forward_speed, stamp
        if self._drifts or self._banks:
            speed -= self._fit(stamp, commanded)
        self._recent = recent = (speed, *self._recent[:2])
        self.speed = sorted(recent)[1] if len(recent) == 3 else min(recent, key=abs)

    def _fit(self, stamp: int, commanded: float | None) -> float:
        """Returns the wind along the nose."""
        pursuer = self._pursuer
        _, _, course, speed, turn_rate = pursuer.at(stamp)
        velocity, yaw = rect(speed, course), course + pursuer.crab
        if stamp - self._fitted >= FIT_PERIOD and not pursuer.suspect:
            duration, self._fitted = min((stamp - self._fitted) / NANOSECONDS, 60.0), stamp
            if self._drifts:
                scale = max(abs(velocity - self.wind), self._least_speed)
                self._wind.update(duration, velocity, yaw, commanded, scale)
                self.wind, self.wind_spread = self._wind.wind, self._wind.sigma
            self._bank.update(duration, abs(velocity - self.wind) * turn_rate, pursuer.roll)
            self.bank = self._bank.share
        return (self.wind / rect(1.0, yaw)).real
