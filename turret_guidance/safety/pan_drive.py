"""From the law's torque to what the pan joint is sent."""

from turret_guidance.model.mount import Mount, MountState
from turret_guidance.model.state import clip
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs, MountReading


class PanDrive:
    """Remembers what it sent, since a mount that is driven by rate is taken to turn at that."""

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        """Start with nothing sent."""
        self._inputs = inputs
        self._rate_command: float | None = None
        self.fault = ""
        """Why the joint is taken not to follow; empty while it does."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        mount, self._turret = Mount(scenario), scenario.turret
        self._fixed, self._rate_per_torque = mount.fixed, mount.response.gain / scenario.rate

    def read(self, now: int) -> MountReading:
        """The motion that the laws and the guard are to start from."""
        pan, rate = self._inputs.turret.at(now)
        rate = rate if self._rate_command is None else self._rate_command
        return MountReading(pan, rate, self._inputs.actuators.torque_state)

    def send(self, torque: float, mount: MountState, now: int) -> tuple[float, float]:
        """The joint's effort and rate, in its own sign."""
        turret = self._turret
        rate = mount.pan_rate + torque * self._rate_per_torque
        rate = 0.0 if self._fixed else clip(rate, -turret.max_rate, turret.max_rate)
        if turret.drive == "rate":
            self._rate_command = rate
        return turret.direction * turret.inertia * torque, turret.direction * rate

    def release(self) -> None:
        """Note that the joint has been sent zero."""
        self._rate_command = None
