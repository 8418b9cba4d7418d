"""The joints' topic, as pan or tilt and its rate at any time."""

from math import inf

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.actuator_input import ActuatorInput
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.joint.channel import Joint, Mounting
from turret_guidance.sensing.joint.encoder import WARM_UP
from turret_guidance.sensing.joint.ideal import IdealJoint
from turret_guidance.sensing.joint.motion import FROZEN
from turret_guidance.sensing.joint.scale import MISSCALED
from turret_guidance.sensing.joint.unseen import Unseen
from turret_guidance.sensing.samples import NANOSECONDS

STOPPED = 1e-6
"""rad/s."""
SHORTEST_STOP, RESCALED_STOP, LONGEST_STOP = 1.0, 3.0, 20.0
"""s, of braking. It takes longer by positions in other units."""
STRAY, STRAY_SHARE = 0.01, 0.02
"""A joint is not ideal once it strays this far, rad, or by this share of `sensor.half_angle`."""


class JointInput(Joint):
    """The pan joint, which also notices when it does not move as the ideal mount would."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn, actuators: ActuatorInput) -> None:
        """`actuators` knows the torque that has acted since a sample."""
        self._actuators = actuators
        self.efforts = ActuatorInput(name, scenario, warn)
        """The same for the effort that was really sent, which a servo may have added to."""
        super().__init__(name, scenario, warn, scenario.turret.drive != "rate")
        self._twin: IdealJoint | None = None
        self._stopping_for, self._stop_by = "", 0.0

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        super().configure(scenario)
        self.turret = scenario.turret
        self._stray = min(STRAY, STRAY_SHARE * scenario.sensor.half_angle)

    def clear(self) -> None:
        """Forget the samples, and what they showed."""
        super().clear()
        self.efforts.clear()
        self.unseen = Unseen()
        self.ideal = True
        """Whether the torque alone has so far explained the motion, to within the noise."""
        self._reading: float | None = None

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        trouble = super().trouble(now)
        if trouble and self.stamp is None and not self.drops:
            return f"{trouble}, or has no joint named {self.turret.joint!r}"
        return trouble

    def note_effort(self, effort: float, now: int) -> None:
        """The joint has been sent this, per unit inertia and in the sense of pan."""
        self.efforts.advance(now)
        self.efforts.replace_torque(effort)

    def unseen_at(self, now: int) -> tuple[float, float]:
        """How far from its reading a free joint with a frozen encoder would be, and its rate."""
        return self.unseen.after(self.age(now), self.efforts.swing(self.stamp or now, now))

    def _sent(self, start: int, end: int) -> tuple[float, float]:
        return self.efforts.swing(start, end) if self._by_torque else super()._sent(start, end)

    def _mounting_in(self, scenario: Scenario) -> Mounting:
        turret = scenario.turret
        return Mounting(
            turret.direction, turret.offset, turret.min_pan, turret.max_pan, turret.max_rate
        )

    def _swing(self, start: int, end: int) -> tuple[float, float]:
        return self._actuators.swing(start, end)

    def _started(self) -> None:
        motion, self._stopping_for = self.motion, ""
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
            miss = max(twin.miss(motion.angle, duration, swing), abs(self.unseen.travel))
            self.ideal = grain.noise.count <= WARM_UP or not (miss > allowed or grain.step)

    def _as_commanded(self) -> bool:
        twin, warm = self._twin, self.motion.grain.noise.count > WARM_UP
        return self._by_torque and self.ideal and warm and twin is not None and twin.close

    def _reckon(self, stamp: int, angle: float) -> None:
        motion, unseen = self.motion, self.unseen
        if angle != self._reading or self.stamp is None or not self._by_torque:
            self._reading = angle
            unseen.restart(motion.stillness.rate if motion.filter.ready else motion.rate)
            return
        unseen.advance((stamp - self.stamp) / NANOSECONDS, self.efforts.swing(self.stamp, stamp))
        if motion.unsound == FROZEN:
            unseen.rate = motion.rate if motion.live else unseen.rate
            motion.angle, motion.rate = angle + unseen.travel, unseen.rate

    def _still_needed(self, stamp: int) -> bool:
        """Zero torque would leave a free mount to coast into its stop, so it is braked first."""
        cause, speed = self.motion.unsound, abs(self.motion.rate)
        if cause != self._stopping_for:
            least = RESCALED_STOP if cause in MISSCALED else SHORTEST_STOP
            time = min(least + 2.0 * speed / self.turret.max_torque, LONGEST_STOP)
            self._stopping_for, self._stop_by = cause, stamp + time * NANOSECONDS
        if speed < STOPPED or not self._by_torque:
            self._stop_by = -inf
        return stamp < self._stop_by


class TiltInput(Joint):
    """The tilt joint, which is driven by rate."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no sample."""
        super().__init__(f"{name} ({scenario.tilt.joint})", scenario, warn)

    def _mounting_in(self, scenario: Scenario) -> Mounting:
        tilt = scenario.tilt
        return Mounting(tilt.direction, tilt.offset, tilt.min, tilt.max, tilt.max_rate)

    def _swing(self, start: int, end: int) -> tuple[float, float]:
        rates, first = self.rates, self.rates.before(start)
        travel = rates.travel(start, end) - first * max(end - start, 0) / NANOSECONDS
        return travel, rates.before(end) - first
