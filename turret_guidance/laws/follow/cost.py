"""What a plan is worth. A cost of 1 is that of having the target out of view throughout."""

import numpy as np

from turret_guidance.laws.follow.envelope import STEPS, Batch
from turret_guidance.laws.follow.rollout import CHANGE, Flights, Rollout
from turret_guidance.laws.follow.sighting import Sight, length, look, wrapped
from turret_guidance.model.mount import Mount
from turret_guidance.model.ring import ring
from turret_guidance.safety.escape import Hazard
from turret_guidance.scenario.parameters import Scenario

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
UNDER_WAY = 0.3
"""Those three count by this share if it cannot stop: it needs the whole picture and ring."""
HASTE = 3.0
"""The cost of being out of range by as far as the vehicle can go within the horizon."""
BERTH, TOO_NEAR = 0.5, 12.0
"""The wall rises from this share of the guard's radius outside it, and costs this at the radius."""
PRESSING = 60.0
"""The cost of driving at top speed towards an oncoming subject, at the guard's radius."""
WANDER = 0.3
"""The share of its speed at which the target may stray from its course, for up to `WANDER_TIME`."""
WANDER_TIME = 0.12
"""A share of the horizon."""
EFFORT, JERK = 0.06, 0.15
"""The cost of turning hard throughout, and of a full change of turn or surge at every step."""
UNSEEN = 2.0
"""The further cost of losing the picture, at any range, when the sensor is also the detector."""
PATIENCE = 0.8
"""The future fades with this time constant, in horizons."""


class Cost:
    """For one round of the search."""

    def __init__(self, scenario: Scenario, mount: Mount, rollout: Rollout) -> None:
        """Work out what all plans share."""
        self._scenario, self._mount, self._rollout = scenario, mount, rollout
        space = rollout.state.space
        self.near, self.far = ring(scenario, space.height if space else 0.0)
        if self.far <= self.near:  # Wait where the range would do, in case the height changes.
            self.near, self.far = scenario.sensor.min_range, scenario.sensor.range
        self._horizon = horizon = STEPS * rollout.envelope.step
        weights = rollout.steps * np.exp(rollout.times / (-PATIENCE * horizon))
        self._weights = weights / weights.sum()
        self._comfort = UNDER_WAY if rollout.band[0] > 0.0 else 1.0
        self._straying = np.minimum(rollout.times, WANDER_TIME * horizon)

    def __call__(self, flights: Flights) -> tuple[Batch, Batch]:
        """Each plan's cost; and how far the target is lost at each step, from 0 to 1."""
        rollout = self._rollout
        sight = look(self._scenario, self._mount, rollout, flights)
        unseen = _ramp(sight.off, 1.0 - PICTURE_EDGE, PICTURE_EDGE)
        lost = np.maximum(unseen, self._out_of_range(sight.range))
        centring = np.minimum(sight.off, 1.0)
        costs = lost + self._comfort * (OFF_CENTRE * centring * centring + ASTRAY * sight.astray)
        if self._scenario.tracker.uses_sensor:
            costs += UNSEEN * unseen
        costs += self._station(sight) + self._effort(flights, sight)
        if rollout.band[0] <= 0.0:
            costs += self._pressing(flights, sight)
        for hazard in rollout.hazards:
            x, y = rollout.path_of(hazard)
            costs += self._wall(hazard, length(x - flights.x, y - flights.y))
        return costs @ self._weights, lost

    def _out_of_range(self, distance: Batch) -> Batch:
        depth = self.far - self.near
        doubt = min(3.5 * self._rollout.state.target_doubt, 0.25 * depth)
        edge = RANGE_EDGE * depth + doubt
        return _ramp(abs(distance - (self.near + 0.5 * depth)), 0.5 * depth - edge, edge)

    def _station(self, sight: Sight) -> Batch:
        """A pull towards the standoff: gentle within the ring, and steady beyond it."""
        envelope, depth, edge = self._rollout.envelope, self.far - self.near, 0.5 - STANDOFF_SLACK
        off = abs(sight.range - (self.near + STANDOFF * depth)) * (1.0 / depth) - STANDOFF_SLACK
        off = np.maximum(off, 0.0)
        within = np.minimum(off, edge)
        beyond = (off - within) * depth
        if abs(self._rollout.hazards[0].offset) > self.far:
            # Turning to face it takes time too, and may pay only after the horizon.
            beyond += abs(wrapped(sight.bearing)) * np.minimum(beyond, envelope.top / envelope.spin)
        pull = self._comfort * OFF_STATION / edge**2
        return pull * within * within + HASTE / (envelope.top * self._horizon) * beyond

    def _wall(self, hazard: Hazard, distance: Batch) -> Batch | float:
        """The ends of a step miss its nearest point, so the wall stands further out for them."""
        if not hazard.radius:
            return 0.0
        envelope, depth = self._rollout.envelope, self.far - self.near
        straying = (WANDER * abs(hazard.velocity) + hazard.growth) * self._straying
        radius = hazard.radius + np.minimum(straying, 0.2 * depth)
        radius = length(radius, np.float32(0.5 * max(envelope.slowest, 0.0) * envelope.step))
        width = min(BERTH * hazard.radius, 0.2 * depth)
        inside = np.maximum(radius + width - distance, 0.0) * (1.0 / width)
        return TOO_NEAR * inside * inside

    def _pressing(self, flights: Flights, sight: Sight) -> Batch | float:
        """Driving towards a subject who is close or coming closer. The guard would not allow it."""
        subject, envelope = self._rollout.hazards[0], self._rollout.envelope
        coming = max(-(subject.velocity * subject.offset.conjugate()).real, 0.0)
        coming /= abs(subject.offset) or 1.0
        if not subject.radius or coming < 0.05 * envelope.top:
            return 0.0
        zone = BERTH * subject.radius + coming * envelope.top / envelope.surge
        towards: Batch = np.maximum(flights.speeds * np.cos(sight.bearing), 0.0) * (
            1.0 / envelope.top
        )
        return PRESSING * towards * _ramp(-sight.range, -subject.radius - zone, zone)

    def _effort(self, flights: Flights, sight: Sight) -> Batch:
        """The paper's two terms, shared out as α has them; with surge, and a cost on jerks."""
        rollout, envelope = self._rollout, self._rollout.envelope
        share, turns = envelope.vehicle_share, flights.yaw_rates * (1.0 / envelope.spin)
        pace = 0.25 + flights.speeds * flights.speeds * (0.75 / envelope.top**2)
        jerks = (turns - rollout.yaw_rate / envelope.spin) @ CHANGE
        swings = np.minimum(abs(sight.panning) / (envelope.spin * envelope.step), 2.0)
        effort: Batch = EFFORT * (share * pace * turns * turns + (1.0 - share) * swings * swings)
        effort += JERK * jerks * jerks
        if rollout.band[0] < rollout.band[1]:
            surges = flights.surges / (envelope.surge * rollout.steps)
            effort += (EFFORT * share) * surges * surges + (0.1 * EFFORT / envelope.top) * abs(
                flights.speeds
            )
        return effort


def _ramp(values: Batch, start: float, width: float) -> Batch:
    """From 0 at `start` to 1, `width` later."""
    return np.minimum(np.maximum((values - start) * (1.0 / width), 0.0), 1.0)
