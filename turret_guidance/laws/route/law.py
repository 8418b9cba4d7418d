"""The law in closed loop. Planning is bounded by counts, so a run repeats exactly."""

from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from turret_guidance.laws.protocol import SEARCHING, Decision, PlannedPath, Prediction
from turret_guidance.laws.rollouts.envelope import Envelope
from turret_guidance.laws.rollouts.placing import Placing
from turret_guidance.laws.rollouts.rollout import Rollout
from turret_guidance.laws.route.cost import Cost, Objective, Person
from turret_guidance.laws.route.executor import AT_REST, PlanExecutor
from turret_guidance.laws.route.forecast import Forecaster
from turret_guidance.laws.route.reaching import time_to_place
from turret_guidance.laws.route.seeds import Seed, route_seeds
from turret_guidance.laws.route.trailing import Trailing
from turret_guidance.model.aim.pan import PanAim
from turret_guidance.model.forecast import believed
from turret_guidance.model.geometry import Geometry
from turret_guidance.model.ring import ring
from turret_guidance.model.state import State
from turret_guidance.safety.guard import Setpoint
from turret_guidance.safety.obstacles.braking import PERSONAL_SPACE
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.surroundings.layers import Disc
from turret_guidance.surroundings.navigator import Goal, Navigator
from turret_guidance.surroundings.world import Surroundings

ROUND_PERIOD, ROUTE_PERIOD, RETRY_PERIOD = 0.25, 0.5, 2.0
"""The time between rounds, between updates of the cost-to-go, and after a search that failed, s."""
SEARCH_STEPS = 2
"""Tiles of a long route's search in a tick."""
ALERTNESS = 0.25
"""The mount has this share of `steadiness`, since among walls both turn sharply and often."""
BLOCKED_FOR, BLOCKED = 4.0, "the way is blocked, or there is no room to turn"
"""What is reported after standing for so many seconds, short of where the target is seen."""
BLIND_FOR = 1.0
"""A viewpoint from which the place stays hidden for this long, s, is given up for another."""


class Route:
    """Keeps a route to where the subject is seen, and a plan for the next seconds along it."""

    spare, needs_way = 0.04, False

    def __init__(self, scenario: Scenario, world: Surroundings) -> None:
        """Start with no plan."""
        self._scenario, self._world, self._navigator = scenario, world, Navigator(world)
        self._aim = PanAim(replace(scenario, steadiness=ALERTNESS * scenario.steadiness))
        self._forecaster = Forecaster(world, scenario.target.radius)
        self._envelope = Envelope(scenario, scenario.cmd_vel.cruise_speed)
        self._executor: PlanExecutor
        self._time = self._moved = self._planned = self._routed = self._failed = -inf
        self._blind_for = 0.0
        self._asked: tuple[State, int] | None = None
        self._rounds = 0
        self.path: PlannedPath | None = None

    def decide(
        self, state: State, geometry: Geometry, stamp: int, time_left: float, dwell_left: float
    ) -> Decision:
        """The commands now. It gives up on a place that no route leads to."""
        time, navigator = stamp / NANOSECONDS, self._navigator
        if time - self._time > 2.0 * self._envelope.step:
            self._executor = PlanExecutor(self._scenario, self._envelope, state, time)
            self._moved, self._planned = time, -inf
        speed, yaw_rate = self._executor.fly(time)
        self._time, self._asked = time, (state, stamp)
        self._check_viewpoint(state, geometry)
        torque = self._aim.torque(state, geometry, stamp, yaw_rate)
        setpoint = Setpoint(torque=torque, speed=speed, yaw_rate=yaw_rate)
        if navigator.trouble:
            gives_up = bool(self._scenario.places.x) and time_left < inf
            return Decision(setpoint, reason=navigator.trouble, gives_up=gives_up)
        if navigator.nearby is None:
            return Decision(setpoint, reason=SEARCHING)
        time_to_view = self._time_to_view(state, geometry)
        if not time_to_view or state.pursuer.speed > AT_REST * self._envelope.top:
            self._moved = time
        reason = BLOCKED if time - self._moved > BLOCKED_FOR else ""
        return Decision(setpoint, Prediction(time_to_go=time_to_view), reason)

    def think(self) -> None:
        """Do one of the jobs that are due, so that no tick has them all."""
        if self._asked is None:
            return
        (state, stamp), self._asked = self._asked, None
        time, navigator, tick = self._time, self._navigator, 1.0 / self._scenario.rate
        goal, here = self._goal(state), complex(state.pursuer.x, state.pursuer.y)
        with np.errstate(all="ignore"):  # Absurd states overflow the costs, never the commands.
            if self._routed > -inf and time - self._planned > max(ROUND_PERIOD - 0.5 * tick, tick):
                self._planned = time
                self._replan(state, stamp, goal)
            elif navigator.searching and time - self._routed < 2.0 * ROUTE_PERIOD:
                self._search_on(here, goal)
            elif time - self._routed > ROUTE_PERIOD - 0.5 * tick:
                self._routed, clear = time, self._world.field.clearance_at(here) > 0.0
                navigator.update(here, goal, clear and time - self._failed > RETRY_PERIOD)

    def _check_viewpoint(self, state: State, geometry: Geometry) -> None:
        here = complex(state.pursuer.x, state.pursuer.y)
        blind = self._scenario.places.x and geometry.hidden and self._navigator.arrived(here)
        self._blind_for = self._blind_for + 1.0 / self._scenario.rate if blind else 0.0
        if self._blind_for > BLIND_FOR:
            self._blind_for = 0.0
            self._navigator.give_up_viewpoint(here)

    def _search_on(self, here: complex, goal: Goal) -> None:
        navigator = self._navigator
        for _ in range(SEARCH_STEPS):
            navigator.search()
            if not navigator.searching:
                self._failed = self._time if navigator.trouble else -inf
                self._routed = self._time - ROUTE_PERIOD
                return

    def _goal(self, state: State) -> Goal:
        scenario = self._scenario
        near, far = ring(scenario, state.space.height if state.space else 0.0)
        if far <= near:  # Wait where the range would do, in case the height changes.
            near, far = scenario.sensor.min_range, scenario.sensor.range
        disc = Disc(complex(state.target.x, state.target.y), scenario.target.radius)
        return Goal(disc, near, far, bool(scenario.places.x))

    def _replan(self, state: State, stamp: int, goal: Goal) -> None:
        placing = Placing(rollout := self._executor.rollout(state))
        flight = self._executor.search.improve(rollout, *self._problem(rollout, placing, goal))
        self.path = placing.planned_path(flight, stamp)._replace(route=self._navigator.route)
        self._rounds += 1

    def _problem(self, rollout: Rollout, placing: Placing, goal: Goal) -> tuple[Cost, list[Seed]]:
        """What this round minimises, and the plans along the route that it tries."""
        world, navigator, state = self._world, self._navigator, rollout.state
        own, times = self._scenario.pursuer.radius, rollout.times + rollout.delay
        others = [(each.position + each.velocity * times, each.radius) for each in world.movers]
        people = [Person(path, own + radius + PERSONAL_SPACE) for path, radius in others]
        centre, radius = goal.disc
        objective: Objective
        if goal.is_place:
            objective = partial(time_to_place, self._envelope, navigator)
            forecast, standoff = np.full(len(times), centre), None
        else:
            paths = self._forecaster.paths(centre, believed(state)[0], times)
            objective = trailing = Trailing(world, navigator, goal, paths, others, state.pivot)
            forecast, standoff = paths.likeliest, trailing.standoff
            people.append(Person(forecast, max(rollout.hazards[0].radius, own + radius)))
        expected = placing.local(forecast)
        rollout.target = expected.real.astype(np.float32), expected.imag.astype(np.float32)
        route = None if navigator.nearby is None else placing.local(navigator.nearby)
        seeds = route_seeds(rollout, route, expected, standoff, self._rounds)
        return Cost(self._scenario, world, rollout, objective, people), seeds

    def _time_to_view(self, state: State, geometry: Geometry) -> float:
        """Roughly, at top speed along the route."""
        if not geometry.hidden and geometry.range <= self._scenario.sensor.range:
            return 0.0
        here = np.array([complex(state.pursuer.x, state.pursuer.y)])
        return float(self._navigator.guide(here, here).cost_to_go[0]) / self._envelope.top
