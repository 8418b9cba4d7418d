"""The last word on every command."""

from math import isfinite
from typing import NamedTuple

from turret_guidance.model.mount import MountState
from turret_guidance.model.state import State, clip
from turret_guidance.safety.mount_guard import MountGuard
from turret_guidance.safety.pan_drive import PanDrive
from turret_guidance.safety.tilt_drive import TiltDrive
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs


class Command(NamedTuple):
    """What may be sent. `Output` describes the fields."""

    speed: float
    accel: float = 0.0
    yaw_rate: float = 0.0
    torque: float = 0.0
    joint_effort: float = 0.0
    joint_rate: float = 0.0
    accel_saturated: bool = False
    torque_saturated: bool = False
    tilt_rate: float = 0.0


class Guard:
    """Brings each wish within the limits, and notes it as sent."""

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        """`inputs` is told what the actuators were sent."""
        self._inputs = inputs
        self.pan = PanDrive(scenario, inputs)
        self.tilt = TiltDrive(scenario, inputs)
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._scenario = scenario
        self._mount_guard = MountGuard(scenario)
        self.pan.configure(scenario)
        self.tilt.configure(scenario)

    def steer(self, accel: float, torque: float, speed: float, state: State, now: int) -> Command:
        """The nearest safe command to the one wished for."""
        if not isfinite(accel + torque):
            raise FloatingPointError("the law gave a command that is not finite")
        max_accel = self._scenario.pursuer.max_accel
        accel = clip(accel, -max_accel, max_accel)
        allowed = self._mount_guard.limit(torque, state)
        joint_effort, joint_rate = self._send(accel, allowed, state, now)
        return Command(
            speed=speed,
            accel=accel,
            yaw_rate=accel / state.pursuer.speed,
            torque=allowed,
            joint_effort=joint_effort,
            joint_rate=joint_rate,
            tilt_rate=self.tilt.send(state, state.space, now)
            if state.space and self._inputs.tilt
            else 0.0,
            accel_saturated=abs(accel) >= max_accel,
            torque_saturated=allowed != torque or abs(allowed) >= self._scenario.turret.max_torque,
        )

    def stand_by(self, now: int, speed: float) -> Command:
        """No turn, and the mount brought to rest if it can be seen."""
        if self._inputs.turret.trouble(now):
            return self.halt(speed)
        self.tilt.release()
        mount = self.pan.read(now)
        torque = self._mount_guard.limit(self._mount_guard.mount.brake(mount), mount)
        effort, rate = self._send(0.0, torque, mount, now)
        return Command(
            speed, torque=torque, joint_effort=effort, joint_rate=rate if torque else 0.0
        )

    def halt(self, speed: float) -> Command:
        """No turn and no torque, whatever the inputs say."""
        self.pan.release()
        self.tilt.release()
        self._inputs.actuators.commands = (0.0, 0.0)
        return Command(speed)

    def _send(
        self, accel: float, torque: float, mount: MountState, now: int
    ) -> tuple[float, float]:
        self._inputs.actuators.commands = (accel, torque)
        return self.pan.send(torque, mount, now)
