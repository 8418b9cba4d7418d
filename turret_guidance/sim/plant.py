"""The paper's nonlinear kinematics, behind linear actuators and hard limits."""

from math import ceil, cos, sin

from numpy.polynomial.legendre import leggauss

from turret_guidance.model.response import response_of
from turret_guidance.model.state import Body, State, clip
from turret_guidance.scenario.actuator import Actuator
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.target import ScriptedTarget, TargetMotion

_NODES, _WEIGHTS = leggauss(4)
GAUSS = list(zip((0.5 + 0.5 * _NODES).tolist(), (0.5 * _WEIGHTS).tolist(), strict=True))
MAX_PANEL = 0.05
"""The longest interval, s, over which one quadrature rule follows a lagging turn."""
CONTACT_STEPS = 16
TOLERANCE = 1e-9
"""A mount that oversteps by less than this, rad or rad/s, has only met rounding error."""


class Plant:
    """The true state. Commands are held between ticks."""

    def __init__(self, scenario: Scenario, target: TargetMotion | None = None) -> None:
        """Start from the scenario's initial state; `target` replaces its scripted target."""
        self._pursuer, self._turret = pursuer, turret = scenario.pursuer, scenario.turret
        own_vehicle, own_turret = scenario.plant.pursuer_actuator, scenario.plant.turret_actuator
        self._steering = response_of(pursuer.actuator if own_vehicle == Actuator() else own_vehicle)
        self._motor = response_of(turret.actuator if own_turret == Actuator() else own_turret)
        self._target = target or ScriptedTarget(scenario.target)
        self.time = 0.0
        self.state = State(
            Body(pursuer.x, pursuer.y, pursuer.heading, pursuer.speed),
            self._target.at(0.0),
            turret.pan,
            turret.pan_rate,
            accel_state=(0.0,) * self._steering.order,
            torque_state=(0.0,) * self._motor.order,
        )

    def after(self, accel: float, torque: float, duration: float) -> tuple[State, bool]:
        """The state that the commands lead to, and whether the hardware had to enforce a limit."""
        max_accel, max_torque = self._pursuer.max_accel, self._turret.max_torque
        excess = abs(accel) > max_accel or abs(torque) > max_torque
        pursuer, accel_state = self._fly(clip(accel, -max_accel, max_accel), duration)
        pan, rate, torque_state, hit = self._slew(clip(torque, -max_torque, max_torque), duration)
        target = self._target.at(self.time + duration)
        return State(pursuer, target, pan, rate, 0.0, accel_state, torque_state), excess or hit

    def _fly(self, accel: float, duration: float) -> tuple[Body, tuple[float, ...]]:
        x, y, heading, speed, _ = self.state.pursuer
        steering, lagging = self._steering, self.state.accel_state
        if not steering.order:
            return Body(x, y, heading, speed, steering.gain * accel / speed).after(duration), ()
        panels = max(ceil(duration / MAX_PANEL), 1)
        panel, output = duration / panels, 0.0
        for _ in range(panels):
            for node, weight in GAUSS:
                there = heading + steering.hold(lagging, accel, node * panel)[2] / speed
                x += weight * panel * speed * cos(there)
                y += weight * panel * speed * sin(there)
            lagging, output, turn, _ = steering.hold(lagging, accel, panel)
            heading += turn / speed
        return Body(x, y, heading, speed, output / speed), lagging

    def _slew(self, torque: float, duration: float) -> tuple[float, float, tuple[float, ...], bool]:
        """The motor tops out at `max_rate`, and the end stops are dead stops."""
        turret, state = self._turret, self.state
        lagging, _, more_rate, more_pan = self._motor.hold(state.torque_state, torque, duration)
        pan, rate = state.pan + state.pan_rate * duration + more_pan, state.pan_rate + more_rate
        overstep = max(turret.min_pan - pan, pan - turret.max_pan, abs(rate) - turret.max_rate)
        if overstep > TOLERANCE:
            pan, rate = self._slew_in_contact(torque, duration)
        pan = clip(pan, turret.min_pan, turret.max_pan)
        return pan, clip(rate, -turret.max_rate, turret.max_rate), lagging, overstep > TOLERANCE

    def _slew_in_contact(self, torque: float, duration: float) -> tuple[float, float]:
        turret, step = self._turret, duration / CONTACT_STEPS
        pan, rate, lagging = self.state.pan, self.state.pan_rate, self.state.torque_state
        for _ in range(CONTACT_STEPS):
            lagging, _, more_rate, _ = self._motor.hold(lagging, torque, step)
            before, rate = rate, clip(rate + more_rate, -turret.max_rate, turret.max_rate)
            pan += 0.5 * (before + rate) * step
            if not turret.min_pan <= pan <= turret.max_pan:
                pan, rate = clip(pan, turret.min_pan, turret.max_pan), 0.0
        return pan, rate
