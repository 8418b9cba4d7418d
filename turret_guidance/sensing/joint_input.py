"""The joints' topic, as pan or tilt and its rate at any time."""

from collections import deque
from math import inf

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.actuator_input import HISTORY, ActuatorInput
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.joint.channel import Joint, Mounting
from turret_guidance.sensing.joint.encoder import WARM_UP
from turret_guidance.sensing.joint.ideal import IdealJoint
from turret_guidance.sensing.joint.motion import DEGREES
from turret_guidance.sensing.samples import NANOSECONDS

STOPPED = 1e-3
"""rad/s."""
LONGEST_STOP = 5.0
"""s."""
STRAY, STRAY_SHARE = 0.01, 0.02
"""A joint is not ideal once it strays this far, rad, or by this share of `sensor.half_angle`."""


class JointInput(Joint):
    """The pan joint, which also notices when it does not move as the ideal mount would."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn, actuators: ActuatorInput) -> None:
        """`actuators` knows the torque that has acted since a sample."""
        super().__init__(name, scenario, warn)
        self._actuators = actuators
        self.ideal = True
        """Whether the torque alone has so far explained the motion, to within the noise."""
        self._twin: IdealJoint | None = None
        self._stop_by: float | None = None

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        super().configure(scenario)
        self.turret = scenario.turret
        self._stray = min(STRAY, STRAY_SHARE * scenario.sensor.half_angle)

    def clear(self) -> None:
        """Forget the samples, and what they showed."""
        super().clear()
        self.ideal = True

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        trouble = super().trouble(now)
        if trouble and self.stamp is None and not self.drops:
            return f"{trouble}, or has no joint named {self.turret.joint!r}"
        return trouble

    def _mounting_in(self, scenario: Scenario) -> Mounting:
        turret = scenario.turret
        return Mounting(
            turret.direction, turret.offset, turret.min_pan, turret.max_pan, turret.max_rate
        )

    def _swing(self, start: int, end: int) -> tuple[float, float]:
        return self._actuators.swing(start, end)

    def _started(self) -> None:
        motion, self._stop_by = self.motion, None
        known = motion.measured or motion.filter.ready
        self._twin = IdealJoint(motion.angle, motion.rate) if known else None

    def _moved(self, duration: float, swing: tuple[float, float]) -> None:
        motion, grain, twin = self.motion, self.motion.grain, self._twin
        if motion.unsound:
            self._twin = None
        elif twin is None:
            self._started()
        elif self.ideal:
            allowed = self._stray + grain.tolerance + 4.0 * grain.rate_noise.bound
            strays = twin.miss(motion.angle, duration, swing) > allowed or grain.step
            if strays and grain.noise.count > WARM_UP:
                if twin.answered_in_degrees():
                    motion.condemn(DEGREES)
                else:
                    self.ideal = False

    def _still_needed(self, stamp: int) -> bool:
        """Zero torque would leave a free mount to coast into its stop, so it is braked first."""
        turret, speed = self.turret, abs(self.motion.rate)
        if self._stop_by is None:
            time = min(1.0 + 2.0 * speed / turret.max_torque, LONGEST_STOP)
            self._stop_by = stamp + time * NANOSECONDS
        if speed < STOPPED or turret.drive == "rate":
            self._stop_by = -inf
        return stamp < self._stop_by


class TiltInput(Joint):
    """The tilt joint, which is driven by rate."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no sample."""
        super().__init__(f"{name} ({scenario.tilt.joint})", scenario, warn)
        self._commands: deque[tuple[int, float]] = deque(maxlen=HISTORY)

    def clear(self) -> None:
        """Forget the samples and the commands."""
        super().clear()
        self._commands.clear()

    def note_command(self, rate: float, now: int) -> None:
        """The joint has been told to turn at this rate, in the sense of tilt."""
        self._commands.append((now, rate))

    def _mounting_in(self, scenario: Scenario) -> Mounting:
        tilt = scenario.tilt
        return Mounting(tilt.direction, tilt.offset, tilt.min, tilt.max, tilt.max_rate)

    def _swing(self, start: int, end: int) -> tuple[float, float]:
        """A command sent at `start` acts after it."""
        travel, until, first, last = 0.0, end, 0.0, None
        for sent, rate in reversed(self._commands):
            if sent >= end:
                continue
            last = rate if last is None else last
            travel += rate * max(until - max(sent, start), 0) / NANOSECONDS
            until = sent
            if sent < start:
                first = rate
                break
        return travel - first * max(end - start, 0) / NANOSECONDS, (last or 0.0) - first
