"""The phases of one attempt to bring the target into view."""

from turret_guidance.guidance.output import Phase
from turret_guidance.model.geometry import CONFIDENCE, Geometry, glimpsed, in_view
from turret_guidance.model.state import State
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS


class Engagement:
    """Approaching, until a capture makes it holding or the deadline makes it missed."""

    def __init__(self, start: int) -> None:
        """`start` is the stamp from which the deadline counts."""
        self.phase = Phase.APPROACHING
        self.time_left = 0.0
        """To the deadline, s."""
        self.dwell_left = 0.0
        """How much longer the target must be in view, s."""
        self.why_missed = ""
        self._start = start
        self._previous: Geometry | None = None
        self._seen_since: int | None = None

    def overdue(self, scenario: Scenario, now: int) -> bool:
        """Whether the deadline has passed with the outcome still open."""
        late = now - self._start > scenario.deadline * NANOSECONDS
        return late and self.phase is Phase.APPROACHING

    def lose_sight(self) -> None:
        """Start the dwell again."""
        self._seen_since = self._previous = None

    def miss(self, reason: str) -> None:
        """End the attempt. A target that strays into view before the deadline still counts."""
        self.phase, self.why_missed = Phase.MISSED, reason

    def update(self, scenario: Scenario, state: State, geometry: Geometry, now: int) -> None:
        """Judge the state at one tick."""
        if self.phase is Phase.HOLDING:
            return
        previous, self._previous = self._previous, geometry
        self.time_left = scenario.deadline - (now - self._start) / NANOSECONDS
        self.dwell_left = scenario.dwell
        if not _seen(scenario, previous, geometry, CONFIDENCE * state.target_spread[0]):
            self._seen_since = None
        elif self._seen_since is None and self.time_left >= 0.0:
            self._seen_since = now
        if self._seen_since is not None:
            self.dwell_left -= (now - self._seen_since) / NANOSECONDS
            if self.dwell_left <= 0.0:
                self.phase = Phase.HOLDING
        elif self.time_left < 0.0 and self.phase is Phase.APPROACHING:
            self.miss("the deadline has passed")


def _seen(scenario: Scenario, before: Geometry | None, now: Geometry, clearance: float) -> bool:
    """In view now or, when no dwell is asked, at some moment since the last tick."""
    sensor = scenario.sensor
    if now.range > sensor.range and (before is None or before.range > sensor.range):
        return False
    if in_view(now, sensor, clearance):
        return True
    return not scenario.dwell and before is not None and glimpsed(before, now, sensor, clearance)
