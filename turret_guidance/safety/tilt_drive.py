"""Points the tilt axis at the target, within its travel and rate."""

from turret_guidance.model.sight import centring
from turret_guidance.model.state import Space, State, clip
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs


class TiltDrive:
    """Tilt costs no effort, so it follows the target in every phase that has one."""

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        """Start with nothing sent."""
        self.fault = ""
        """Why the joint is taken not to follow; empty while it does."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._tilt, self._settling = scenario.tilt, max(0.1, 2.0 / scenario.rate)

    def send(self, state: State, space: Space, now: int) -> float:
        """The joint's rate, in its own sign."""
        tilt = self._tilt
        error = clip(centring(state, space)[1], tilt.min, tilt.max) - space.tilt
        return tilt.direction * clip(error / self._settling, -tilt.max_rate, tilt.max_rate)

    def release(self) -> None:
        """Note that the joint has been sent zero."""
