"""The plan being flown among obstacles, which must answer sooner than one in the open."""

from math import expm1

from turret_guidance.laws.rollouts.envelope import SHORTEST_STEP, Envelope
from turret_guidance.laws.rollouts.rollout import Rollout
from turret_guidance.laws.route.search import Search
from turret_guidance.model.state import State, clip
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.min_range import MinRangeGuard
from turret_guidance.scenario.parameters import Scenario

SMOOTHING = 0.15
"""The yaw rate is flown through this lag, s."""
SPEED_SLACK = 0.1
"""How far a plan's first speed may be from the measured one, as a share of the top speed."""
AT_REST = 0.02
"""At a standstill, smaller shares of the top speed and the sharpest turn are not commanded."""


class PlanExecutor:
    """Good for as long as it is flown at every tick."""

    def __init__(self, scenario: Scenario, envelope: Envelope, state: State, time: float) -> None:
        """Start by going straight on."""
        self._envelope, self._tick = envelope, 1.0 / scenario.rate
        self._vehicle, self._min_range_guard = Vehicle(scenario), MinRangeGuard(scenario)
        self._band = scenario.band or (0.0, envelope.top)
        self._speed = self._vehicle.motion(state).speed
        self._yaw_rate = clip(state.pursuer.turn_rate, -envelope.spin, envelope.spin)
        self._time, self._step_left = time, envelope.step
        self.search = Search(self._speed)
        """Its leader is the plan."""

    def fly(self, time: float) -> tuple[float, float]:
        """The speed and the yaw rate to command at this tick, eased towards those of the plan."""
        envelope, tick = self._envelope, self._tick
        self._time, self._step_left = time, self._step_left - (time - self._time)
        while self._step_left < SHORTEST_STEP * envelope.step:
            self._step_left += envelope.step
            self.search.shift()
        speed, yaw_rate = self.search.leader[:, 0].tolist()
        self._speed += (speed - self._speed) * min(tick / self._step_left, 1.0)
        self._yaw_rate -= (yaw_rate - self._yaw_rate) * expm1(-tick / SMOOTHING)
        command = self._yaw_rate / self._vehicle.gain
        if max(abs(self._speed), abs(speed)) < AT_REST * envelope.top:
            return 0.0, command if abs(self._yaw_rate) > AT_REST * envelope.spin else 0.0
        return self._speed, command

    def rollout(self, state: State) -> Rollout:
        """What every plan starts from: the state, and the commands that are under way."""
        motion, lag = self._vehicle.motion(state), self._vehicle.delay
        slack, delay = SPEED_SLACK * self._envelope.top, SMOOTHING + lag
        self._speed = clip(self._speed, motion.speed - slack, motion.speed + slack)
        return Rollout(
            self._envelope,
            state,
            motion._replace(speed=self._speed),
            self._min_range_guard.hazards(state, motion.heading),
            band=self._band,
            yaw_rate=(SMOOTHING * self._yaw_rate + lag * state.pursuer.turn_rate) / delay,
            delay=delay,
            first_step=self._step_left,
        )
