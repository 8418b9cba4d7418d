"""What a plan must satisfy, other than the bounds on its commands.

A gradient has a column for each acceleration, then the time to capture, then each torque.
"""

from collections.abc import Callable
from functools import cached_property
from math import inf, pi
from typing import NamedTuple

import numpy as np

from turret_guidance.laws.predictive.flight import Flight
from turret_guidance.laws.predictive.way_out import WayOut
from turret_guidance.scenario.actuator import Array

SAFETY_FIRST = 10.0
"""How much worse it is to break a limit than to miss by as much."""
DWELL_MARGIN = 0.08
"""A further margin through a dwell, for what happens between knots."""
MOUNT_TOLERANCE = 0.05
"""How much pan, as a share of the half angle, a plan may count on that the guard will deny it."""


class Constraint(NamedTuple):
    """low ≤ values ≤ high."""

    name: str
    """The parameter behind it."""
    values: Array
    low: float
    high: float
    gradient: Callable[[], Array]
    unit: float
    """The shortfall that counts as a whole miss."""
    tolerance: float
    """The shortfall that the margin absorbs."""

    @property
    def shortfall(self) -> float:
        """How far the worst value lies outside."""
        values = self.values.tolist()
        return float(max(max(values) - self.high, self.low - min(values), 0.0))


class Constraints:
    """All the constraints on one flight. The first two are the range and the pointing."""

    def __init__(self, flight: Flight) -> None:
        """Measure the flight; gradients wait until they are asked for."""
        self.flight = flight
        self._intervals = len(flight.plan.steps)
        self.view = slice(flight.plan.grid.entry, None)
        """The knots at which the target must be in view."""
        self._spare = DWELL_MARGIN if flight.plan.dwell else 0.0
        ahead = flight.plan.knots[self.view] * (flight.problem.speed / flight.problem.far)
        self._swell = 1.0 + self._spare * np.minimum(ahead, 1.0)
        """Range and pointing are overstated by this, where there is time to act on it."""
        self._sight = flight.sight[self.view] + 1e-9 * flight.problem.far
        limits = self._min_range(), self._way_out(), self._pan_rate(), self._travel()
        self.all = [self._range(), self._pointing(), *filter(None, limits)]
        self.shortfalls = [constraint.shortfall for constraint in self.all]

    @cached_property
    def miss(self) -> float:
        """The shortfalls together, in whole misses."""
        return sum(
            s / constraint.unit for s, constraint in zip(self.shortfalls, self.all, strict=True)
        )

    @cached_property
    def met(self) -> bool:
        """Whether the plan captures within the limits, though it may eat into the margins."""
        return all(s <= d.tolerance for s, d in zip(self.shortfalls, self.all, strict=True))

    def _range(self) -> Constraint:
        flight, problem, view = self.flight, self.flight.problem, self.view
        distance, farthest = abs(self._sight), problem.model.scenario.sensor.range

        def gradient() -> Array:
            outward = (self._swell * self._sight.conj() / distance)[:, None]
            return self._by_vehicle((outward * flight.sight_gradient[view]).real)

        values, tolerance = (
            self._swell * distance,
            farthest * (1.0 + 0.5 * self._spare) - problem.far,
        )
        return Constraint(
            "sensor.range", values, problem.near, problem.far, gradient, farthest, tolerance
        )

    def _pointing(self) -> Constraint:
        flight, problem, view = self.flight, self.flight.problem, self.view
        relative, turret = self._sight, flight.turret
        boresight = flight.heading[view] + turret.twice[view] + problem.crab
        error = np.arctan2(relative.imag, relative.real) - boresight
        error = (error + pi) % (2.0 * pi) - pi

        def gradient() -> Array:
            heading, position = flight.gradients[0], flight.sight_gradient
            sighting = self._by_vehicle((position[view] / relative[:, None]).imag - heading[view])
            panning = self._by_turret(turret.by_command[1, view], turret.twice_by_time[view])
            return self._swell[:, None] * (sighting - panning)

        clearance = problem.clearance / max(min(map(abs, relative.tolist())), problem.near)
        half = max(problem.half_angle - clearance, 0.3 * problem.half_angle)
        widest = problem.model.scenario.sensor.half_angle
        if widest >= pi:  # The sensor sees all round.
            half = 2.0 * pi
        tolerance = widest * (1.0 + 0.5 * self._spare) - problem.half_angle
        return Constraint(
            "sensor.half_angle", self._swell * error, -half, half, gradient, 1.0, tolerance
        )

    def _min_range(self) -> Constraint | None:
        """The range where it is least, which is seldom at a knot."""
        flight, problem = self.flight, self.flight.problem
        sensor = problem.model.scenario.sensor
        if not sensor.min_range:
            return None
        starts = flight.relative[:-1]
        moves = flight.relative[1:] - starts
        shares = np.minimum(np.maximum(-(starts / (moves + 1e-12)).real, 0.0), 1.0)
        ranges = abs(starts + shares * moves)
        if shares[0] == 0.0:  # The present range cannot be helped.
            ranges[0] = inf
        index = int(ranges.argmin())
        if ranges[index] > problem.min_range + 0.5 * sensor.range:
            return None
        share, ends = float(shares[index]), slice(index, index + 2)
        own_velocity = problem.speed * np.exp(1j * flight.heading[ends])
        before, after = (flight.target_velocity[ends] - own_velocity).tolist()
        bulge = 0.5 * share * (1.0 - share) * flight.plan.steps[index] * (before - after)
        nearest = complex(starts[index] + share * moves[index] + bulge) + 1e-9j * sensor.range

        def gradient() -> Array:
            position = np.array([[1.0 - share, share]]) @ flight.gradients[2][ends]
            return self._by_vehicle((position * (nearest.conjugate() / abs(nearest))).real)

        return Constraint(
            "sensor.min_range", np.array([abs(nearest)]), problem.min_range, inf, gradient,
            sensor.range / SAFETY_FIRST, problem.min_range - sensor.min_range,
        )  # fmt: skip

    def _way_out(self) -> Constraint | None:
        """The least range after the plan's end, if the vehicle then turns away."""
        problem = self.flight.problem
        sensor = problem.model.scenario.sensor
        if not sensor.min_range:
            return None
        way_out = WayOut(self.flight)
        if way_out.range > problem.min_range + 0.25 * sensor.range:
            return None
        return Constraint(
            "sensor.min_range", np.array([way_out.range]), problem.min_range, inf,
            lambda: self._by_vehicle(way_out.gradient()), sensor.range / SAFETY_FIRST,
            max(problem.min_range - problem.hazard.radius, 1e-3 * sensor.min_range),
        )  # fmt: skip

    def _pan_rate(self) -> Constraint | None:
        problem = self.flight.problem
        limit = problem.model.mount.max_rate
        if limit == inf or problem.model.mount.fixed:
            return None
        settled, duration = self.flight.settled, float(self.flight.plan.knots[-1])
        return Constraint(
            "turret.max_rate", settled.once[1:], -limit, limit,
            lambda: self._by_turret(settled.by_command[0, 1:], settled.once_by_time[1:]),
            1.0 / (SAFETY_FIRST * duration), MOUNT_TOLERANCE * problem.half_angle / duration,
        )  # fmt: skip

    def _travel(self) -> Constraint | None:
        """The pan at every knot to come and, first, where the mount can stop after the last."""
        problem = self.flight.problem
        # The guard brakes in whole ticks, and the plan may end in the middle of one.
        mount, reacting = problem.model.mount, 1.5 * problem.model.tick
        if mount.fixed or mount.max_pan == -mount.min_pan == inf:
            return None
        settled = self.flight.settled
        rate = float(settled.once[-1])
        stopping = abs(rate) / mount.braking
        pans = settled.twice.copy()
        pans[0] = pans[-1] + rate * (0.5 * stopping + reacting)

        def gradient() -> Array:
            rows = self._by_turret(settled.by_command[1], settled.twice_by_time)
            of_rate = self._by_turret(settled.by_command[0, -1:], settled.once_by_time[-1:])
            rows[0] = rows[-1] + (stopping + reacting) * of_rate
            return rows

        return Constraint(
            "turret.min_pan and turret.max_pan", pans, mount.min_pan, mount.max_pan, gradient,
            1.0 / SAFETY_FIRST, MOUNT_TOLERANCE * problem.half_angle,
        )  # fmt: skip

    def _by_vehicle(self, columns: Array) -> Array:
        gradient = np.zeros((len(columns), 2 * self._intervals + 1))
        gradient[:, : self._intervals + 1] = columns
        return gradient

    def _by_turret(self, by_torque: Array, by_time: Array) -> Array:
        gradient = np.zeros((len(by_time), 2 * self._intervals + 1))
        gradient[:, self._intervals] = by_time
        if not self.flight.problem.model.mount.fixed:
            gradient[:, self._intervals + 1 :] = by_torque
        return gradient
