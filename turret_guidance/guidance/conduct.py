"""What the vehicle does in each phase."""

from turret_guidance.guidance.engagement import Engagement
from turret_guidance.guidance.output import Phase
from turret_guidance.laws.choice import approach_law
from turret_guidance.laws.protocol import Decision, PlannedPath
from turret_guidance.model.geometry import Geometry, in_view
from turret_guidance.model.mount import Mount
from turret_guidance.model.state import State
from turret_guidance.scenario.parameters import Scenario


class Conduct:
    """The law, until the outcome is known; then straight on."""

    def __init__(self, scenario: Scenario) -> None:
        """Start with no plan."""
        self._scenario, self._mount = scenario, Mount(scenario)
        self._law = approach_law(scenario)
        self.path: PlannedPath | None = None
        """The plan being flown, if there is one."""

    def think(self) -> None:
        """Let the law plan."""
        self._law.think()

    def decide(
        self, engagement: Engagement, state: State, geometry: Geometry, now: int
    ) -> Decision:
        """What to do at this tick. A law that gives up ends the engagement."""
        law, self.path = self._law, None
        if engagement.phase is Phase.APPROACHING:
            decision = law.decide(state, geometry, now, engagement.time_left, engagement.dwell_left)
            self.path = law.path
            if not decision.gives_up:
                return decision
            engagement.miss(decision.reason)
        accel = law.coast(state, geometry)
        if engagement.phase is Phase.MISSED:
            return Decision(accel, self._mount.brake(state), reason=engagement.why_missed)
        reason = "" if in_view(geometry, self._scenario.sensor) else "the target has left the view"
        return Decision(accel, self._mount.track(state, geometry), reason=reason)
