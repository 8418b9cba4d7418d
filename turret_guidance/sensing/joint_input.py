"""The pan joint's topic, as pan and pan rate at any time."""

from math import hypot, isfinite

from turret_guidance.model.state import wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.actuator_input import ActuatorInput
from turret_guidance.sensing.channel import Channel, Warn
from turret_guidance.sensing.samples import NANOSECONDS, JointSample

RATE_SMOOTHING = 0.05
"""The time constant, s, of the rate estimated for a joint that reports none."""


class JointInput(Channel):
    """Applies the mounting, and estimates the rate if the joint has none."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn, actuators: ActuatorInput) -> None:
        """`actuators` knows the torque that has acted since a sample."""
        super().__init__(name, scenario.timeout, warn)
        self.turret = scenario.turret
        self._actuators = actuators
        self._pan = 0.0
        self._rate: float | None = None

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        super().configure(scenario)
        self.turret = scenario.turret

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        trouble = super().trouble(now)
        if trouble and self.stamp is None and not self.drops:
            return f"{trouble}, or has no joint named {self.turret.joint!r}"
        return trouble

    def receive(self, sample: JointSample, now: int) -> None:
        """Use the sample, or drop it and say why."""
        _, position, velocity = sample
        stamp = self.admit(sample.stamp, hypot(position, velocity or 0.0), now)
        if stamp is None:
            return
        turret = self.turret
        pan = turret.direction * position + turret.offset
        if not turret.min_pan <= pan <= turret.max_pan:  # An encoder may wrap inside the travel.
            middle = 0.5 * (turret.min_pan + turret.max_pan)
            pan = middle + wrap(pan - middle) if isfinite(middle) else pan
        self._rate = self._estimate(pan, stamp) if velocity is None else turret.direction * velocity
        self._pan = pan
        self.accept(stamp, self._rate is not None)

    def at(self, now: int) -> tuple[float, float]:
        """The pan and its rate, carried forward under the torque commanded since the sample."""
        stamp, rate = self.stamp or 0, self._rate or 0.0
        if stamp == now:
            return self._pan, rate
        more_pan, more_rate = self._actuators.swing(stamp, now)
        return self._pan + rate * (now - stamp) / NANOSECONDS + more_pan, rate + more_rate

    def _estimate(self, pan: float, stamp: int) -> float | None:
        if self.stamp is None or not self.fresh(stamp):
            return None
        duration = (stamp - self.stamp) / NANOSECONDS
        expected_pan, expected_rate = self.at(stamp)
        smoothing = 0.0 if self._rate is None else RATE_SMOOTHING
        return expected_rate + wrap(pan - expected_pan) / (duration + smoothing)


class TiltInput(Channel):
    """Applies the mounting to the tilt joint."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no sample."""
        super().__init__(f"{name} ({scenario.tilt.joint})", scenario.timeout, warn)
        self._mounting, self._tilt, self._rate = scenario.tilt, 0.0, 0.0

    def receive(self, sample: JointSample, now: int) -> None:
        """Use the sample, or drop it and say why."""
        _, position, velocity = sample
        if (stamp := self.admit(sample.stamp, hypot(position, velocity or 0.0), now)) is not None:
            self._tilt = self._mounting.direction * position + self._mounting.offset
            self._rate = self._mounting.direction * (velocity or 0.0)
            self.accept(stamp)

    def at(self, now: int) -> tuple[float, float]:
        """The tilt and its rate."""
        return self._tilt + self._rate * (now - (self.stamp or 0)) / NANOSECONDS, self._rate
