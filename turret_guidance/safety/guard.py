"""The last word on every command."""

from math import copysign, isfinite
from typing import NamedTuple

from turret_guidance.model.mount import MountState
from turret_guidance.model.state import State, clip
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.min_range import MinRangeGuard
from turret_guidance.safety.mount_guard import MountGuard
from turret_guidance.safety.obstacles.guard import ObstacleGuard
from turret_guidance.safety.pan_drive import PanDrive
from turret_guidance.safety.speed_limiter import SpeedLimiter
from turret_guidance.safety.tilt_drive import TiltDrive
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs

ROUNDING = 1e-12
"""An acceleration this near its limit is sent as the limit itself."""


class Setpoint(NamedTuple):
    """What a law or a phase would like, before any limit."""

    accel: float = 0.0
    """u₁, m/s², positive to the left."""
    torque: float = 0.0
    """u₂, rad/s², positive counter-clockwise."""
    speed: float | None = None
    """None leaves it to the parameters."""
    yaw_rate: float | None = None
    """Given instead of `accel`, it steers at any speed."""


class Command(NamedTuple):
    """What may be sent. `Output` describes the fields."""

    speed: float
    accel: float = 0.0
    yaw_rate: float = 0.0
    torque: float = 0.0
    joint_effort: float = 0.0
    joint_rate: float = 0.0
    accel_saturated: bool = False
    torque_saturated: bool = False
    tilt_rate: float = 0.0


class Guard:
    """Brings each setpoint within the limits, and notes it as sent."""

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        """`inputs` is told what the actuators were sent."""
        self._inputs = inputs
        self.speed_limiter = SpeedLimiter(scenario, inputs)
        self.pan = PanDrive(scenario, inputs)
        self.tilt = TiltDrive(scenario, inputs)
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._scenario, self._vehicle = scenario, Vehicle(scenario)
        self._min_range_guard, self._mount_guard = MinRangeGuard(scenario), MountGuard(scenario)
        world = self._inputs.surroundings.world
        self._obstacles = ObstacleGuard(scenario, world) if world else None
        for part in (self.speed_limiter, self.pan, self.tilt):
            part.configure(scenario)

    @property
    def chosen_speed(self) -> float | None:
        """The last speed sent, if guidance chose it."""
        return self.speed_limiter.chosen

    @property
    def held(self) -> str:
        """Why the vehicle is only being tried now and then, or nothing. The mount works on."""
        return self.speed_limiter.hold.reason

    def reach(self) -> float:
        """How far round the vehicle the surroundings must be known, m."""
        return self._obstacles.reach(abs(self.speed_limiter.cruise)) if self._obstacles else 0.0

    def restart(self) -> None:
        """Note that a new engagement begins."""
        self.speed_limiter.restart()

    def too_slow(self, state: State) -> bool:
        """Whether a lateral acceleration means nothing at this speed."""
        least = self._scenario.pursuer.min_speed
        if state.wind or self._vehicle.pivots:
            return min(state.pursuer.speed, self._vehicle.motion(state).speed) < least
        return state.pursuer.speed < least

    def steer(self, setpoint: Setpoint, state: State, now: int, idle: bool = False) -> Command:
        """The nearest safe command to a setpoint. With `idle`, the speed is that of a wait."""
        if not isfinite(
            setpoint.accel + setpoint.torque + (setpoint.speed or 0.0) + (setpoint.yaw_rate or 0.0)
        ):
            raise FloatingPointError("the law gave a command that is not finite")
        speed, accel, yaw_rate, saturated = self._drive(setpoint, state, now, idle)
        torque = self._mount_guard.limit(0.0 if self.pan.fault else setpoint.torque, state)
        joint_effort, joint_rate = self._send(accel, torque, state, now)
        held_back = torque != setpoint.torque or abs(torque) >= self._scenario.turret.max_torque
        return Command(
            speed=speed,
            accel=accel,
            yaw_rate=yaw_rate,
            torque=torque,
            joint_effort=joint_effort,
            joint_rate=joint_rate,
            accel_saturated=saturated,
            torque_saturated=held_back,
            tilt_rate=self.tilt.send(state, state.space, now) if state.space else 0.0,
        )

    def start(self, state: State, now: int) -> Command:
        """Straight ahead from rest, and never up to `sensor.min_range`."""
        free_run = self._min_range_guard.free_run(state)
        if self._obstacles and not self._obstacles.can_start(state, self.speed_limiter):
            free_run = 0.0
        return self._rest_mount(self.speed_limiter.start(state, free_run, now), now)

    def stand_by(self, now: int) -> Command:
        """The idle speed, no turn, and the mount brought to rest if it can be seen."""
        if self._inputs.turret.trouble(now):
            return self.halt()
        return self._rest_mount(self.speed_limiter.idle(), now)

    def halt(self) -> Command:
        """The idle speed, no turn and no torque, whatever the inputs say."""
        self.pan.release()
        self.tilt.release()
        self._inputs.actuators.commands = (0.0, 0.0)
        return Command(self.speed_limiter.idle())

    def avoid(self, command: Command, state: State, now: int) -> Command:
        """A wait's command, with a turn if the idle speed would take the vehicle too near."""
        if not (self._min_range_guard.active or self._obstacles) or self.too_slow(state):
            return command
        _, accel, yaw_rate, _ = self._drive(Setpoint(), state, now, idle=True)
        self._inputs.actuators.commands = (accel, command.torque)
        return command._replace(accel=accel, yaw_rate=yaw_rate)

    def keep_clear(self, command: Command, state: State) -> Command:
        """The same when only the vehicle's own state is known, and so only for obstacles."""
        if not self._obstacles or self.too_slow(state):
            return command
        _, yaw_rate = self._obstacles.limit(state, command.speed, 0.0, self.speed_limiter, True)
        accel = yaw_rate * self._vehicle.motion(state).speed
        self._inputs.actuators.commands = (accel, command.torque)
        return command._replace(accel=accel, yaw_rate=yaw_rate)

    def _drive(
        self, setpoint: Setpoint, state: State, now: int, idle: bool
    ) -> tuple[float, float, float, bool]:
        """The speed, the acceleration and the yaw rate; and whether the turn is at its limit."""
        limiter, scenario, motion = self.speed_limiter, self._scenario, self._vehicle.motion(state)
        moving = abs(motion.speed) >= scenario.pursuer.min_speed
        accel, wanted = setpoint.accel, setpoint.yaw_rate
        if wanted is None:
            wanted = accel / motion.speed if moving else 0.0
        speed = limiter.cruise if setpoint.speed is None else setpoint.speed
        speed, yaw_rate = (speed, wanted) if idle else limiter.adapt(state, speed, wanted)
        most = self._vehicle.max_yaw_rate(motion.speed)
        yaw_rate = clip(yaw_rate, -most, most)
        if self._min_range_guard.active:
            yaw_rate, speed = self._min_range_guard.limit(
                state, motion, yaw_rate, speed, limiter.surge, limiter.hold.blind
            )
        if self._obstacles:
            speed = scenario.cmd_vel.idle_speed if idle else speed
            speed, yaw_rate = self._obstacles.limit(state, speed, yaw_rate, limiter, idle)
        speed = limiter.idle() if idle else limiter.limit(speed, now, setpoint.speed is not None)
        saturated, max_accel = abs(yaw_rate) >= most > 0.0, scenario.pursuer.max_accel
        if setpoint.yaw_rate is not None or yaw_rate != wanted or not moving:
            accel = yaw_rate * motion.speed
        if abs(accel) >= (1.0 - ROUNDING) * max_accel:
            accel = copysign(max_accel, accel)
        return speed, accel, yaw_rate, saturated

    def _rest_mount(self, speed: float, now: int) -> Command:
        self.tilt.release()
        mount = self.pan.read(now, waiting=True)
        braking = 0.0 if self.pan.fault else self._mount_guard.mount.brake(mount)
        torque = self._mount_guard.limit(braking, mount)
        effort, rate = self._send(0.0, torque, mount, now)
        return Command(speed, torque=torque, joint_effort=effort, joint_rate=rate)

    def _send(
        self, accel: float, torque: float, mount: MountState, now: int
    ) -> tuple[float, float]:
        self._inputs.actuators.commands = (accel, torque)
        flown = self._inputs.flown_torque
        return self.pan.send(torque if flown is None else flown, mount, now)
