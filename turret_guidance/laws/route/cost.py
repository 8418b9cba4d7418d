"""What a plan among obstacles is worth. A cost of 1 is that of losing the subject throughout."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from turret_guidance.laws.rollouts.collision import no_room_to_stop, rejection
from turret_guidance.laws.rollouts.envelope import Batch
from turret_guidance.laws.rollouts.placing import Placing
from turret_guidance.laws.rollouts.rollout import CHANGE, Flights, Rollout, ramp
from turret_guidance.laws.rollouts.sighting import Sight, look
from turret_guidance.model.aim.framing import softness
from turret_guidance.model.mount import Mount
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.grid import Points
from turret_guidance.surroundings.world import Surroundings

ELBOW_ROOM, NEAR_WALL = 0.3, 0.5
"""Within this of the least clearance, m, a step costs up to this much."""
TOO_NEAR, BERTH = 0.6, 0.3
"""The cost of being at the edge of someone's space, rising from this far outside it, m."""
PRESSING = 6.0
"""The cost of driving at top speed towards someone there."""
SURGE, TURN, JERK = 0.3, 0.1, 1.5
"""The costs of full surge, of the sharpest turn, and of a full change of turn at every step.

`steadiness` scales the last.
"""
PATIENCE = 0.7
"""The future fades with this time constant, in horizons."""


class Steps(NamedTuple):
    """Where each step of each plan ends, in the world."""

    path: Points
    noses: Points
    """The direction of travel, of length 1."""
    speeds: Batch
    sight: Sight
    weights: Batch
    """How much each step counts. They add up to 1."""


class Person(NamedTuple):
    """Someone to keep away from."""

    path: Points
    """Where they are expected at each step."""
    distance: float
    """To keep between them and the vehicle's origin, m."""


Objective = Callable[[Steps], Batch]
"""Each plan's cost for what the vehicle is there to do."""


class Cost:
    """For one round of the search: the objective, room to move, and effort."""

    def __init__(
        self,
        scenario: Scenario,
        world: Surroundings,
        rollout: Rollout,
        objective: Objective,
        people: list[Person],
    ) -> None:
        """`people` includes the subject, if that is a person."""
        self._scenario, self._world, self._rollout = scenario, world, rollout
        self._placing, self._mount = Placing(rollout), Mount(scenario)
        self._objective, self._people = objective, people
        weights = rollout.steps * np.exp(rollout.times / (-PATIENCE * rollout.times[-1]))
        self._weights = weights / weights.sum()

    def __call__(self, flights: Flights) -> Batch:
        """Each plan's cost."""
        world, rollout, placing = self._world, self._rollout, self._placing
        path, noses = placing.path(flights), placing.noses(flights)
        sight = look(self._scenario, self._mount, rollout, flights)
        clearance = world.field.clearance(path)
        cramped = ramp(-clearance, -world.least_clearance - ELBOW_ROOM, ELBOW_ROOM)
        costs = NEAR_WALL * cramped * cramped + self._effort(flights)
        costs += no_room_to_stop(world, rollout, flights, path, noses)
        for person in self._people:
            costs += self._intrusion(person, flights, path, noses)
        total = self._objective(Steps(path, noses, flights.speeds, sight, self._weights))
        total += costs @ self._weights + rejection(world, placing, clearance)
        return total

    def _intrusion(
        self, person: Person, flights: Flights, path: Points, noses: Points
    ) -> Batch | float:
        """Keep out of their space, and do not drive at them."""
        offsets = person.path - path
        distance = abs(offsets) + 1e-9
        if distance.min() > person.distance + 2.0 * BERTH:
            return 0.0
        pace = flights.speeds * (1.0 / self._rollout.envelope.top)
        towards = np.maximum(pace * (offsets * noses.conj()).real / distance, 0.0)
        near = ramp(-distance, -person.distance - BERTH, BERTH)
        closing = ramp(-distance, -person.distance - 2.0 * BERTH, 2.0 * BERTH)
        costs: Batch = TOO_NEAR * near * near + PRESSING * towards * closing * closing
        return costs

    def _effort(self, flights: Flights) -> Batch:
        rollout, envelope = self._rollout, self._rollout.envelope
        surges = flights.surges / (envelope.surge * rollout.steps)
        turns = flights.yaw_rates * (1.0 / envelope.spin)
        jerks = (turns - rollout.yaw_rate / envelope.spin) @ CHANGE
        effort: Batch = SURGE * surges * surges + TURN * turns * turns
        return effort + (JERK * softness(self._scenario)) * jerks * jerks
