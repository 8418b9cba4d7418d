"""What a plan among obstacles is worth. A cost of 1 is that of losing the subject throughout."""

import numpy as np

from turret_guidance.laws.follow.envelope import STEPS, Batch
from turret_guidance.laws.follow.rollout import CHANGE, Flights, Rollout
from turret_guidance.laws.follow.sighting import Sight, look
from turret_guidance.laws.route.collision import no_room_to_stop, rejection
from turret_guidance.laws.route.placing import Placing
from turret_guidance.model.mount import Mount
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.grid import Points
from turret_guidance.surroundings.navigator import Goal, Navigator
from turret_guidance.surroundings.world import Surroundings

PICTURE_EDGE = 0.45
"""The subject starts to count as lost this share of the picture before its edge."""
ASTRAY = 0.15
"""The cost of each radian that the mount cannot make up."""
RANGE_EDGE = 0.15
"""And this share of the ring's depth before its far edge."""
SIGHT_STEPS = np.arange(2, STEPS, 4)
"""The line of sight is tested at these steps, and at `SAMPLES` along it."""
SAMPLES = ((np.arange(12) + 0.5) / 12).astype(np.float32)
GRAZING = 0.3
"""A line of sight that passes a corner by less than this, m, starts to count as blocked."""
SIDE_TURNS = 0.3
"""The cost of losing the subject if they took a likely turn instead."""
LAGGING, CROWDING, SLACK = 0.25, 0.15, 0.15
"""The costs of being a metre behind and ahead of the standoff, beyond a slack in metres."""
HASTE = 0.6
"""The cost of each second of driving that is left to a place."""
ELBOW_ROOM, NEAR_WALL = 0.3, 0.5
"""Within this of the least clearance, m, a step costs up to this much."""
TOO_NEAR, BERTH = 3.0, 0.3
"""The cost of being at the edge of someone's space, rising from this far outside it, m."""
PRESSING = 6.0
"""The cost of driving at top speed towards someone there."""
SURGE, TURN, JERK = 0.3, 0.05, 0.4
"""The costs of full surge, of the sharpest turn, and of a full change of turn at every step."""
PATIENCE = 0.7
"""The future fades with this time constant, in horizons."""


class Cost:
    """For one round of the search."""

    def __init__(
        self,
        scenario: Scenario,
        world: Surroundings,
        navigator: Navigator,
        rollout: Rollout,
        goal: Goal,
        forecasts: Points,
        standoff: float,
    ) -> None:
        """`forecasts` are the subject's likely paths, and `standoff` how far behind to keep."""
        self._scenario, self._world, self._navigator = scenario, world, navigator
        self._rollout, self._placing, self._mount = rollout, Placing(rollout), Mount(scenario)
        self._goal, self._forecasts, self._standoff = goal, forecasts, standoff
        weights = rollout.steps * np.exp(rollout.times / (-PATIENCE * rollout.times[-1]))
        self._weights = weights / weights.sum()
        self._sight_weights = self._weights[SIGHT_STEPS] / self._weights[SIGHT_STEPS].sum()
        times = rollout.times + rollout.delay
        self._movers = [
            (each.position + each.velocity * times, each.radius) for each in world.movers
        ]

    def __call__(self, flights: Flights) -> Batch:
        """Each plan's cost."""
        world, rollout, placing = self._world, self._rollout, self._placing
        path, noses = placing.path(flights), placing.noses(flights)
        sight, clearance = (
            look(self._scenario, self._mount, rollout, flights),
            world.field.clearance(path),
        )
        cramped = _ramp(-clearance, -world.least_clearance - ELBOW_ROOM, ELBOW_ROOM)
        costs = self._progress(path, sight) + NEAR_WALL * cramped * cramped
        costs += no_room_to_stop(world, rollout, flights, path, noses)
        costs += self._people(flights, path, noses) + self._effort(flights)
        cameras = (path + rollout.state.pivot * noses)[:, SIGHT_STEPS]
        total: Batch = costs @ self._weights + self._lost(sight, cameras)
        return total + rejection(world, placing, clearance)

    def _lost(self, sight: Sight, cameras: Points) -> Batch:
        """Out of the picture, out of range or hidden. Pointing counts only while they are near."""
        goal, steps = self._goal, SIGHT_STEPS
        edge = RANGE_EDGE * (goal.far - goal.near)
        unseen = np.maximum(
            self._hidden(cameras, self._forecasts[0, steps]),
            _ramp(sight.range[:, steps], goal.far - edge, edge),
        )
        off = _ramp(sight.off, 1.0 - PICTURE_EDGE, PICTURE_EDGE) ** 2 + ASTRAY * sight.astray
        off = off.reshape(len(off), len(steps), -1).mean(axis=2)
        lost: Batch = (
            unseen + (1.0 - unseen) * np.minimum(off, 1.0 + 0.3 * unseen + 9 * (not goal.is_place))
        ) @ self._sight_weights
        if not goal.is_place:
            middle = STEPS // 2
            turns = self._hidden(cameras[:, len(steps) // 2 - 1, None], self._forecasts[1:, middle])
            lost += SIDE_TURNS * turns.mean(axis=1)
        return lost

    def _hidden(self, cameras: Points, subjects: Points) -> Batch:
        """From 0, where the line of sight is well clear, to 1.

        A wall between two samples is within half their spacing of one, so none is missed.
        """
        lines, radius = cameras - subjects, self._goal.disc.radius
        lengths = abs(lines) + 1e-9
        spans = np.maximum(lengths - radius, 0.0)
        along = radius + spans[..., None] * SAMPLES
        room = self._world.field.to_solid(subjects[:, None] + (lines / lengths)[..., None] * along)
        grazing = GRAZING * (0.3 if self._goal.is_place else 1.0)
        room = room.min(axis=-1) - (0.5 / len(SAMPLES)) * spans
        if cameras.shape[1] == len(SIGHT_STEPS):
            for path, size in self._movers:
                seen = (path[SIGHT_STEPS] - subjects) * (lengths / (lines + 1e-9))
                between = (seen.real > radius + size) & (seen.real < lengths)
                room = np.where(between, np.minimum(room, abs(seen.imag) - 0.5 * size), room)
        return _ramp(-room, -grazing, grazing) ** 2

    def _progress(self, path: Points, sight: Sight) -> Batch:
        """By the cost-to-go, since the straight line would hold the vehicle behind a wall."""
        goal, top = self._goal, self._rollout.envelope.top
        left = self._navigator.cost_to_go(path)
        known = np.isfinite(left)
        left = np.where(known, left, left[known].max(initial=0.0) + 1.0)
        if goal.is_place:
            return (HASTE / top) * left
        detour = np.maximum(left - 1.1 * abs(path - goal.disc.centre) - 0.2, 0.0)
        behind = sight.range + detour - self._standoff
        ahead = np.maximum(-behind - SLACK, 0.0)
        behind = np.maximum(behind - SLACK, 0.0)
        costs: Batch = LAGGING * behind * np.minimum(behind, 1.5) + CROWDING * ahead * ahead
        return costs

    def _people(self, flights: Flights, path: Points, noses: Points) -> Batch | float:
        """Keep out of the subject's `min_range` and a bystander's way, and drive at neither."""
        rollout, costs = self._rollout, 0.0
        own = self._scenario.pursuer.radius
        people = [(where, own + radius + 0.1) for where, radius in self._movers]
        if not self._goal.is_place:
            kept = max(rollout.hazards[0].radius, own + self._goal.disc.radius)
            people.append((self._forecasts[0], kept))
        pace = flights.speeds * (1.0 / rollout.envelope.top)
        for where, radius in people:
            offsets = where - path
            distance = abs(offsets) + 1e-9
            if distance.min() > radius + 3.0 * BERTH:
                continue
            towards = np.maximum(pace * (offsets * noses.conj()).real / distance, 0.0)
            near = _ramp(-distance, -radius - BERTH, BERTH)
            closing = _ramp(-distance, -radius - 2.0 * BERTH, 2.0 * BERTH)
            costs = costs + TOO_NEAR * 0.2 * near * near + PRESSING * towards * closing * closing
        return costs

    def _effort(self, flights: Flights) -> Batch:
        rollout, envelope = self._rollout, self._rollout.envelope
        surges = flights.surges / (envelope.surge * rollout.steps)
        turns = flights.yaw_rates * (1.0 / envelope.spin)
        jerks = (turns - rollout.yaw_rate / envelope.spin) @ CHANGE
        effort: Batch = SURGE * surges * surges + TURN * turns * turns + JERK * jerks * jerks
        return effort


def _ramp(values: Batch, start: float, width: float) -> Batch:
    """From 0 at `start` to 1, `width` later."""
    return np.minimum(np.maximum((values - start) * (1.0 / width), 0.0), 1.0)
