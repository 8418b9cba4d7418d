"""The forward speed: within the band, without jumps, and never for long without moving."""

from math import inf

from turret_guidance.model.state import clip
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.sensing.wind_estimator import WindEstimator

START_TIME = 3.0
"""How long, s, a vehicle may be told to move before its odometry says that it does."""
CLEARLY = 2.0
"""A command counts towards that from this many times `pursuer.min_speed`."""
CLEAR_TURN, LEAST_TURN = 0.2, 0.02
"""Likewise for a turn on the spot, commanded and measured, rad/s."""
STALLED = (
    "the vehicle does not move when told to: it is blocked, or pursuer/state is frozen; "
    "call guidance/restart"
)


class SpeedLimiter:
    """Remembers the last command."""

    def __init__(self, scenario: Scenario, estimator: WindEstimator) -> None:
        """Start idle."""
        self._estimator = estimator
        self._last: tuple[int, float] | None = None
        """The time and the speed, unless that was the idle speed of a wait."""
        self._top = 0.0
        self.configure(scenario)
        self.allow_start()

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._scenario, self._vehicle, self._band = scenario, Vehicle(scenario), scenario.band
        self._tick = 1.0 / scenario.rate
        pursuer = scenario.pursuer
        self._patience = START_TIME + pursuer.min_speed / pursuer.max_surge

    def allow_start(self) -> None:
        """Give the vehicle its time to start again, and take its speed afresh."""
        self._unmoved = self._blind_run = self._held = 0.0

    @property
    def stalled(self) -> bool:
        """Whether that time has run out. It lasts until the vehicle moves, or `allow_start`."""
        if self._unmoved and abs(self._estimator.speed) >= self._scenario.pursuer.min_speed:
            self._unmoved = self._blind_run = 0.0
        return self._unmoved > self._patience

    @property
    def chosen(self) -> float | None:
        """The last speed, if it was chosen within a band."""
        return self._last[1] if self._last and self._band else None

    @property
    def cruise(self) -> float:
        """The speed when no law asks for one.

        A repeated measurement creeps, in wind or on a slipping wheel. A single pass is over before
        that matters; a vehicle that is to stay keeps the speed at which it was handed over.
        """
        scenario, measured = self._scenario, self._estimator.speed
        if given := self._band[1] if self._band else scenario.cmd_vel.cruise_speed:
            return given
        if scenario.after_capture != "pass" and measured >= scenario.pursuer.min_speed:
            self._held = self._held or measured
        return self._held or measured

    @property
    def surge(self) -> float:
        """The forward acceleration to count on."""
        self._top = max(self._top, abs(self.cruise))
        return self._vehicle.surge(self._top)

    def limit(self, speed: float, now: int, chosen: bool) -> float:
        """The nearest speed that may follow the last. `chosen` is whether a law asked for it."""
        if chosen or self._band or self._scenario.pursuer.max_surge < inf:
            then, last = self._last or (0, self._estimator.speed)
            step = self.surge * min((now - then) / NANOSECONDS, self._tick)
            speed = clip(speed, last - step, last + step)
            if self._band:
                speed = clip(speed, *self._band)
        self._last = now, speed
        return speed

    def start(self, free_run: float, now: int) -> float:
        """The speed of a vehicle too slow to steer. It may go `free_run` metres, as commanded."""
        if self.cruise < self._scenario.pursuer.min_speed or self._blind_run >= free_run:
            return self.idle()
        speed = self.limit(self.cruise, now, chosen=False)
        self._unmoved += self._tick
        self._blind_run += speed * self._tick
        return speed

    def watch(self, speed: float, yaw_rate: float, turn_rate: float) -> None:
        """Count a tick at rest under these commands. `turn_rate` is the measured one."""
        driven = abs(speed) >= CLEARLY * self._scenario.pursuer.min_speed
        if driven or (abs(yaw_rate) >= CLEAR_TURN and abs(turn_rate) < LEAST_TURN):
            self._unmoved += self._tick
        elif abs(turn_rate) >= CLEAR_TURN:
            self._unmoved = 0.0

    def idle(self) -> float:
        """The speed of a wait."""
        self._last = None
        return self._scenario.cmd_vel.idle_speed
