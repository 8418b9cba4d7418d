"""What the planner is asked: the parts that last, and those of one tick."""

from math import cos, inf

import numpy as np

from turret_guidance.laws.predictive.plan import APPROACH, APPROACH_AND_DWELL, DWELL
from turret_guidance.model.effort import cheapness
from turret_guidance.model.geometry import CONFIDENCE
from turret_guidance.model.mount import Mount
from turret_guidance.model.response import response_of
from turret_guidance.model.state import State, clip, direction
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.min_range import MinRangeGuard
from turret_guidance.scenario.parameters import Scenario

NEAREST = 0.05
"""Capture is never planned nearer than this share of the range, where the bearing is wild."""
GUARD_ROOM = 1.02
"""A plan keeps this many of the guard's radii away, so that the guard has no cause to act."""
LAST_MARGIN = 0.4
"""The share of the margin left at the end. The rest absorbs errors too late to steer out."""
UNCERTAINTY_SHARE = 0.1
"""The most of the sector's size that is given up to the error of a prediction."""
TIME_RESERVE = 0.02
"""The most of the time left that is kept in hand for the same reason."""
WIND_RESERVE = 2.0
"""And as much again as a headwind of this many σ would cost."""
MISLEADING = 0.35
"""Half of a first plan is flown if the target's forecast may be out by this share of the range."""


class Model:
    """The weights, actuators and limits."""

    def __init__(self, scenario: Scenario) -> None:
        """Take them from the scenario."""
        self.scenario = scenario
        self.tick = 1.0 / scenario.rate
        self.cheapness = np.array(cheapness(scenario))[:, None]
        self.steering = response_of(scenario.pursuer.actuator)
        self.motor = response_of(scenario.turret.actuator)
        self.mount, self.vehicle = Mount(scenario), Vehicle(scenario)
        self.min_range_guard = MinRangeGuard(scenario)
        self.reaction = 12.0 * self.tick + 5.0 * max(self.steering.delay, self.motor.delay, 0.0)
        """With less than this to go, s, a correction is dear."""


class Problem:
    """One tick's state in the vehicle's frame, and the box to aim for."""

    def __init__(
        self,
        model: Model,
        state: State,
        now: float,
        time_left: float,
        dwell_left: float,
        time_to_go: float = inf,
    ) -> None:
        """`time_to_go` is that of the plan being flown."""
        self.model, self.state, self.now = model, state, now
        self.heading, self.speed, self.crab = model.vehicle.motion(state)
        """Through the air or water, in which the plan is made."""
        self.max_accel = model.vehicle.max_accel(self.speed)
        self.hazard = hazard = model.min_range_guard.hazards(state, self.heading)[0]
        self.target, self.target_velocity = hazard.offset, hazard.velocity
        self.target_turn_rate, self.drift = hazard.turn_rate, hazard.drift
        self.settled_pan, self.settled_rate = model.mount.settled(state)

        self.horizon = max(abs(self.target), model.scenario.sensor.range) / self.speed
        """The time scale of the approach."""
        self.unit_effort = self._unit_effort()
        # A glimpse long before the planned capture is no reason to give the plan up.
        early = 0.5 * self.horizon < time_to_go < inf
        self.in_view = dwell_left < model.scenario.dwell and not early
        uncertainty = self._aim(0.0 if self.in_view else time_to_go)

        dwell = dwell_left if self.in_view else model.scenario.dwell
        self.dwell = dwell + model.tick if dwell else 0.0
        self.grid = DWELL if self.in_view else APPROACH_AND_DWELL if dwell else APPROACH
        self.earliest = 0.5 * model.tick
        reserve = TIME_RESERVE * uncertainty + min(
            WIND_RESERVE * state.wind_spread / self.speed, 0.4
        )
        latest = time_left * (1.0 - reserve) - model.tick
        self.latest = self.earliest if self.in_view else max(latest, self.earliest)

    @property
    def commitment(self) -> float:
        """How much of a first plan is worth flying, from 0 to 1. A new track may mislead it.

        A target that is not ahead needs a turn wherever it is going, and that must not wait.
        """
        _, velocity, accel = self.state.target_spread
        ahead = min(self.horizon, self.latest)
        astray = (velocity + 0.5 * accel * ahead) * ahead / (self.speed * self.horizon)
        facing = max(cos(direction(self.target)), 0.0) ** 2
        return 1.0 / (1.0 + (facing * astray / MISLEADING) ** 2)

    def _unit_effort(self) -> float:
        """The cost of a sizeable manoeuvre, against which a miss is priced."""
        w1, w2 = cheapness(self.model.scenario)
        turn = self.speed**2 / (w1 * self.horizon)
        if self.max_accel == inf:
            return turn
        return clip(1.0 / (w2 * self.horizon**3), turn, 1e4 * turn)

    def _aim(self, time_to_go: float) -> float:
        """Set the box. Returns how uncertain the target's future is, from 0 to 1."""
        scenario = self.model.scenario
        sensor, depth = scenario.sensor, scenario.sensor.range - scenario.sensor.min_range
        position, velocity, accel = self.state.target_spread
        velocity += self.state.wind_spread
        ahead = clip(time_to_go, 0.0, self.horizon)
        uncertainty = min(
            (velocity + 0.5 * accel * ahead) * ahead / (UNCERTAINTY_SHARE * depth), 1.0
        )
        funnel = LAST_MARGIN + (1.0 - LAST_MARGIN) * clip(
            time_to_go / self.model.reaction, 0.0, 1.0
        )
        share = scenario.margin * funnel + UNCERTAINTY_SHARE * uncertainty
        self.clearance = (CONFIDENCE + 1.0) * position
        """How far, m, an estimated target must be from the sector's edges."""
        inset = min(share * depth + self.clearance, 0.45 * depth)
        self.far = sensor.range - inset
        guarded = min(GUARD_ROOM * self.hazard.radius, self.far - 0.1 * depth)
        self.min_range = max(sensor.min_range + inset, guarded if sensor.min_range else 0.0)
        # Where it sees, the sector must be wider than the uncertainty, and than one tick's travel.
        travel = (self.speed + abs(self.target_velocity + self.drift)) * self.model.tick
        wide_enough = min(max(2.0 * self.clearance, travel) / sensor.half_angle, 0.8 * self.far)
        # The tick in which it captures is flown to its end, and must keep out too.
        clear = min(self.min_range + travel, 0.5 * (self.min_range + self.far))
        self.near = max(clear if sensor.min_range else inset, NEAREST * self.far, wide_enough)
        self.half_angle = sensor.half_angle * (1.0 - share)
        self.half_angle -= min(1.5 * self.state.pan_spread, 0.5 * self.half_angle)
        return uncertainty
