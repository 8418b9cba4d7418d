"""The following law in closed loop. Planning is bounded by counts, so a run repeats exactly."""

from cmath import rect
from collections.abc import Callable
from functools import partial
from math import inf

from turret_guidance.laws.follow.executor import PlanExecutor
from turret_guidance.laws.protocol import SEARCHING, Decision, PlannedPath, Prediction
from turret_guidance.laws.rollouts.proposals import proposals
from turret_guidance.model.aim.pan import PanAim
from turret_guidance.model.geometry import Geometry
from turret_guidance.model.state import State
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.guard import Setpoint
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.surroundings.world import Surroundings

OPENING_ROUNDS = 8
"""The first rounds of the search come at every tick."""
ROUND_TICKS, ROUNDS_PER_STEP = 10, 1
"""After that they are at least this many ticks apart, and at most this many to a step."""
SURPRISE, SURPRISE_TICKS = 0.1, 4
"""Or this many ticks apart, if the target's velocity changes by this share of the top speed."""
LATE = "no plan captures: limited by deadline"


class Follow:
    """Keeps a plan for the vehicle, and flies it while the mount tracks."""

    spare = 0.04

    def __init__(self, scenario: Scenario, world: Surroundings | None = None) -> None:
        """Start with no plan. Plans keep clear of what the `world` holds, but seek no route."""
        proposals()  # Drawn once, and not in the first tick.
        self._scenario, self._vehicle = scenario, Vehicle(scenario)
        self._world, self._aim = world, PanAim(scenario)
        self.needs_way = scenario.band is None
        self._executor: PlanExecutor | None = None
        self._round: Callable[[], None] | None = None
        """The round of the search that the last tick asked for."""
        self._planned = 0, 0j
        """When the last round was, and the target's velocity then."""

    @property
    def path(self) -> PlannedPath | None:
        """The plan being flown."""
        return self._executor.path if self._executor else None

    def decide(
        self, state: State, geometry: Geometry, stamp: int, time_left: float, dwell_left: float
    ) -> Decision:
        """The commands now. After the outcome, `time_left` is infinite."""
        scenario, motion, band = self._scenario, self._vehicle.motion(state), self._scenario.band
        # A vehicle that is to stop may slow down on the way, band or no band.
        chooses_speed = band is not None or (scenario.after_capture == "stop" and time_left == inf)
        executor = self._executor
        if executor is None or not executor.suits(stamp, None if chooses_speed else motion.speed):
            self._executor = executor = PlanExecutor(scenario, self._world, state, motion, stamp)
        speed, yaw_rate = executor.fly(stamp)
        if self._round_is_due(executor, state, stamp):
            band = (band or (0.0, executor.envelope.top)) if chooses_speed else None
            self._round = partial(executor.replan, state, motion, band, may_rest=time_left == inf)

        yaw_rate /= self._vehicle.gain
        setpoint = Setpoint(
            torque=self._aim.torque(state, geometry, stamp, yaw_rate),
            speed=speed if chooses_speed else None,
            yaw_rate=yaw_rate,
        )
        if executor.rounds < OPENING_ROUNDS:
            return Decision(setpoint, reason=SEARCHING)
        late = executor.time_to_view > max(time_left, 0.0) + executor.envelope.step
        return Decision(
            setpoint, Prediction(time_to_go=executor.time_to_view), LATE if late else ""
        )

    def think(self) -> None:
        """Play one round of the search, if the last tick asked for one."""
        play, self._round = self._round, None
        if play is not None:
            play()

    def _round_is_due(self, executor: PlanExecutor, state: State, stamp: int) -> bool:
        rate, (then, expected) = self._scenario.rate, self._planned
        ticks, velocity = (
            round((stamp - then) * rate / NANOSECONDS),
            rect(state.target.speed, state.target.heading),
        )
        due = (
            executor.rounds < OPENING_ROUNDS
            or ticks >= max(ROUND_TICKS, executor.envelope.step * rate / ROUNDS_PER_STEP)
            or (
                ticks >= SURPRISE_TICKS
                and abs(velocity - expected) > SURPRISE * executor.envelope.top
            )
        )
        if due:
            self._planned = stamp, velocity
        return due
