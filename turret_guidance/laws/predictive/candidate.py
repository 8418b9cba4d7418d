"""A plan being improved by sequential quadratic programming, its final time included."""

import numpy as np

from turret_guidance.laws.predictive.constraints import Constraints
from turret_guidance.laws.predictive.flight import Flight
from turret_guidance.laws.predictive.plan import Plan
from turret_guidance.laws.predictive.problem import Problem
from turret_guidance.laws.predictive.subproblem import TIME_PRICE, Pulls, Subproblem
from turret_guidance.model.state import clip
from turret_guidance.scenario.actuator import Array

MAX_TURN_STEP = 0.6
"""The most that one step may change a heading, rad."""
MAX_SHIFT_STEP = 0.8
"""The most that it may move the final position, as a share of the final range."""
MAX_DAMPING = 1e3


class Candidate:
    """A plan, with what the last steps have taught."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        """Start from a guess, which may be from an earlier tick."""
        self.constraints = _carried(problem, plan)
        self.pulls: Pulls = []
        self._unmet = self._damping = 0.0
        self._last_direction: Array | None = None

    @property
    def plan(self) -> Plan:
        """The plan as it stands."""
        return self.constraints.flight.plan

    @property
    def cost(self) -> float:
        """A guess at the effort that it will need once it meets its constraints."""
        flight, miss = self.constraints.flight, self.constraints.miss
        waiting = TIME_PRICE * flight.plan.duration / flight.problem.horizon
        amiss = waiting + 30.0 * miss * miss + 10.0 * self._unmet
        return flight.effort * (1.0 + 3.0 * miss) + flight.problem.unit_effort * amiss

    def improve(self, problem: Problem) -> None:
        """Carry the plan to the problem's tick, and take one step."""
        if problem is not self.constraints.flight.problem:
            self.constraints = _carried(problem, self.plan)
        flight, subproblem = self.constraints.flight, Subproblem(self.constraints)
        step = subproblem.solve(self.pulls, self._damping)
        if step is None:
            self.pulls, self._damping = [], min(4.0 * self._damping + 1.0, MAX_DAMPING)
            return
        self.pulls, self._unmet = step.pulls, step.unmet
        self._adapt_damping(step.direction, flight.effort)
        plan, time = flight.plan, len(flight.plan.steps)
        values = subproblem.values + self._trusted_share(step.change[: time + 1]) * step.change
        values = np.minimum(np.maximum(values, subproblem.low), subproblem.high)
        commands = np.array([values[:time], values[time + 1 :]])
        improved = Plan(plan.grid, plan.start, float(values[time]), plan.dwell, commands)
        self.constraints = Constraints(Flight(problem, improved))

    def _trusted_share(self, change: Array) -> float:
        """How much of a step the linearisation can be trusted for."""
        flight = self.constraints.flight
        heading, _, relative = flight.gradients
        entry = flight.plan.grid.entry
        turn = max(map(abs, (heading @ change).tolist()))
        shift = abs(relative[entry] @ change) / max(
            abs(flight.relative[entry]), 0.7 * flight.problem.far
        )
        return float(1.0 / max(1.0, turn / MAX_TURN_STEP, shift / MAX_SHIFT_STEP))

    def _adapt_damping(self, direction: Array, effort: float) -> None:
        """A sizeable step that undoes the last one means that both were too long."""
        last, self._last_direction = self._last_direction, direction
        if (
            last is not None
            and direction @ direction > 1e-3 * effort
            and direction @ last < -0.3 * (last @ last)
        ):
            self._damping = min(2.0 * self._damping + 1.0, MAX_DAMPING)
        else:
            self._damping *= 0.6


def _carried(problem: Problem, plan: Plan) -> Constraints:
    """What remains of a plan at the problem's tick, flown from that tick's state."""
    duration = clip(plan.capture_time - problem.now, problem.earliest, problem.latest)
    resumed = plan.resumed(problem.grid, problem.now, duration, problem.dwell)
    return Constraints(Flight(problem, resumed))
