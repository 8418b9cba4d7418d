"""Points the tilt axis at the target, within its travel and rate."""

from turret_guidance.model.aim.tilt import TiltAim
from turret_guidance.model.state import Space, State
from turret_guidance.safety.drives.by_rate import RateDrive
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs

FAULT = (
    "the tilt joint is stuck or too weak: it does not follow turret/tilt_rate. Check tilt.max_rate "
    "and its travel, and whether it is jammed or unpowered, or has a frozen encoder"
)
LAG = 0.1
"""s, allowed for the tilt motor."""
ASTRAY = 0.02
"""rad. No capture counts while a frozen encoder may be hiding this much."""


class TiltDrive:
    """Tilt costs no effort, so it follows the target in every phase that has one."""

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        """Start with nothing sent."""
        self._joint, self._aim = inputs.tilt, TiltAim(scenario)
        self._drive = RateDrive(inputs.tilt, FAULT, LAG) if inputs.tilt else None
        self.configure(scenario)

    @property
    def fault(self) -> str:
        """Why the joint is taken not to follow; empty while it does."""
        return self._drive.fault if self._drive else ""

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._scenario = scenario
        self._aim.configure(scenario)
        if self._drive:
            self._drive.configure(scenario, scenario.sensor.half_vertical)

    def send(self, state: State, space: Space, now: int) -> float:
        """The joint's rate, in its own sign."""
        joint, drive, tilt = self._joint, self._drive, self._scenario.tilt
        if joint is None or drive is None or not joint.commands_known:
            return 0.0
        drive.watch(now)
        wanted = self._aim.rate(state, space, joint.steady(now)[0], now, drive.limits(now))
        rate = drive.send(wanted, now)
        joint.astray = abs(drive.lost(now)) > ASTRAY
        return tilt.direction * rate

    def release(self) -> None:
        """Note that the joint has been sent zero."""
        if self._drive:
            self._drive.release()
            self._aim = TiltAim(self._scenario)
