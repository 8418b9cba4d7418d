"""How near the vehicle must come after a plan's end, by the escape that the guard would fly."""

from cmath import exp
from math import copysign

import numpy as np

from turret_guidance.laws.predictive.flight import Flight
from turret_guidance.safety.escape import Hazard, arc, closest_pass
from turret_guidance.scenario.actuator import Array

TURN_SHARE = 0.93
"""Of the sharpest turn: a little less than the guard counts on."""


class WayOut:
    """The last command lasts out the steering's delay and a tick; then the vehicle turns away."""

    def __init__(self, flight: Flight) -> None:
        """Find the better side."""
        self._flight, problem = flight, flight.problem
        model, speed = problem.model, problem.speed
        self._back = back = exp(-1j * float(flight.heading[-1]))
        self._start = complex(flight.relative[-1]) * back
        self._hazard = hazard = Hazard(
            offset=self._start,
            radius=0.0,
            velocity=(complex(flight.target_velocity[-1]) - problem.drift) * back,
            turn_rate=problem.target_turn_rate,
            drift=problem.drift * back,
        )
        self._delay = delay = model.vehicle.delay + model.tick
        self._per_accel = model.vehicle.gain / speed
        last = self._per_accel * float(flight.plan.commands[0, -1])
        self._lead, self._turned = arc(speed, last, delay), exp(1j * last * delay)
        hazard = hazard.after(delay, self._lead, last * delay)
        sharpest = TURN_SHARE * model.vehicle.gain * model.min_range_guard.escape_rate(speed)
        away = -copysign(sharpest, hazard.offset.imag)
        self._pass = closest_pass(hazard, speed, away)
        if self._pass.room < 1.5 * problem.min_range:
            self._pass = max(self._pass, closest_pass(hazard, speed, -away), key=lambda p: p.room)
        self.range = self._pass.room

    def gradient(self) -> Array:
        """One row: by each acceleration, then by the time to capture.

        At a closest approach, a small change in its moment makes no difference to the range.
        """
        flight, hazard, (_, time, own, offset) = self._flight, self._hazard, self._pass
        heading, _, relative = flight.gradients
        outward = (self._turned * offset / (abs(offset) or 1.0)).conjugate()
        swung = own * self._turned
        row = (outward * self._back * relative[-1]).real
        row -= (outward * 1j * (self._lead + swung)).real * heading[-1]
        by_last_turn = 1j * self._delay * (0.5 * self._lead + swung)
        row[-2] -= (outward * by_last_turn).real * self._per_accel
        travel = arc(hazard.velocity, hazard.turn_rate, self._delay + time)
        row[-1] += (outward * 1j * hazard.turn_rate * travel).real
        return np.asarray(row[None])
