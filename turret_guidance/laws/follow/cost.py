"""What a plan is worth. A cost of 1 is that of having the target out of view throughout."""

from math import pi, sqrt

import numpy as np

from turret_guidance.laws.follow.shake import Shake
from turret_guidance.laws.follow.weights import CAN_STOP, UNDER_WAY
from turret_guidance.laws.rollouts.collision import obstacle_costs
from turret_guidance.laws.rollouts.envelope import STEPS, Batch
from turret_guidance.laws.rollouts.rollout import CHANGE, Flights, Rollout, ramp
from turret_guidance.laws.rollouts.sighting import Sight, length, look, wrapped
from turret_guidance.model.aim.framing import softness
from turret_guidance.model.geometry import in_picture, line_of_sight
from turret_guidance.model.mount import Mount
from turret_guidance.model.ring import ring
from turret_guidance.safety.escape import Hazard
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.world import Surroundings

RANGE_EDGE = 0.08
"""The target starts to count as lost this share of the ring's depth before either range."""
BRISK_SUBJECT = 0.4
"""A subject is brisk at this share of the vehicle's top speed."""
GENTLE = 0.4
"""The pull towards the standoff is gentle within this share of the ring from it."""
HASTE = 3.0
"""The cost of being out of range by as far as the vehicle can go within the horizon."""
BERTH, TOO_NEAR = 0.5, 4.0
"""The wall rises from this share of the guard's radius outside it, and costs this at the radius."""
WANDER = 0.3
"""The share of its speed at which the target may stray from its course, for up to `WANDER_TIME`."""
WANDER_TIME = 0.12
"""A share of the horizon."""
EFFORT, JERK = 0.06, 0.15
"""The cost of turning hard throughout, and of a full change of turn or surge at every step."""
FACING = 0.4
"""A vehicle that can stop faces the subject, ready to go. This is the cost of having them abeam,
times the mount's share of the effort."""
STRANDED, ROLLING = 3.0, 0.3
"""The cost of a car's making no progress towards a subject who is out of the picture. It counts
as rolling from this share of its top speed."""
UNSEEN, UNSEEN_EDGE = 2.0, 0.12
"""The further cost of losing the picture when the sensor is also the detector, and its margin."""
PATIENCE = 0.8
"""The future fades with this time constant, in horizons."""


class Cost:
    """For one round of the search."""

    def __init__(
        self,
        scenario: Scenario,
        shake: Shake,
        world: Surroundings | None,
        rollout: Rollout,
        *,
        commanded: float,
        makes_way: bool,
    ) -> None:
        """Work out what all plans share. `commanded` is the yaw rate that they start from."""
        self._scenario, self._rollout = scenario, rollout
        self._mount = mount = Mount(scenario)
        self._shake, self._world = shake, world
        self._commanded, self._makes_way = commanded, makes_way
        space, sensor = rollout.state.space, scenario.sensor
        self.near, self.far = ring(scenario, space.height if space else 0.0)
        if self.far <= self.near:  # Wait where the range would do, in case the height changes.
            self.near, self.far = sensor.min_range, sensor.range
        self._horizon = horizon = STEPS * rollout.envelope.step
        shares = rollout.steps * np.exp(rollout.times / (-PATIENCE * horizon))
        self._shares = shares / shares.sum()
        """Of each step in the whole cost."""
        self._stops = rollout.band[0] <= 0.0
        self._weights = weights = CAN_STOP if self._stops else UNDER_WAY
        self._off_centre = weights.off_centre / sqrt(softness(scenario))
        self._straying = np.minimum(rollout.times, WANDER_TIME * horizon)
        self._hazards = [(each, *rollout.path_of(each)) for each in rollout.hazards if each.radius]
        now = line_of_sight(rollout.state)
        seen = now.range < self.near or (now.range <= sensor.range and in_picture(now, sensor))
        self._calm = 1.0 if seen and not self._makes_way else weights.urgent
        self._faces = self._stops and not makes_way and mount.min_pan < 0.0 < mount.max_pan
        if scenario.places.x and self._stops and not seen:  # There is no picture on the way.
            self._calm, self._faces = 0.0, False

    def __call__(self, flights: Flights) -> tuple[Batch, Batch]:
        """Each plan's cost; and how far the target is lost at each step, from 0 to 1."""
        rollout, mount, weights = self._rollout, self._mount, self._weights
        sight = look(self._scenario, mount, rollout, flights)
        unseen = ramp(sight.off, 1.0 - weights.picture_edge, weights.picture_edge)
        lost = np.maximum(unseen, self._out_of_range(sight.range))
        centring = np.minimum(sight.off, 1.0)
        costs = lost + self._off_centre * centring * centring + weights.astray * sight.astray
        if self._scenario.tracker.uses_sensor:
            costs += UNSEEN * ramp(sight.off, 1.0 - UNSEEN_EDGE, UNSEEN_EDGE)
        if self._faces:
            costs += FACING * (1.0 - rollout.envelope.vehicle_share) * (1.0 - np.cos(sight.bearing))
        if self._stops and rollout.envelope.min_radius:
            costs += STRANDED * unseen * self._stranded(flights, sight)
        costs += self._station(flights, sight) + self._effort(flights, sight)
        shake = self._shake.cost(rollout, flights, sight, self._commanded, weights.drift)
        costs += self._calm * shake
        for hazard, x, y in self._hazards:
            costs += self._wall(hazard, length(x - flights.x, y - flights.y), flights.speeds)
        totals = costs @ self._shares
        if self._world is not None:
            totals += obstacle_costs(self._scenario, self._world, rollout, flights, self._shares)
        return totals, lost

    def _out_of_range(self, distance: Batch) -> Batch:
        depth = self.far - self.near
        doubt = min(3.5 * self._rollout.state.target_doubt, 0.25 * depth)
        edge = RANGE_EDGE * depth + doubt
        return ramp(abs(distance - (self.near + 0.5 * depth)), 0.5 * depth - edge, edge)

    def _station(self, flights: Flights, sight: Sight) -> Batch:
        """A pull towards the standoff: gentle near it, and steady from afar."""
        envelope, weights, subject = self._rollout.envelope, self._weights, self._rollout.hazards[0]
        depth = self.far - self.near
        brisk = min(abs(subject.velocity) / (BRISK_SUBJECT * envelope.top), 1.0)
        standoff = weights.standoff + brisk * (weights.trailing - weights.standoff)
        off = np.maximum(abs((sight.range - self.near) / depth - standoff) - weights.slack, 0.0)
        within = np.minimum(off, GENTLE)
        beyond = (off - within) * depth
        turn = abs(wrapped(sight.bearing))
        if self._scenario.places.x:  # With another place in the way, it does well to face aside.
            beyond += (detour := self._detour(flights))
            turn = np.maximum(turn - 0.5 * pi * ramp(detour, 0.0, 0.1 * depth), 0.0)
        if abs(subject.offset) > self.far:
            # Turning to face it takes time too, and may pay only after the horizon.
            beyond += turn * np.minimum(beyond, envelope.top / envelope.spin)
        pull = weights.off_station / GENTLE**2
        costs: Batch = pull * within * within + HASTE / (envelope.top * self._horizon) * beyond
        return costs

    def _detour(self, flights: Flights) -> Batch:
        """About how much longer the way is round the other places, so that none is a dead end."""
        here, (x, y) = flights.x + 1j * flights.y, self._rollout.target
        way, detour = x + 1j * y - here, np.zeros_like(flights.x)
        distance = abs(way) + 1e-9
        for hazard, x, y in self._hazards:
            seen, radius = (
                (x + 1j * y - here) * way.conj() / distance,
                (1.0 + BERTH) * hazard.radius,
            )
            between = (seen.real > 0.0) & (seen.real < distance - hazard.radius)
            aside = np.maximum(radius - abs(seen.imag), 0.0)
            detour += between * aside * aside / np.maximum(seen.real, radius)
        return detour

    def _stranded(self, flights: Flights, sight: Sight) -> Batch:
        """From 0 to 1. A car cannot turn at rest, nor ever face a point in its turning circle.

        The way round may be too long to pay within the horizon, so it is paid for setting off.
        """
        envelope = self._rollout.envelope
        standing = 1.0 - ramp(abs(flights.speeds), 0.0, ROLLING * envelope.top)
        chord = 2.0 * envelope.min_radius * abs(np.sin(sight.bearing))
        within = ramp(chord - sight.range, 0.0, envelope.min_radius)
        stranded: Batch = np.maximum(standing, within)
        return stranded

    def _wall(self, hazard: Hazard, distance: Batch, speeds: Batch) -> Batch:
        """The ends of a step miss its nearest point, so the wall stands further out for them."""
        envelope, depth = self._rollout.envelope, self.far - self.near
        straying = (WANDER * abs(hazard.velocity) + hazard.growth) * self._straying
        radius = hazard.radius + np.minimum(straying, 0.2 * depth)
        radius = length(radius, np.float32(0.5 * max(envelope.slowest, 0.0) * envelope.step))
        width = min(BERTH * hazard.radius, 0.2 * depth)
        inside = np.maximum(radius + width - distance, 0.0) * (1.0 / width)
        wall: Batch = TOO_NEAR * inside * inside
        # It pays only for driving near a subject. Near a place, that would keep it from leaving.
        if self._stops and not (self._makes_way or self._scenario.places.x):
            wall = np.minimum(wall, TOO_NEAR) * abs(speeds) / envelope.top
        return wall

    def _effort(self, flights: Flights, sight: Sight) -> Batch:
        """The paper's two terms, shared out as α has them; with surge, and a cost on jerks."""
        rollout, envelope = self._rollout, self._rollout.envelope
        share, turns = envelope.vehicle_share, flights.yaw_rates * (1.0 / envelope.spin)
        pace = 0.25 + flights.speeds * flights.speeds * (0.75 / envelope.top**2)
        jerks = (turns - self._commanded / envelope.spin) @ CHANGE
        swings = np.minimum(abs(sight.panning) / (envelope.spin * envelope.step), 2.0)
        effort: Batch = EFFORT * (share * pace * turns * turns + (1.0 - share) * swings * swings)
        effort += JERK * jerks * jerks
        if rollout.band[0] < rollout.band[1]:
            surges = flights.surges / (envelope.surge * rollout.steps)
            effort += EFFORT * share * surges * surges
            effort += 0.1 * EFFORT / envelope.top * abs(flights.speeds)
        return effort
