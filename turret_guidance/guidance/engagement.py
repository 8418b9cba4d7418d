"""The phases of one attempt to bring the target into view."""

from turret_guidance.guidance.output import Phase, View
from turret_guidance.model.geometry import CONFIDENCE, Geometry, glimpsed, in_view
from turret_guidance.model.state import State
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS

OVERDUE = "the deadline has passed"
WIDTHS = 6.0
"""In a narrow picture, the spare is a share of this many half widths instead of the depth."""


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
        self.onward_speed: float | None = None
        """At which it goes straight on after the outcome, if speed is guidance's to choose."""
        self.stopping = False
        """Whether the vehicle has begun to brake for good."""
        self.view = View()
        self._start = start
        self._judged = self._captured = self._lost_since = start
        self._seen_for = 0
        self._previous: Geometry | None = None
        self._seen_since: int | None = None

    def overdue(self, scenario: Scenario, now: int) -> bool:
        """Whether the deadline has passed with the outcome still open."""
        late = now - self._start > scenario.deadline * NANOSECONDS
        return late and self.phase is Phase.APPROACHING

    def since_capture(self, now: int) -> float:
        """In seconds."""
        return (now - self._captured) / NANOSECONDS

    def lose_sight(self, now: int) -> None:
        """Pass a tick with nothing to judge by. The dwell starts again."""
        self._seen_since = self._previous = None
        self._tally(False, now)

    def postpone(self, now: int) -> None:
        """Do not count the time since the last tick towards the deadline."""
        self._start += now - self._judged

    def miss(self, reason: str) -> None:
        """End the attempt. A target that strays into view before the deadline still counts."""
        self.phase, self.why_missed = Phase.MISSED, reason

    def update(
        self,
        scenario: Scenario,
        state: State,
        geometry: Geometry,
        now: int,
        trusted: bool,
        spare: float,
    ) -> None:
        """Judge the state at one tick. Nothing counts towards capture unless it is `trusted`.

        `spare` is the approaching law's.
        """
        self._tally(in_view(geometry, scenario.sensor), now)
        if self.phase is Phase.HOLDING:
            return
        previous, self._previous = self._previous, geometry if trusted else None
        self.time_left = scenario.deadline - (now - self._start) / NANOSECONDS
        self.dwell_left = scenario.dwell
        if not (trusted and _seen(scenario, previous, geometry, state, spare)):
            self._seen_since = None
        elif self._seen_since is None and (
            self.time_left >= 0.0 or scenario.after_capture == "follow"
        ):
            self._seen_since = now
        if self._seen_since is not None:
            self.dwell_left -= (now - self._seen_since) / NANOSECONDS
            if self.dwell_left <= 0.0:
                self.phase = Phase.HOLDING
                self._captured = self._lost_since = now
                self.view = View(in_view=self.view.in_view, share=1.0)
        elif self.time_left < 0.0 and self.phase is Phase.APPROACHING:
            self.miss(OVERDUE)

    def _tally(self, seen: bool, now: int) -> None:
        elapsed, self._judged = now - self._judged, now
        if self.phase is not Phase.HOLDING or now <= self._captured:
            if seen != self.view.in_view:
                self.view = self.view._replace(in_view=seen)
            return
        if seen:
            self._seen_for, self._lost_since = self._seen_for + elapsed, now
        self.view = View(
            in_view=seen,
            share=self._seen_for / (now - self._captured),
            longest_loss=max(self.view.longest_loss, (now - self._lost_since) / NANOSECONDS),
        )


def _seen(
    scenario: Scenario, before: Geometry | None, now: Geometry, state: State, spare: float
) -> bool:
    """Surely in view now or, when no dwell is asked, at some moment since the last tick."""
    sensor, clearance = scenario.sensor, CONFIDENCE * state.target_spread[0]
    if now.range > sensor.range and (before is None or before.range > sensor.range):
        return False
    if clearance and spare:  # A filter lags a subject that has just set off, by more than its σ.
        clearance += spare * min(
            sensor.range - sensor.min_range, WIDTHS * sensor.half_angle * now.range
        )
    if state.space is not None:
        clearance += state.space.tilt_spread * now.range
    if in_view(now, sensor, clearance, state.pan_spread):
        return True
    if scenario.dwell or before is None:
        return False
    return glimpsed(before, now, sensor, clearance + state.pan_spread * now.range)
