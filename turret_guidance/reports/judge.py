"""Judges capture on recorded states."""

from dataclasses import replace

from turret_guidance.model.state import State, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.referee import Referee, Summary


class Judge:
    """A referee for measured states. Of several engagements, the first to capture counts."""

    def __init__(self, scenario: Scenario) -> None:
        """Start before any engagement."""
        self.scenario = scenario
        self._referee: Referee | None = None
        self._start = 0.0
        self._last: tuple[float, State, tuple[float, float]] | None = None
        self._engagement = -1

    @property
    def summary(self) -> Summary:
        """With its time counted from the start of the bag."""
        summary = self._referee.summary if self._referee else Summary()
        return replace(summary, time=summary.time + self._start)

    def see(
        self, time: float, state: State | None, commands: tuple[float, float], engagement: int
    ) -> None:
        """Take one tick."""
        if self._referee is not None and self._referee.captured:
            return
        last, self._last = self._last, None if state is None else (time, state, commands)
        if state is None:
            return
        if self._referee is None or engagement != self._engagement:
            self._referee, self._start, self._engagement = Referee(self.scenario), time, engagement
        elif last is not None:
            then, before, held = last
            self._referee.follow(
                then - self._start,
                time - self._start,
                (before, state),
                lambda offset: _between(before, state, offset, time - then),
                held,
            )


def _between(first: State, last: State, offset: float, duration: float) -> State:
    """The state within a tick, on arcs that join the two measured ones."""
    turn_rate = wrap(last.pursuer.heading - first.pursuer.heading) / duration
    bend = (wrap(last.pan - first.pan) - first.pan_rate * duration) / duration**2
    return first._replace(
        pursuer=first.pursuer._replace(turn_rate=turn_rate).after(offset),
        target=first.target.after(offset),
        pan=first.pan + (first.pan_rate + bend * offset) * offset,
    )
