"""The quadratic programme for one step from a plan.

The variables are the changes in the accelerations, the time to capture and the torques, scaled so
that the effort's Hessian is the identity; then one slack for each constraint, so that there is
always a solution and the nearest thing to capture is found by the same steps as capture itself.
"""

from math import hypot, inf, sqrt
from typing import NamedTuple

import numpy as np

from turret_guidance.laws.predictive.constraints import Constraints
from turret_guidance.laws.predictive.qp import solve_qp
from turret_guidance.scenario.actuator import Array

MISS_PRICE = 300.0
"""The price of a whole miss, in unit efforts."""
TIME_PRICE = 1e-5
"""Unit efforts for each horizon of waiting: of two free captures, the earlier wins."""
TIME_STIFFNESS = 8.0
"""The assumed curvature of log effort in log time."""
MAX_TIME_STEP = 0.25

Pulls = list[tuple[float, float]]
"""The effort that a metre of range and a radian of pointing cost, at each knot in view."""


class Step(NamedTuple):
    """A subproblem's solution."""

    change: Array
    """In the accelerations, the time to capture and the torques."""
    direction: Array
    """The vehicle's part of it, scaled so that its square is about the effort at stake."""
    pulls: Pulls
    unmet: float
    """The misses that remain even in the linear model."""


class Subproblem:
    """Linearised constraints and a convex model of the Lagrangian."""

    def __init__(self, constraints: Constraints) -> None:
        """Set up the scales and the bounds."""
        self._constraints, self._flight = constraints, constraints.flight
        problem, plan = self._flight.problem, self._flight.plan
        self._time = time = len(plan.steps)
        self._size = 2 * time + 1
        self._total = self._size + len(constraints.all)
        natural = np.sqrt(problem.model.cheapness * (problem.unit_effort / plan.steps))
        self._scale = np.concatenate([natural[0], [plan.duration], natural[1]])
        self.values = np.concatenate([plan.commands[0], [plan.duration], plan.commands[1]])
        self.high = np.empty(self._size)
        self.high[:time] = problem.max_accel
        self.high[time:] = problem.model.scenario.turret.max_torque
        self.low = -self.high
        self.high[time] = min(problem.latest, plan.duration * (1.0 + MAX_TIME_STEP))
        self.low[time] = max(0.999 * problem.earliest, plan.duration * (1.0 - MAX_TIME_STEP))

    def solve(self, pulls: Pulls, damping: float) -> Step | None:
        """`pulls` are the last step's. None if the numbers are beyond the solver."""
        flight, constraints, size = self._flight, self._constraints, self._size
        unit = flight.problem.unit_effort
        hessian, slope = self._objective(pulls, damping)
        # A quadratic penalty, reweighted at each step to act as an exact, linear one.
        gives = [
            sqrt(max(shortfall, 0.5 * constraint.tolerance) * constraint.unit / MISS_PRICE)
            for constraint, shortfall in zip(constraints.all, constraints.shortfalls, strict=True)
        ]
        solution = solve_qp(hessian, slope, *self._rows(gives))
        if solution is None:
            return None
        step, multipliers = solution
        views = len(constraints.all[0].values)
        upper, lower = multipliers[: 4 * views].reshape(2, 2, views).transpose(1, 2, 0)
        unmet = sum(
            max(slack * give - constraint.tolerance, 0.0) / constraint.unit
            for slack, give, constraint in zip(
                step[size:].tolist(), gives, constraints.all, strict=True
            )
        )
        direction = step[: len(hessian)] * np.sqrt(hessian.diagonal() * unit)
        pulls = ((upper - lower) * unit).tolist()
        return Step(step[:size] * self._scale, direction, pulls, unmet)

    def _objective(self, pulls: Pulls, damping: float) -> tuple[Array, Array]:
        flight, time, size = self._flight, self._time, self._size
        problem, duration = flight.problem, flight.plan.duration
        waiting = TIME_PRICE * duration / problem.horizon
        slope = np.zeros(self._total)
        slope[:size] = self.values / self._scale
        slope[time] = flight.effort_by_time * duration / problem.unit_effort + waiting

        bending = self._curvature(pulls) * self._scale[: time + 1]
        hessian = bending.T @ bending + np.eye(time + 1)
        stiffness = TIME_STIFFNESS * (flight.effort / problem.unit_effort + waiting) + 1e-4
        hessian[time, time] += stiffness - 1.0
        return hessian * (1.0 + damping), slope

    def _curvature(self, pulls: Pulls) -> Array:
        """Rows whose squares are the convex part of the curvature of range and bearing.

        Range and bearing curve in the relative position, and a path that is pulled along its own
        direction resists bending as a taut string does.
        """
        flight, problem = self._flight, self._flight.problem
        _, mean_heading, relative = flight.gradients
        rows, force = [], 0j
        for knot, pull in zip(range(flight.plan.grid.entry, len(relative)), pulls, strict=False):
            on_range, on_pointing = pull[0] / problem.unit_effort, pull[1] / problem.unit_effort
            offset = complex(flight.relative[knot])
            distance = max(abs(offset), problem.near)
            outward = offset / distance
            force += outward * complex(on_range, on_pointing / distance)
            across, mixed = 0.5 * on_range / distance, -on_pointing / distance**2
            if (stiffness := across + hypot(across, mixed)) > 0.0:
                axis = outward * complex(mixed, stiffness) / hypot(mixed, stiffness)
                rows.append((sqrt(stiffness) * axis.conjugate() * relative[knot : knot + 1]).real)
        tension = np.maximum((flight.chords * force.conjugate()).real, 0.0)
        return np.concatenate([*rows, np.sqrt(tension)[:, None] * mean_heading])

    def _rows(self, gives: list[float]) -> tuple[Array, Array]:
        size, blocks, floors = self._size, [], []
        for index, constraint in enumerate(self._constraints.all):
            above = np.zeros((len(constraint.values), self._total))
            np.multiply(constraint.gradient(), self._scale, out=above[:, :size])
            below = -above
            above[:, size + index] = below[:, size + index] = gives[index]
            if constraint.high < inf:
                blocks.append(below)
                floors.append(constraint.values - constraint.high)
            if constraint.low > -inf:
                blocks.append(above)
                floors.append(constraint.low - constraint.values)
        bounded = (self.high < inf).nonzero()[0]
        identity = np.eye(self._total)[bounded]
        blocks += [-identity, identity]
        floors.append(((self.values - self.high) / self._scale)[bounded])
        floors.append(((self.low - self.values) / self._scale)[bounded])
        return np.concatenate(blocks), np.concatenate(floors)
