"""The plan being flown. Its steps are fixed in time, so that carrying it forward blurs nothing."""

import numpy as np

from turret_guidance.laws.follow.cost import Cost
from turret_guidance.laws.follow.making_way import MakingWay
from turret_guidance.laws.follow.rest import Rest
from turret_guidance.laws.follow.search import Search
from turret_guidance.laws.follow.shake import Shake
from turret_guidance.laws.protocol import PlannedPath
from turret_guidance.laws.rollouts.envelope import SHORTEST_STEP, Batch, Envelope
from turret_guidance.laws.rollouts.placing import Placing
from turret_guidance.laws.rollouts.rollout import Flights, Rollout
from turret_guidance.model.mount import Mount
from turret_guidance.model.state import State, clip
from turret_guidance.model.vehicle import Motion, Vehicle
from turret_guidance.safety.min_range import MinRangeGuard
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.surroundings.world import Surroundings

SPEED_SLACK = 0.15
"""How far a plan's first speed may be from the measured one, as a share of the top speed."""
NEVER = 1e6
"""s."""
AT_REST, NO_TURN = 0.02, 0.001
"""At a standstill, smaller shares of the top speed and the sharpest turn are not commanded."""


class PlanExecutor:
    """Good for one envelope, and for as long as it is flown at every tick."""

    def __init__(
        self,
        scenario: Scenario,
        world: Surroundings | None,
        state: State,
        motion: Motion,
        stamp: int,
    ) -> None:
        """Start by going straight on."""
        self._scenario, self._world = scenario, world
        mount = Mount(scenario)
        self._min_range_guard = MinRangeGuard(scenario)
        self._tick, self._lag = 1.0 / scenario.rate, Vehicle(scenario).delay
        self.envelope = envelope = Envelope(scenario, scenario.cmd_vel.cruise_speed or motion.speed)
        self._search, self._shake = Search(motion.speed), Shake(scenario, mount)
        self._rest = Rest(scenario, mount, envelope)
        self._making_way = MakingWay(envelope, stamp / NANOSECONDS)
        self._stamp, self._step_left = stamp, envelope.step
        self._speed = motion.speed
        self._yaw_rate = clip(state.pursuer.turn_rate, -envelope.spin, envelope.spin)
        self.rounds = 0
        self.time_to_view = 0.0
        self._planned: tuple[Rollout, Flights, int] | None = None
        self._path: PlannedPath | None = None

    @property
    def path(self) -> PlannedPath | None:
        """The plan in the world frame, worked out only if someone asks."""
        if self._path is None and self._planned is not None:
            rollout, flight, stamp = self._planned
            with np.errstate(all="ignore"):
                self._path = Placing(rollout).planned_path(flight, stamp)
        return self._path

    def suits(self, stamp: int, speed: float | None) -> bool:
        """Whether it can go on. `speed` is the measured one, if that is not a plan's to choose."""
        if (stamp - self._stamp) / NANOSECONDS > 2.0 * self.envelope.step:
            return False
        if speed is None or self._scenario.cmd_vel.cruise_speed:
            return True
        return 0.6 < max(speed, self._scenario.pursuer.min_speed) / self.envelope.top < 1.6

    def fly(self, stamp: int) -> tuple[float, float]:
        """The speed and the yaw rate for this tick, on a ramp to the plan's at the step's end."""
        envelope, elapsed = self.envelope, (stamp - self._stamp) / NANOSECONDS
        self._stamp, self._step_left = stamp, self._step_left - elapsed
        self.time_to_view = max(self.time_to_view - elapsed, 0.0)
        while self._step_left < SHORTEST_STEP * envelope.step:
            self._step_left += envelope.step
            self._search.shift()
        speed, yaw_rate = float(self._search.speeds[0, 0]), float(self._search.yaw_rates[0, 0])
        share = min(self._tick / self._step_left, 1.0)
        self._speed += share * (speed - self._speed)
        self._yaw_rate += share * (yaw_rate - self._yaw_rate)
        if max(abs(self._speed), abs(speed)) < AT_REST * envelope.top:
            return 0.0, self._yaw_rate if abs(self._yaw_rate) > NO_TURN * envelope.spin else 0.0
        return self._speed, self._yaw_rate

    def replan(
        self, state: State, motion: Motion, band: tuple[float, float] | None, may_rest: bool
    ) -> None:
        """Improve the plan, from the state of the last tick. With no band the speed is given.

        Unless it `may_rest`, it goes on improving the view however good that is.
        """
        if band is None:
            cruise = self._scenario.cmd_vel.cruise_speed or motion.speed
            self._speed, band = motion.speed, (cruise, cruise)
        slack = SPEED_SLACK * self.envelope.top
        self._speed = clip(self._speed, motion.speed - slack, motion.speed + slack)
        ramp = 0.5 * self.envelope.step  # By which a ramp trails the steps of a plan.
        delay = ramp + self._lag
        rollout = Rollout(
            self.envelope,
            state,
            motion._replace(speed=self._speed),
            self._min_range_guard.hazards(state, motion.heading),
            band=band,
            yaw_rate=(ramp * self._yaw_rate + self._lag * state.pursuer.turn_rate) / delay,
            delay=delay,
            first_step=self._step_left,
        )
        stops = band[0] <= 0.0
        makes_way = stops and self._making_way.holds(rollout.hazards[0], self._stamp / NANOSECONDS)
        rests = stops and may_rest and self._rest.holds(state, motion) and not makes_way
        with np.errstate(all="ignore"):  # Absurd states overflow the costs, never the commands.
            cost = Cost(
                self._scenario, self._shake, self._world, rollout,
                commanded=self._yaw_rate, makes_way=makes_way,
            )  # fmt: skip
            stop = self._search.come_to_rest(rollout, cost, self._yaw_rate) if rests else None
            flight, lost = stop or self._search.improve(rollout, cost)
            time = _time_to_view(rollout, flight, lost, cost.far)
        self.time_to_view = time if time < NEVER else NEVER
        self._planned, self._path = (rollout, flight, self._stamp), None
        self.rounds += 1


def _time_to_view(rollout: Rollout, flight: Flights, lost: Batch, far: float) -> float:
    """Beyond the horizon, as if the vehicle went straight for it from there."""
    first = int((lost < 1.0).argmax())
    if lost[first] < 1.0:
        return float(rollout.times[first - 1]) + rollout.delay if first else 0.0
    x, y = rollout.target
    beyond = abs(complex(x[-1] - flight.x[-1], y[-1] - flight.y[-1])) - far
    return float(rollout.times[-1]) + max(beyond, 0.0) / rollout.envelope.top
