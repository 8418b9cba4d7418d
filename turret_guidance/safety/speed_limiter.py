"""The forward speed: within the band, without jumps, and never far ahead of the vehicle."""

from math import inf

from turret_guidance.model.state import State, clip
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.deadband import DeadbandCompensator
from turret_guidance.safety.hold import HoldDetector
from turret_guidance.safety.surge_estimator import SurgeEstimator
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs
from turret_guidance.sensing.samples import NANOSECONDS

STARTING_SPEED, STARTING_YAW_RATE = 0.4, 0.5
"""m/s and rad/s: enough to start a base that ignores small commands, and too little to lurch."""
LEAD = 0.2
"""Under way, the command may lead by this share of the top speed, for the vehicle's own loop."""
SLACK_DISTANCE, SLACK_TURN = 0.1, 0.05
"""m and rad, that a base may ignore before the command is raised."""
RESPONSE_TIME = 0.5
"""s. A base responds within this, besides its steering's delay."""
FIRST_PUSH = 1.0
"""s. With no limit on the acceleration, a start from rest gets the cruise speed for this long."""


class SpeedLimiter:
    """At each tick `adapt` what is wanted, pass that through the guards, and then `limit` it."""

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        """Start idle."""
        self._estimator, self._odometry = inputs.wind_estimator, inputs.pursuer
        self._tick = 1.0 / scenario.rate
        self.hold, self._real_surge = HoldDetector(self._tick), SurgeEstimator()
        self._driving = DeadbandCompensator(SLACK_DISTANCE, RESPONSE_TIME)
        self._turning = DeadbandCompensator(SLACK_TURN, RESPONSE_TIME + Vehicle(scenario).delay)
        self._last: tuple[int, float] | None = None
        """The time and the speed, unless that was the idle speed of a wait."""
        self._top = self._driven_for = self._seen_speed = 0.0
        self._position = (0.0, 0.0)
        self._moved = self._catching_up = False
        self.configure(scenario)
        self.restart()

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._scenario, self._vehicle, self._band = scenario, Vehicle(scenario), scenario.band
        self._on_the_ground = scenario.can_stop and not scenario.pursuer.drifts
        """Whether the odometry's speed should be the commanded one."""
        self._turns_on_the_spot = self._band is not None and self._vehicle.pivots

    def restart(self) -> None:
        """Give the vehicle its time to start again, and take its speed afresh."""
        self.hold.reset()
        self._handed_over = self._driven_for = 0.0
        self._catching_up = False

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
            self._handed_over = self._handed_over or measured
        return self._handed_over or measured

    @property
    def surge(self) -> float:
        """The braking to count on, m/s²: as the parameters say, or less if the base gives less."""
        return min(self._stated_surge, self._real_surge.limit)

    def adapt(self, state: State, speed: float, yaw_rate: float) -> tuple[float, float]:
        """The speed and the yaw rate to ask for, of a base that may be held or have a deadband."""
        self._observe(state, self._vehicle.max_yaw_rate(0.0) if self._turns_on_the_spot else 0.0)
        if self._on_the_ground and self._vehicle.pivots:
            measured, turning = self._estimator.speed, state.pursuer.turn_rate / self._vehicle.gain
            speed = self._driving.command(speed, measured, self._starting_speed, self._tick)
            yaw_rate = self._turning.command(yaw_rate, turning, STARTING_YAW_RATE, self._tick)
        return speed, self.hold.steer(speed, yaw_rate)

    def limit(self, speed: float, now: int, chosen: bool) -> float:
        """The nearest speed that may follow the last. `chosen` is whether a law asked for it."""
        if self.hold.resting:
            return self.idle()
        measured, stated = self._estimator.speed, self._stated_surge
        ramps = chosen or self._band is not None or self._scenario.pursuer.max_surge < inf
        if ramps:
            then, last = self._last or (0, measured)
            step = stated * min((now - then) / NANOSECONDS, self._tick)
            speed = clip(speed, last - step, last + step)
        if self._on_the_ground:
            speed = self._near_the_measured(speed, ramps)
        if self._band:
            speed = clip(speed, *self._band)
        if self._on_the_ground and ramps:
            self._real_surge.update(now, speed, measured, stated)
        if not self._moved:
            self.hold.spend(speed, self._at_rest)
        self._last, self._driven_for = (now, speed), self._driven_for + self._tick
        return speed

    def start(self, state: State, free_run: float, now: int) -> float:
        """The speed of a vehicle too slow to steer. It may go `free_run` metres, as commanded."""
        self._observe(state, spin=0.0)
        if self.cruise < self._scenario.pursuer.min_speed or self.hold.blind >= free_run:
            return self.idle()
        self.hold.steer(self.cruise, 0.0)
        return self.limit(self.cruise, now, chosen=False)

    def idle(self) -> float:
        """The speed of a wait."""
        self._last = None
        self._real_surge.pause()
        self._seen_speed = 0.0
        if not self.hold.blind:
            self._driven_for = 0.0
        return self._scenario.cmd_vel.idle_speed

    @property
    def _stated_surge(self) -> float:
        self._top = max(self._top, abs(self.cruise))
        return self._vehicle.surge(self._top)

    @property
    def _starting_speed(self) -> float:
        least = self._scenario.pursuer.min_speed
        return min(max(STARTING_SPEED, 2.0 * least), max(self.cruise, least))

    @property
    def _at_rest(self) -> bool:
        """Below `pursuer.min_speed`, unless it is following a command that is as slow."""
        least, commanded = self._scenario.pursuer.min_speed, self._last[1] if self._last else 0.0
        return abs(self._estimator.speed) < (min(least, 0.5 * abs(commanded)) or least)

    def _observe(self, state: State, spin: float) -> None:
        """Motion counts only if the twist and the pose both show it, as either may be frozen.

        `spin` is the yaw rate that may be commanded on the spot.
        """
        before, self._position = self._position, self._odometry.at(self._odometry.stamp or 0)[:2]
        self._moved = not self._at_rest and self._position != before
        if self._at_rest:  # Odometry that freezes under way hides the stop as well.
            self.hold.blind += 0.5 * self._seen_speed**2 / self.surge
        self._seen_speed = 0.0 if self._at_rest else self._estimator.speed
        self.hold.configure(self._starting_speed, min(spin, STARTING_YAW_RATE), self._stated_surge)
        self.hold.observe(self._moved, state.pursuer.turn_rate)

    def _near_the_measured(self, speed: float, ramps: bool) -> float:
        """A base that is let go takes up its command at once, so that must not be far ahead.

        A cruise speed is the user's own, and is held back only from a stop until it is regained.
        """
        measured = 0.0 if self._at_rest else self._estimator.speed
        lead = max(self._starting_speed, min(abs(measured), LEAD * self._top))
        near = clip(speed, min(measured, 0.0) - lead, max(measured, 0.0) + lead)
        stopped = self._at_rest and (ramps or self._driven_for >= FIRST_PUSH)
        self._catching_up = stopped or (self._catching_up and near < self.cruise)
        return near if self._band or self._catching_up else speed
