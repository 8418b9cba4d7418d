"""From the frame of the rollouts to the world's, and back."""

from cmath import rect

import numpy as np
from numpy.typing import ArrayLike

from turret_guidance.laws.protocol import PlannedPath
from turret_guidance.laws.rollouts.envelope import Batch
from turret_guidance.laws.rollouts.rollout import Flights, Rollout
from turret_guidance.surroundings.grid import Points


class Placing:
    """Rollouts start at zero, along the real axis, once the delay is over."""

    def __init__(self, rollout: Rollout) -> None:
        """Work out that pose."""
        state, heading = rollout.state, rollout.motion.heading
        self._rollout, self._times = rollout, (rollout.times + rollout.delay).astype(float)
        self._drift = state.wind * self._times
        self.origin = complex(*state.pursuer[:2]) + rollout.lead * rect(1.0, heading)
        self.axis = rect(1.0, heading + rollout.turned)

    def path(self, flights: Flights) -> Points:
        """Where each step ends, over the ground."""
        points: Points = (flights.x + 1j * flights.y) * self.axis + (self.origin + self._drift)
        return points

    def noses(self, flights: Flights) -> Points:
        """The direction of travel there, of length 1."""
        noses: Points = (np.cos(flights.headings) + 1j * np.sin(flights.headings)) * self.axis
        return noses

    def planned_path(self, flight: Flights, stamp: int) -> PlannedPath:
        """One flight, from where the vehicle was at `stamp`."""
        rollout = self._rollout
        points = np.r_[complex(*rollout.state.pursuer[:2]), self.path(flight)]
        headings = (
            np.r_[0.0, flight.headings.astype(float) + rollout.turned] + rollout.motion.heading
        )
        return PlannedPath(stamp, np.r_[0.0, self._times], points.real, points.imag, headings)

    def local(self, points: ArrayLike) -> Batch:
        """Points of the world, in the frame of the rollouts."""
        local: Batch = (np.asarray(points) - self.origin) / self.axis
        return local
