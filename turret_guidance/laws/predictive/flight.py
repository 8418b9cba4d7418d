"""A plan flown through the nonlinear kinematics, and how each knot depends on the plan."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from turret_guidance.laws.predictive.plan import APPROACH, Plan
from turret_guidance.laws.predictive.problem import Problem
from turret_guidance.model.forecast import Complex, travel
from turret_guidance.model.response import Response, response_of
from turret_guidance.scenario.actuator import Actuator, Array


def influence(response: Response, plan: Plan) -> Array:
    """Four matrices that take an actuator's commands to its knots.

    They give the output's first and second integral, then the derivatives of these two by the
    time to capture.
    """
    if response.order or plan.dwell:
        return _influence(response, plan.knots, plan.grid.stretch)
    gain, duration = response.gain, plan.duration
    scales = np.array([duration * gain, duration * duration * gain, gain, duration * gain])
    scaled: Array = _unit_influence() * scales[:, None, None]
    return scaled


@lru_cache
def _unit_influence() -> Array:
    return _influence(response_of(Actuator()), APPROACH.stretch, APPROACH.stretch)


@lru_cache
def _pairs(knots: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    return np.tril_indices(knots, -1)


def _influence(response: Response, knots: Array, stretch: Array) -> Array:
    """A held command is a step up at one knot and a step down at the next."""
    later, earlier = _pairs(len(knots))
    h1, h2, h3 = response.steps.over(knots[later] - knots[earlier]).T
    widening = stretch[later] - stretch[earlier]
    steps = np.zeros((4, len(knots), len(knots)))
    steps[:, later, earlier] = h2, h3, h1 * widening, h2 * widening
    return steps[:, :, :-1] - steps[:, :, 1:]


class Integrals:
    """An actuator's output at the knots, integrated once and twice."""

    def __init__(
        self, response: Response, plan: Plan, row: int, lagging: tuple[float, ...]
    ) -> None:
        """`row` picks the command; `lagging` is the actuator's state."""
        self.by_command = influence(response, plan)
        values = self.by_command @ plan.commands[row]
        self._stretch, self._knots = plan.grid.stretch, plan.knots
        if lagging:
            f0, f1, f2 = (response.free.over(plan.knots).reshape(-1, 3, len(lagging)) @ lagging).T
            values += f1, f2, f0 * self._stretch, f1 * self._stretch
        self.once, self.twice, self.once_by_time, self.twice_by_time = values

    def starting_from(self, angle: float, rate: float) -> "Integrals":
        """Add the constants of integration."""
        self.once += rate
        self.twice += angle + rate * self._knots
        self.twice_by_time += rate * self._stretch
        return self


class Flight:
    """Where a plan leads. Arrays have an entry for each knot."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        """Fly the plan. Each interval is an arc, which is exact unless the steering lags."""
        self.problem, self.plan = problem, plan
        model, state, speed = problem.model, problem.state, problem.speed
        self._steering = steering = Integrals(model.steering, plan, 0, state.accel_state)
        self.heading = steering.once / speed
        self._lengths = speed * plan.steps
        self._mean_heading = (steering.twice[1:] - steering.twice[:-1]) / self._lengths
        self._turn = self.heading[1:] - self.heading[:-1]
        bend = self._turn * self._turn
        shortening = bend * (1.0 / 24.0 + bend / 2880.0)  # −log of a chord's share of its arc
        self.chords: Complex = self._lengths * np.exp(1j * self._mean_heading - shortening)
        self.position: Complex = np.zeros(len(plan.knots), complex)
        self.chords.cumsum(out=self.position[1:])

        target, self.target_velocity = target_path(problem, plan.knots)
        self.relative: Complex = target - self.position
        """From the vehicle to the target."""
        self._pivots = state.pivot * np.exp(1j * (self.heading + problem.crab))
        self.sight: Complex = self.relative - self._pivots
        """From the camera to the target."""
        self.turret = Integrals(model.motor, plan, 1, state.torque_state).starting_from(
            state.pan, state.pan_rate
        )
        """Once is the pan rate and twice the pan."""
        power = np.add(*(plan.commands * plan.commands / model.cheapness))
        self.effort = 0.5 * float(power @ plan.steps)
        self.effort_by_time = 0.5 * float(power @ (plan.grid.stretch[1:] - plan.grid.stretch[:-1]))

    @cached_property
    def settled(self) -> Integrals:
        """The settled pan rate and pan, to which the mount's limits apply."""
        problem = self.problem
        if not problem.model.motor.order:
            return self.turret
        ideal = response_of(Actuator(d=problem.model.motor.gain))
        return Integrals(ideal, self.plan, 1, ()).starting_from(
            problem.settled_pan, problem.settled_rate
        )

    @cached_property
    def gradients(self) -> tuple[Array, Array, Complex]:
        """Of the heading, each interval's mean heading and the relative position.

        The columns are the accelerations, then the time to capture.
        """
        steering, plan = self._steering, self.plan
        stretch = plan.grid.stretch
        both = np.empty((2, len(plan.knots), len(plan.knots)))
        both[:, :, :-1] = steering.by_command[:2]
        both[:, :, -1] = steering.once_by_time, steering.twice_by_time
        heading = both[0] / self.problem.speed
        growth = (stretch[1:] - stretch[:-1]) / plan.steps
        mean_heading = (both[1, 1:] - both[1, :-1]) / self._lengths[:, None]
        mean_heading[:, -1] -= self._mean_heading * growth

        turn = self._turn
        shortening = turn * (1.0 / 12.0 + turn * turn / 720.0)
        log_chords = 1j * mean_heading - shortening[:, None] * (heading[1:] - heading[:-1])
        log_chords[:, -1] += growth
        relative: Complex = np.zeros(heading.shape, complex)
        (log_chords * -self.chords[:, None]).cumsum(axis=0, out=relative[1:])
        relative[:, -1] += self.target_velocity * stretch
        return heading, mean_heading, relative

    @cached_property
    def sight_gradient(self) -> Complex:
        """The same for `sight`."""
        heading, _, relative = self.gradients
        gradient: Complex = relative - 1j * self._pivots[:, None] * heading
        return gradient


def target_path(problem: Problem, times: Array) -> tuple[Complex, Complex]:
    """The target's position and velocity in the vehicle's medium, if it keeps its arc."""
    moved, velocity = travel(problem.target_velocity, problem.target_turn_rate, times)
    return problem.target + moved + problem.drift * times, velocity + problem.drift
