"""The joints' topic, as pan or tilt and its rate at any time."""

from math import inf

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.actuator_input import ActuatorInput
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.joint.channel import FROZEN, JUMPING, Joint
from turret_guidance.sensing.joint.encoder import is_noisy
from turret_guidance.sensing.joint.ideal import IdealJoint
from turret_guidance.sensing.joint.mounting import Mounting
from turret_guidance.sensing.samples import NANOSECONDS

STOPPED = 1e-6
"""rad/s."""
SHORTEST_STOP, RESCALED_STOP, LONGEST_STOP = 1.0, 2.0, 20.0
"""s, of braking. It takes longer by positions in other units."""
STRAY, STRAY_SHARE = 0.01, 0.02
"""A joint is not ideal once it strays this far, rad, or by this share of `sensor.half_angle`."""


class JointInput(Joint):
    """The pan joint. Driven by torque, it notices when it does not move as the ideal one would."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn, actuators: ActuatorInput) -> None:
        """`actuators` knows the law's torque since a sample."""
        self.efforts = ActuatorInput(name, scenario, warn)
        """The same for the effort that was really sent, which a servo may have added to."""
        torques = None if scenario.turret.drive == "rate" else (actuators.swing, self.efforts.swing)
        super().__init__(name, scenario, warn, torques)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        super().configure(scenario)
        self._turret = turret = scenario.turret
        self.mounting = Mounting(
            turret.direction, turret.offset, turret.min_pan, turret.max_pan, turret.max_rate
        )
        self._stray = min(STRAY, STRAY_SHARE * scenario.sensor.half_angle)

    def clear(self) -> None:
        """Forget the samples, and what they showed."""
        super().clear()
        self.efforts.clear()
        self.ideal = True
        """Whether the torque alone has so far explained the motion, to within the noise."""
        self._ideal_joint: IdealJoint | None = None
        self._stopping_for, self._stop_by = "", 0.0

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        trouble = super().trouble(now)
        if trouble and self.stamp is None and not self.drops:
            return f"{trouble}, or has no joint named {self._turret.joint!r}"
        return trouble

    def note_effort(self, effort: float, now: int) -> None:
        """The joint has been sent this, per unit inertia and in the sense of pan."""
        self.efforts.advance(now)
        self.efforts.replace_torque(effort)

    def _start(self, stamp: int, angle: float, velocity: float | None) -> None:
        super()._start(stamp, angle, velocity)
        self._ideal_joint = None

    def _update(self, before: int, stamp: int, angle: float, velocity: float | None) -> None:
        super()._update(before, stamp, angle, velocity)
        if self._torque and self.ideal:
            self._compare_with_ideal(before, stamp)

    def _compare_with_ideal(self, before: int, stamp: int) -> None:
        monitor, encoder = self.monitor, self.encoder
        angle, duration = monitor.value.real, (stamp - before) / NANOSECONDS
        if self.fault or self._ideal_joint is None:
            self._ideal_joint = None if self.fault else IdealJoint(angle, monitor.rate.real)
            return
        miss = self._ideal_joint.innovation(angle, duration, self._expected(before, stamp))
        rate_sigma = monitor.rate_noise.sigma if is_noisy(monitor.rate_noise) else 0.0
        allowed = self._stray + encoder.tolerance + 4.0 * rate_sigma
        strayed = max(abs(miss), abs(self.reckoning.travel)) > allowed or encoder.step
        self.ideal = not (monitor.noise.known and strayed)

    def _usable(self, stamp: int) -> bool:
        """Zero torque would leave a free mount to coast into its stop, so it is braked first."""
        fault, speed = self.fault, abs(self.at(stamp)[1])
        if fault != self._stopping_for:
            least = SHORTEST_STOP if fault in (FROZEN, JUMPING) else RESCALED_STOP
            time = min(least + 2.0 * speed / self._turret.max_torque, LONGEST_STOP)
            self._stopping_for, self._stop_by = fault, stamp + time * NANOSECONDS
        if speed < STOPPED or not self._torque:
            self._stop_by = -inf
        return not fault or stamp < self._stop_by


class TiltInput(Joint):
    """The tilt joint, which is driven by rate."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no sample."""
        super().__init__(f"{name} ({scenario.tilt.joint})", scenario, warn)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        super().configure(scenario)
        tilt = scenario.tilt
        self.mounting = Mounting(tilt.direction, tilt.offset, tilt.min, tilt.max, tilt.max_rate)
