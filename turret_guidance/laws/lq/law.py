"""The linear quadratic law of Jha, Bopardikar, Von Moll and Casbeer (arXiv 2403.14997).

Built from its general result, u = −Σ⁻¹ B_zᵀ G⁻¹ (c* − z). docs/lq.md lists the printed formulas
that differ, and what is done where the paper is undefined. h₁ and h₂ are the vehicle actuator's
step response and its integral; g₂ is the turret's h₂; k = cos(θ_P − γ).
"""

from dataclasses import dataclass
from math import copysign, cos, inf

from turret_guidance.errors import InputError
from turret_guidance.laws.lq.terminal_qp import Gramian, solve_terminal_qp
from turret_guidance.laws.protocol import Decision, Prediction
from turret_guidance.model.effort import cheapness
from turret_guidance.model.geometry import Geometry, over_the_ground
from turret_guidance.model.mount import Mount
from turret_guidance.model.response import response_of
from turret_guidance.model.ring import ring
from turret_guidance.model.state import Body, State, wrap
from turret_guidance.safety.guard import Setpoint
from turret_guidance.scenario.parameters import Scenario

MIN_TIME_TO_GO = 1e-3
MAX_TIME_TO_GO = 1e6
MIN_LEAD_COSINE = 1e-3
PASS = 0.5
"""The range opening again counts as a pass once it has closed to this share of its greatest."""


def collision_triangle(state: State) -> Geometry:
    """The geometry of the paper, whose sensor moves as the vehicle does.

    A camera that is off centre also swings with each turn. That does not last until t_go, and
    would feed the command back on itself, so it is left out.
    """
    return over_the_ground(state._replace(pursuer=state.pursuer._replace(turn_rate=0.0)))


def time_to_go(geometry: Geometry) -> float:
    """t_go = r / v_c, s: at least 1 ms, and infinite unless the range is closing."""
    if geometry.range >= MAX_TIME_TO_GO * geometry.closing_speed:
        return inf
    return max(geometry.range / geometry.closing_speed, MIN_TIME_TO_GO)


def lead_cosine(pursuer: Body, geometry: Geometry) -> float:
    """The share k of a lateral acceleration that acts across the line of sight, kept off zero."""
    k = cos(pursuer.heading - geometry.bearing)
    return k if abs(k) > MIN_LEAD_COSINE else copysign(MIN_LEAD_COSINE, k)


def zero_effort_miss(geometry: Geometry, target: Body, time: float, drift: float) -> float:
    """z_d, m, left of the line of sight. `drift` is φ₁₅ x_P."""
    across = target.speed * target.turn_rate * cos(target.heading - geometry.bearing)
    return (geometry.bearing_rate * geometry.closing_speed + 0.5 * across) * time * time + drift


def zero_effort_pointing(geometry: Geometry, pan_rate: float, time: float, drift: float) -> float:
    """z_ψ, rad. `drift` is φ₃₅ x_P + φ₃₆ x_C. Only the present error is wrapped."""
    return geometry.pointing_error + (geometry.bearing_rate - pan_rate) * time - drift


class LinearQuadratic:
    """The law in feedback form."""

    path = None
    """It plans no path through space."""
    needs_way, spare = True, 0.0

    def __init__(self, scenario: Scenario) -> None:
        """Take the weights, the sensor and the actuators from the scenario."""
        self._scenario = scenario
        self._w1, self._w2 = cheapness(scenario)
        self._range, self._half_angle = scenario.sensor.range, scenario.sensor.half_angle
        self._vehicle = response_of(scenario.pursuer.actuator)
        self._turret = response_of(scenario.turret.actuator)
        self._mount = Mount(scenario)
        self._tick = 1.0 / scenario.rate
        self._dwell = scenario.dwell
        self._farthest = 0.0

    def decide(
        self, state: State, geometry: Geometry, stamp: int, time_left: float, dwell_left: float
    ) -> Decision:
        """The commands now. The paper knows no deadline, and stops at first sight."""
        if dwell_left < self._dwell:
            return Decision(Setpoint(torque=self._mount.track(state, geometry)))
        geometry = collision_triangle(state)
        if state.space is not None:
            self._range = ring(self._scenario, state.space.height)[1] or self._range
        time = time_to_go(geometry)
        self._farthest = max(self._farthest, geometry.range)
        if time < inf:
            return self.solve(state, geometry, time)[0]
        if geometry.range < PASS * self._farthest:
            return Decision(Setpoint(), reason="the pass is over", gives_up=True)
        return self._turn_towards(state, geometry)

    def think(self) -> None:
        """It has nothing to plan."""

    def solve(
        self, state: State, geometry: Geometry, time: float
    ) -> tuple[Decision, Gramian, tuple[float, float]]:
        """The commands with `time` to go, then G, then the costate p."""
        pursuer, w1 = state.pursuer, self._w1
        k, speed = lead_cosine(pursuer, geometry), pursuer.speed
        h1, h2, h1_energy, h2_energy, turn, sway = self._vehicle.terms(time, state.accel_state)
        _, g2, _, g2_energy, _, swing = self._turret.terms(time, state.torque_state)
        gramian = (
            -w1 * k * k * h2_energy,
            -w1 * k * 0.5 * h2 * h2 / speed,
            -w1 * h1_energy / (speed * speed) - self._w2 * g2_energy,
        )
        miss = zero_effort_miss(geometry, state.target, time, -k * sway)
        pointing = zero_effort_pointing(geometry, state.pan_rate, time, turn / speed + swing)
        aim_miss, aim_pointing, p_miss, p_pointing, active = solve_terminal_qp(
            gramian, miss, pointing, self._range, self._half_angle
        )
        accel, torque = self.commands(k * h2, h1 / speed, g2, p_miss, p_pointing)
        prediction = Prediction(time, miss, pointing, aim_miss, aim_pointing, active)
        return Decision(Setpoint(accel, torque), prediction), gramian, (p_miss, p_pointing)

    def commands(
        self, shift: float, turn: float, swing: float, p_miss: float, p_pointing: float
    ) -> tuple[float, float]:
        """The optimal u = −Σ⁻¹ B_zᵀ p, where B_z = −[[shift, 0], [turn, swing]]."""
        return self._w1 * (shift * p_miss + turn * p_pointing), self._w2 * swing * p_pointing

    def _turn_towards(self, state: State, geometry: Geometry) -> Decision:
        """Pure pursuit with the mount at rest, until the range closes again."""
        pursuer = state.pursuer
        settling = max(geometry.range, self._range) / (3.0 * pursuer.speed)
        settling = max(settling, 2.0 * self._tick, 4.0 * self._vehicle.delay)
        accel = pursuer.speed * wrap(geometry.bearing - pursuer.heading) / settling
        reason = "the range is not closing: turning towards the target"
        return Decision(
            Setpoint(accel / self._vehicle.gain, self._mount.brake(state)), reason=reason
        )


@dataclass(frozen=True)
class OpenLoopPlan:
    """The paper's open-loop solution from one state. Make one with `open_loop_plan`."""

    prediction: Prediction
    """t_go, z, c* and the active edges."""
    gramian: Gramian
    costate: tuple[float, float]
    _scenario: Scenario
    _lead_cosine: float
    _speed: float

    @property
    def effort(self) -> float:
        """J = −½ pᵀ G p."""
        (g11, g12, g22), (p1, p2) = self.gramian, self.costate
        return -0.5 * (g11 * p1 * p1 + 2.0 * g12 * p1 * p2 + g22 * p2 * p2)

    def commands(self, time: float) -> tuple[float, float]:
        """u₁ and u₂, unclipped, `time` seconds into the plan; zero once it has ended."""
        left = self.prediction.time_to_go - time
        if left < 0.0:
            return 0.0, 0.0
        h1, h2, *_ = response_of(self._scenario.pursuer.actuator).terms(left, ())
        _, g2, *_ = response_of(self._scenario.turret.actuator).terms(left, ())
        law = LinearQuadratic(self._scenario)
        return law.commands(self._lead_cosine * h2, h1 / self._speed, g2, *self.costate)


def open_loop_plan(scenario: Scenario, state: State) -> OpenLoopPlan:
    """Solve the linearised problem once. Raises `InputError` where the paper is undefined."""
    geometry = collision_triangle(state)
    time, speed = time_to_go(geometry), state.pursuer.speed
    if time == inf or speed <= 0.0:
        raise InputError(
            f"closing speed = {geometry.closing_speed:.6g} m/s at speed = {speed:.6g} m/s: "
            "the open-loop plan needs both above zero"
        )
    decision, gramian, costate = LinearQuadratic(scenario).solve(state, geometry, time)
    k = lead_cosine(state.pursuer, geometry)
    return OpenLoopPlan(decision.prediction, gramian, costate, scenario, k, speed)
