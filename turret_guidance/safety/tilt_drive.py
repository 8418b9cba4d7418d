"""Points the tilt axis at the target, within its travel and rate."""

from cmath import rect

from turret_guidance.model.sight import best_tilt, centring, from_the_nose, leaning
from turret_guidance.model.state import Space, State, Vector3, clip, wrap
from turret_guidance.safety.drives.by_rate import RateDrive
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs
from turret_guidance.sensing.samples import NANOSECONDS

FAULT = (
    "the tilt joint is stuck or too weak: it does not follow turret/tilt_rate. Check tilt.max_rate "
    "and its travel, and whether it is jammed or unpowered, or has a frozen encoder"
)
SETTLING = 0.3
"""The time constant, s, of taking out an error. Motion is fed forward, so it may be calm."""
SWAY_SMOOTHING = 0.05
"""The time constant, s, of the rates of roll, pitch and climb."""
BRAKING_TIME = 0.25
"""s. A stop is approached no faster than would reach it in this time, as a motor lags."""
ASTRAY = 0.04
"""rad. No capture counts while a frozen encoder may be hiding this much."""
GLANCE = 0.01
"""s, over which the aim's rate is differenced."""


class TiltDrive:
    """Tilt costs no effort, so it follows the target in every phase that has one."""

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        """Start with nothing sent."""
        self._joint = inputs.tilt
        self._drive = RateDrive(scenario, inputs.tilt, FAULT) if inputs.tilt else None
        self._last: tuple[int, Space] | None = None
        self._sway = 0.0
        self.fault = ""
        """Why the joint is taken not to follow; empty while it does."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._tilt, self._tick = scenario.tilt, 1.0 / scenario.rate
        self._near_enough = min(scenario.sensor.half_angle, 0.7)
        """The error in pan, rad, within which tilt aims for the picture as it is."""
        if self._drive:
            self._drive.configure(scenario)

    def send(self, state: State, space: Space, now: int) -> float:
        """The joint's rate, in its own sign."""
        joint, drive, tilt = self._joint, self._drive, self._tilt
        if joint is None or drive is None or not joint.commands_known:
            return 0.0
        drive.watch(now)
        angle = joint.steady(now)[0]
        aim, aim_rate = self._aim_and_rate(state, space, now)
        reachable, lateness = clip(aim, tilt.min, tilt.max), self._tick + joint.age(now)
        rate = aim_rate * (aim == reachable) + (reachable - angle) / max(SETTLING, 2.0 * lateness)

        inset = min(joint.motion.grain.doubt, 0.25 * (tilt.max - tilt.min))
        time = BRAKING_TIME + 2.0 * lateness
        rate = clip(rate, (tilt.min + inset - angle) / time, (tilt.max - inset - angle) / time)
        rate = drive.send(rate, True, now)
        joint.astray = abs(drive.lost(now)) > ASTRAY + 2.0 * joint.motion.grain.step
        self.fault = drive.fault
        if self.fault:
            joint.warn("stuck", self.fault)
        return tilt.direction * rate

    def release(self) -> None:
        """Note that the joint has been sent zero."""
        if self._drive:
            self._drive.release()
        self._last, self._sway = None, 0.0

    def _aim(self, sight: Vector3, pan: float) -> float:
        """Level with the target in the picture; while pan is far off, where it will be needed."""
        needed, centred = centring(sight)
        away = clip(abs(wrap(needed - pan)) / self._near_enough - 1.0, 0.0, 1.0)
        return away * centred + (1.0 - away) * best_tilt(sight, pan)

    def _aim_and_rate(self, state: State, space: Space, now: int) -> tuple[float, float]:
        """The rate is from the known velocities, and the measured change in attitude and height.

        The target's positions are never differenced, so their noise is not amplified.
        """
        level, pursuer, target = from_the_nose(state), state.pursuer, state.target
        aim = self._aim(leaning(level, space.height, space.roll, space.pitch), state.pan)
        last, self._last = self._last, (now, space)
        if last and now > last[0]:
            duration, old = (now - last[0]) / NANOSECONDS, last[1]
            before = leaning(level, old.height + old.target_z - space.target_z, old.roll, old.pitch)
            change = aim - self._aim(before, state.pan)
            self._sway += (change - self._sway * duration) / (SWAY_SMOOTHING + duration)
        passing = rect(target.speed, target.heading - state.yaw) - rect(pursuer.speed, -state.crab)
        level = (level + GLANCE * passing) * rect(1.0, -GLANCE * pursuer.turn_rate)
        soon = leaning(level, space.height, space.roll, space.pitch)
        ahead = self._aim(soon, state.pan + GLANCE * state.pan_rate) - aim
        return aim, self._sway + ahead / GLANCE
