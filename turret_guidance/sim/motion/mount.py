"""The mount's axes, behind their hard limits."""

from collections.abc import Callable
from typing import NamedTuple

from turret_guidance.model.response import response_of
from turret_guidance.model.state import State, clip
from turret_guidance.scenario.actuator import Actuator
from turret_guidance.scenario.parameters import Scenario, Tilt
from turret_guidance.sim.drive import Drive

CONTACT_STEPS = 16
TOLERANCE = 1e-9
"""A mount that oversteps by less than this, rad or rad/s, has only met rounding error."""


class Slew(NamedTuple):
    """The pan axis's part of a `State`, and whether it had to enforce a limit."""

    pan: float
    rate: float
    torque_state: tuple[float, ...]
    hit_limit: bool


class IdealPan:
    """The paper's: frictionless, blind to its base, and driven by the law's torque."""

    def __init__(self, scenario: Scenario) -> None:
        """Take the limits and the actuator from the scenario."""
        self._turret, own = scenario.turret, scenario.plant.turret_actuator
        self.motor = response_of(scenario.turret.actuator if own == Actuator() else own)

    def after(
        self, state: State, drive: Drive, duration: float, yaw_rate_at: Callable[[float], float]
    ) -> Slew:
        """The motor tops out at `max_rate`, and the end stops are dead stops."""
        turret = self._turret
        torque = clip(drive.torque, -turret.max_torque, turret.max_torque)
        lagging, _, more_rate, more_pan = self.motor.hold(state.torque_state, torque, duration)
        pan, rate = state.pan + state.pan_rate * duration + more_pan, state.pan_rate + more_rate
        overstep = max(turret.min_pan - pan, pan - turret.max_pan, abs(rate) - turret.max_rate)
        if overstep > TOLERANCE:
            pan, rate = self._in_contact(state, torque, duration)
        return Slew(
            pan=clip(pan, turret.min_pan, turret.max_pan),
            rate=clip(rate, -turret.max_rate, turret.max_rate),
            torque_state=lagging,
            hit_limit=overstep > TOLERANCE or torque != drive.torque,
        )

    def _in_contact(self, state: State, torque: float, duration: float) -> tuple[float, float]:
        turret, step = self._turret, duration / CONTACT_STEPS
        pan, rate, lagging = state.pan, state.pan_rate, state.torque_state
        for _ in range(CONTACT_STEPS):
            lagging, _, more_rate, _ = self.motor.hold(lagging, torque, step)
            before, rate = rate, clip(rate + more_rate, -turret.max_rate, turret.max_rate)
            pan += 0.5 * (before + rate) * step
            if not turret.min_pan <= pan <= turret.max_pan:
                pan, rate = clip(pan, turret.min_pan, turret.max_pan), 0.0
        return pan, rate


def tilt_after(tilt: Tilt, angle: float, joint_rate: float, duration: float) -> tuple[float, bool]:
    """The tilt that a rate in the joint's sign leads to, and whether it met a limit."""
    if not tilt.driven:
        return angle, False
    free = angle + tilt.direction * clip(joint_rate, -tilt.max_rate, tilt.max_rate) * duration
    angle = clip(free, tilt.min, tilt.max)
    return angle, max(abs(free - angle), abs(joint_rate) - tilt.max_rate) > TOLERANCE
