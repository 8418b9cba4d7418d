"""The paper's nonlinear kinematics, with a speed that may be commanded, in air that may move."""

from cmath import rect
from collections.abc import Callable
from math import ceil, cos, inf, sin
from typing import NamedTuple

from numpy.polynomial.legendre import leggauss

from turret_guidance.model.response import response_of
from turret_guidance.model.state import Body, State, clip, direction, wrap
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.scenario.actuator import Actuator
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.motion.wind import Air

_NODES, _WEIGHTS = leggauss(4)
GAUSS = list(zip((0.5 + 0.5 * _NODES).tolist(), (0.5 * _WEIGHTS).tolist(), strict=True))
MAX_PANEL = 0.05
"""The longest interval, s, over which one quadrature rule follows a lagging turn."""
ROUNDING = 1e-6
"""m/s or rad/s. A command that oversteps by less has met no limit."""


class Travel(NamedTuple):
    """The vehicle's part of a `State`, and what else its move gave."""

    body: Body
    """Over the ground. Its turn rate is the yaw rate, as in odometry."""
    crab: float
    wind: complex
    accel_state: tuple[float, ...]
    lateral: float = 0.0
    """The acceleration to the left, m/s²."""
    hit_limit: bool = False
    yaw_rate_at: Callable[[float], float] = lambda offset: 0.0
    """At any time into the move."""


def takes_speed(scenario: Scenario) -> bool:
    """Whether the plant follows the commanded speed. If so, its actuator lags the yaw rate."""
    return scenario.band is not None or scenario.after_capture != "pass"


def own_speed(state: State) -> float:
    """Along the nose, through the air or water, m/s."""
    speed, wind = state.pursuer.speed * cos(state.crab), state.wind
    return speed - (wind * rect(1.0, -state.yaw)).real if wind else speed


class TrueVehicle:
    """Moves along its nose. It takes up a new speed evenly over a tick, within `max_surge`."""

    def __init__(self, scenario: Scenario) -> None:
        """Take the limits and the actuator from the scenario."""
        self._scenario, pursuer, own = scenario, scenario.pursuer, scenario.plant.pursuer_actuator
        self._steering = response_of(pursuer.actuator if own == Actuator() else own)
        self._limits = Vehicle(scenario)
        self._air = Air(scenario.plant.wind, scenario.plant.seed)
        self._takes_speed, self._takes_yaw_rate = takes_speed(scenario), scenario.band is not None
        self._band = scenario.band or (min(scenario.cmd_vel.idle_speed, pursuer.speed), inf)

    def start(self) -> Travel:
        """The initial state."""
        pursuer = self._scenario.pursuer
        through = Body(pursuer.x, pursuer.y, pursuer.heading, clip(pursuer.speed, *self._band))
        return Travel(*self._over_the_ground(through, 0.0, 0.0), (0.0,) * self._steering.order)

    def after(self, state: State, time: float, drive: Drive, duration: float) -> Travel:
        """Where the commands lead from the state at `time`."""
        speed, steering = own_speed(state), self._steering
        if self._takes_speed:
            next_speed, too_sudden = self._next_speed(speed, drive.speed)
            command, too_sharp = self._yaw_rate(drive, speed, next_speed)
            share, lever = duration * self._scenario.rate, 1.0
            last = next_speed if share > 1.0 - ROUNDING else speed + (next_speed - speed) * share
        else:
            command, too_sharp = self._accel(drive.accel, speed)
            last, lever, too_sudden = speed, speed, False
        start = Body(state.pursuer.x, state.pursuer.y, state.yaw, speed)
        through, lagging = self._fly(start, last, state.accel_state, command, lever, duration)
        return Travel(
            *self._over_the_ground(through, time, duration),
            accel_state=lagging,
            lateral=through.speed * through.turn_rate,
            hit_limit=too_sudden or too_sharp,
            yaw_rate_at=lambda offset: steering.hold(state.accel_state, command, offset)[1] / lever,
        )

    def _next_speed(self, speed: float, wanted: float | None) -> tuple[float, bool]:
        """The speed at the next tick, and whether a limit kept it from the one wanted."""
        if wanted is None:
            return speed, False
        scenario = self._scenario
        step = scenario.pursuer.max_surge / scenario.rate
        reached = clip(clip(wanted, *self._band), speed - step, speed + step)
        return reached, abs(reached - wanted) > ROUNDING and wanted != scenario.cmd_vel.idle_speed

    def _yaw_rate(self, drive: Drive, speed: float, next_speed: float) -> tuple[float, bool]:
        """The yaw rate allowed, and whether more was asked than either speed allows."""
        pursuer, wanted = self._scenario.pursuer, drive.yaw_rate
        if wanted is None or not self._takes_yaw_rate:
            wanted = drive.accel / speed if abs(speed) >= pursuer.min_speed else 0.0
        before, most = self._limits.max_yaw_rate(speed), self._limits.max_yaw_rate(next_speed)
        return clip(wanted, -most, most), abs(wanted) > max(before, most) + ROUNDING

    def _accel(self, wanted: float, speed: float) -> tuple[float, bool]:
        most = self._limits.max_accel(speed)
        excess = abs(wanted) > min(self._scenario.pursuer.max_accel, most + ROUNDING)
        return clip(wanted, -most, most), excess

    def _fly(
        self,
        start: Body,
        last_speed: float,
        lagging: tuple[float, ...],
        command: float,
        lever: float,
        duration: float,
    ) -> tuple[Body, tuple[float, ...]]:
        """The motion through the air. The yaw rate is the actuator's output over `lever`."""
        (x, y, yaw, first_speed, _), steering = start, self._steering
        if not steering.order and first_speed == last_speed:
            return Body(x, y, yaw, last_speed, steering.gain * command / lever).after(duration), ()
        panels = max(ceil(duration / MAX_PANEL), 1)
        panel, output, more = duration / panels, 0.0, (last_speed - first_speed) / panels
        for done in range(panels):
            for node, weight in GAUSS:
                there = yaw + steering.hold(lagging, command, node * panel)[2] / lever
                speed = first_speed + more * (done + node)
                x += weight * panel * speed * cos(there)
                y += weight * panel * speed * sin(there)
            lagging, output, turn, _ = steering.hold(lagging, command, panel)
            yaw += turn / lever
        return Body(x, y, yaw, last_speed, output / lever), lagging

    def _over_the_ground(
        self, through: Body, time: float, duration: float
    ) -> tuple[Body, float, complex]:
        """The track, the crab and the wind, after a move through the air that began at `time`."""
        x, y, yaw, speed, yaw_rate = through
        if self._air.still and speed >= 0.0:
            return through, 0.0, 0j
        drift, wind = self._air.drift(time, duration), self._air.velocity(time + duration)
        velocity = rect(speed, yaw) + wind
        crab = wrap(yaw - direction(velocity)) if velocity else 0.0
        return Body(x + drift.real, y + drift.imag, yaw - crab, abs(velocity), yaw_rate), crab, wind
