"""The predictive law in closed loop.

A tick does one of three things, each bounded by a count: it replans the plan being flown, it
takes a search a little further, or it only reads the next command off the plan.
"""

from bisect import bisect_right
from collections.abc import Iterator
from math import inf

import numpy as np

from turret_guidance.laws.predictive import verdict
from turret_guidance.laws.predictive.candidate import Candidate
from turret_guidance.laws.predictive.problem import Model, Problem
from turret_guidance.laws.predictive.search import search
from turret_guidance.laws.predictive.seeds import catalogue
from turret_guidance.laws.protocol import SEARCHING, Decision, PlannedPath, Prediction
from turret_guidance.model.geometry import Geometry
from turret_guidance.model.state import State
from turret_guidance.safety.guard import Setpoint
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS

REPLAN_TICKS = 4
"""Replans are at least this many ticks apart."""
REPLANS_PER_PLAN = 48
MAX_REPLAN_PERIOD = 0.25
SEARCH_TICKS = 150
"""The pause after a search is at least this many ticks, and exactly that when there is no plan."""
SEARCHES_PER_PLAN = 3
LOYALTY = 0.95
"""A rival replaces the plan being flown only at this share of its cost, or less."""


class Predictive:
    """Keeps a plan that captures, and flies it."""

    needs_way, spare = True, 0.0

    def __init__(self, scenario: Scenario) -> None:
        """Start with no plan."""
        self._model = Model(scenario)
        catalogue()  # Made once, and not in the first tick.
        self.path: PlannedPath | None = None
        self._origin: int | None = None
        self._flown: Candidate | None = None
        self._search: Iterator[Candidate | None] | None = None
        self._asked: tuple[State, float, float, float] | None = None
        self._searched_at = -inf
        self._next_search = self._next_replan = 0.0
        self._prediction, self._reason = Prediction(), SEARCHING

    def decide(
        self, state: State, geometry: Geometry, stamp: int, time_left: float, dwell_left: float
    ) -> Decision:
        """The commands now."""
        if self._origin is None:
            self._origin = stamp
        now = (stamp - self._origin) / NANOSECONDS
        if now >= self._next_replan or now >= self._next_search:
            self._asked = state, now, time_left, dwell_left
        if self._flown is None:
            motion = self._model.vehicle.motion(state)
            return Decision(
                Setpoint(self._model.min_range_guard.swerve(state, motion)), reason=SEARCHING
            )
        accel, torque = self._commands(now)
        if not self._settled:
            commitment = self._problem.commitment
            accel, torque = commitment * accel, commitment * torque
        time_to_go = max(self._plan.capture_time - now, 0.0)
        prediction = self._prediction._replace(time_to_go=time_to_go)
        return Decision(Setpoint(accel, torque), prediction, self._reason)

    def think(self) -> None:
        """Take one step of planning, if the last tick asked for one."""
        if self._asked is None:
            return
        (state, now, time_left, dwell_left), self._asked = self._asked, None
        time_to_go = self._flown.plan.capture_time - now if self._flown else inf
        self._problem = Problem(self._model, state, now, time_left, dwell_left, time_to_go)
        if self._flown is not None and now >= self._next_replan:
            self._replan(self._flown)
        else:
            self._search_on()

    @property
    def _settled(self) -> bool:
        """Whether the first search has ended."""
        return self._searched_at > -inf

    def _commands(self, now: float) -> list[float]:
        """The plan's mean over the coming tick, or over as much of it as the plan covers."""
        begin = now - self._plan.start
        index = bisect_right(self._knots, begin)
        if index == len(self._knots):
            self._next_replan = now
            return [0.0, 0.0]
        end = min(begin + self._model.tick, self._knots[-1])
        commands: list[float] = (
            self._plan.commands[:, index - 1].tolist()
            if end <= self._knots[index]
            else self._plan.mean_commands(np.array([begin, end]))[:, 0].tolist()
        )
        return commands

    def _replan(self, flown: Candidate) -> None:
        flown.improve(self._problem)
        if not flown.constraints.met:
            soon = self._searched_at + SEARCH_TICKS * self._model.tick
            self._next_search = min(self._next_search, soon)
        self._fly(flown)

    def _search_on(self) -> None:
        self._search = self._search or search(lambda: self._problem)
        try:
            leader = next(self._search)
        except StopIteration:
            self._search, self._searched_at = None, self._problem.now
            pause = max(self._plan.duration / SEARCHES_PER_PLAN, SEARCH_TICKS * self._model.tick)
            self._next_search = self._problem.now + pause
        else:
            if leader is not None and self._prefers(leader):
                self._fly(leader)

    def _prefers(self, rival: Candidate) -> bool:
        """Capture comes before effort, once the first search has let the candidates settle."""
        flown = self._flown
        if flown is None or rival is flown:
            return True
        if rival.constraints.met and not flown.constraints.met:
            return self._settled or rival.cost < 2.0 * flown.cost
        if flown.constraints.met and not rival.constraints.met and self._settled:
            return False
        return rival.cost < LOYALTY * flown.cost

    def _fly(self, candidate: Candidate) -> None:
        self._flown, self._plan = candidate, candidate.plan
        plan = self._plan
        self._knots = plan.knots.tolist()
        period = min((plan.duration + plan.dwell) / REPLANS_PER_PLAN, MAX_REPLAN_PERIOD)
        self._next_replan = plan.start + max(period, (REPLAN_TICKS - 0.5) * self._model.tick)
        self._prediction = verdict.prediction(candidate)
        stamp = (self._origin or 0) + round(plan.start * NANOSECONDS)
        self.path = verdict.world_path(candidate.constraints.flight, stamp)
        if candidate.constraints.met:
            self._reason = ""
        else:
            self._reason = verdict.obstacle(candidate.constraints) if self._settled else SEARCHING
