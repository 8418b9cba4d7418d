"""What a plan is worth. A cost of 1 is that of having the target out of view throughout."""

import numpy as np

from turret_guidance.laws.follow.envelope import STEPS, Batch
from turret_guidance.laws.follow.rollout import CHANGE, Flights, Rollout
from turret_guidance.laws.follow.shake import Shake
from turret_guidance.laws.follow.sighting import Sight, length, look, wrapped
from turret_guidance.laws.route.collision import obstacle_costs
from turret_guidance.model.geometry import in_picture, line_of_sight
from turret_guidance.model.mount import Mount
from turret_guidance.model.ring import ring
from turret_guidance.safety.escape import Hazard
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.world import Surroundings

PICTURE_EDGE = 0.12
"""The target starts to count as lost this share of the picture before its edge."""
RANGE_EDGE = 0.08
"""And this share of the ring's depth before either range."""
OFF_CENTRE = 0.12
"""The cost of having it at the picture's edge, and not in the middle."""
ASTRAY = 0.05
"""The cost of each radian that the mount cannot make up."""
STANDOFF, STANDOFF_SLACK, OFF_STATION = 0.5, 0.1, 0.3
"""The range to keep and the slack about it, as shares of the ring; and the cost of its edges."""
TRAILING, TRAILING_SLACK, BRISK_SUBJECT = 0.66, 0.03, 0.4
"""A vehicle that can stop keeps this range from a subject at this share of its own top speed, who
may halt or turn back at any moment."""
UNDER_WAY = 0.3
"""Those costs count by this share if it cannot stop: it needs the whole picture and ring."""
HASTE = 3.0
"""The cost of being out of range by as far as the vehicle can go within the horizon."""
BERTH, TOO_NEAR = 0.5, 12.0
"""The wall rises from this share of the guard's radius outside it, and costs this at the radius."""
DRIVING_NEAR = 0.3
"""A vehicle that can stop pays this share of that at top speed, and nothing for standing by."""
WANDER = 0.3
"""The share of its speed at which the target may stray from its course, for up to `WANDER_TIME`."""
WANDER_TIME = 0.12
"""A share of the horizon."""
EFFORT, JERK = 0.06, 0.15
"""The cost of turning hard throughout, and of a full change of turn or surge at every step."""
FACING = 0.4
"""The cost of the subject's being abeam of a vehicle that can stop, if only panning costs."""
URGENT = 0.2
"""While the subject is out of the picture or too far, a steady picture counts by this share."""
UNSEEN = 2.0
"""The further cost of losing the picture, at any range, when the sensor is also the detector."""
PATIENCE = 0.8
"""The future fades with this time constant, in horizons."""


class Cost:
    """For one round of the search."""

    def __init__(
        self,
        scenario: Scenario,
        mount: Mount,
        shake: Shake,
        world: Surroundings | None,
        rollout: Rollout,
        commanded: float,
    ) -> None:
        """Work out what all plans share. `commanded` is the yaw rate that they start from."""
        self._scenario, self._mount, self._rollout = scenario, mount, rollout
        self._shake, self._world, self._commanded = shake, world, commanded
        space, sensor = rollout.state.space, scenario.sensor
        self.near, self.far = ring(scenario, space.height if space else 0.0)
        if self.far <= self.near:  # Wait where the range would do, in case the height changes.
            self.near, self.far = sensor.min_range, sensor.range
        self._horizon = horizon = STEPS * rollout.envelope.step
        weights = rollout.steps * np.exp(rollout.times / (-PATIENCE * horizon))
        self._weights = weights / weights.sum()
        self._stops = rollout.band[0] <= 0.0
        self._comfort = 1.0 if self._stops else UNDER_WAY
        self._straying = np.minimum(rollout.times, WANDER_TIME * horizon)
        self._hazards = [(each, *rollout.path_of(each)) for each in rollout.hazards if each.radius]
        now = line_of_sight(rollout.state)
        seen = now.range < self.near or (now.range <= sensor.range and in_picture(now, sensor))
        self._calm = 1.0 if seen else URGENT

    def __call__(self, flights: Flights) -> tuple[Batch, Batch]:
        """Each plan's cost; and how far the target is lost at each step, from 0 to 1."""
        rollout, mount = self._rollout, self._mount
        sight = look(self._scenario, mount, rollout, flights)
        unseen = _ramp(sight.off, 1.0 - PICTURE_EDGE, PICTURE_EDGE)
        lost = np.maximum(unseen, self._out_of_range(sight.range))
        centring = np.minimum(sight.off, 1.0)
        costs = lost + self._comfort * (OFF_CENTRE * centring * centring + ASTRAY * sight.astray)
        if self._scenario.tracker.uses_sensor:
            costs += UNSEEN * unseen
        if self._stops and mount.min_pan < 0.0 < mount.max_pan:  # Facing them, it is ready to go.
            costs += FACING * (1.0 - rollout.envelope.vehicle_share) * (1.0 - np.cos(sight.bearing))
        costs += self._station(sight) + self._effort(flights, sight)
        costs += self._calm * self._shake.cost(rollout, flights, sight, self._commanded)
        for hazard, x, y in self._hazards:
            costs += self._wall(hazard, length(x - flights.x, y - flights.y), flights.speeds)
        totals = costs @ self._weights
        if self._world is not None:
            totals += obstacle_costs(self._scenario, self._world, rollout, flights, self._weights)
        return totals, lost

    def _out_of_range(self, distance: Batch) -> Batch:
        depth = self.far - self.near
        doubt = min(3.5 * self._rollout.state.target_doubt, 0.25 * depth)
        edge = RANGE_EDGE * depth + doubt
        return _ramp(abs(distance - (self.near + 0.5 * depth)), 0.5 * depth - edge, edge)

    def _station(self, sight: Sight) -> Batch:
        """A pull towards the standoff: gentle within the ring, and steady beyond it."""
        envelope, depth, edge = self._rollout.envelope, self.far - self.near, 0.5 - STANDOFF_SLACK
        subject, standoff, slack = self._rollout.hazards[0], STANDOFF, STANDOFF_SLACK
        if self._stops:
            brisk = min(abs(subject.velocity) / (BRISK_SUBJECT * envelope.top), 1.0)
            standoff, slack = STANDOFF + brisk * (TRAILING - STANDOFF), TRAILING_SLACK
        off = abs(sight.range - (self.near + standoff * depth)) * (1.0 / depth) - slack
        off = np.maximum(off, 0.0)
        within = np.minimum(off, edge)
        beyond = (off - within) * depth
        if abs(subject.offset) > self.far:
            # Turning to face it takes time too, and may pay only after the horizon.
            beyond += abs(wrapped(sight.bearing)) * np.minimum(beyond, envelope.top / envelope.spin)
        pull = self._comfort * OFF_STATION / edge**2
        return pull * within * within + HASTE / (envelope.top * self._horizon) * beyond

    def _wall(self, hazard: Hazard, distance: Batch, speeds: Batch) -> Batch:
        """The ends of a step miss its nearest point, so the wall stands further out for them."""
        envelope, depth = self._rollout.envelope, self.far - self.near
        straying = (WANDER * abs(hazard.velocity) + hazard.growth) * self._straying
        radius = hazard.radius + np.minimum(straying, 0.2 * depth)
        radius = length(radius, np.float32(0.5 * max(envelope.slowest, 0.0) * envelope.step))
        width = min(BERTH * hazard.radius, 0.2 * depth)
        inside = np.maximum(radius + width - distance, 0.0) * (1.0 / width)
        wall: Batch = TOO_NEAR * inside * inside
        if self._stops:
            wall = np.minimum(wall, TOO_NEAR) * abs(speeds) * (DRIVING_NEAR / envelope.top)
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


def _ramp(values: Batch, start: float, width: float) -> Batch:
    """From 0 at `start` to 1, `width` later."""
    return np.minimum(np.maximum((values - start) * (1.0 / width), 0.0), 1.0)
