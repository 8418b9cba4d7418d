"""What the pan and the tilt joint's inputs have in common."""

from math import degrees, hypot, isclose, isfinite, isnan
from typing import NamedTuple

from turret_guidance.model.state import TWO_PI, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import NEVER, Channel, Warn
from turret_guidance.sensing.gate import Verdict
from turret_guidance.sensing.joint.dead_reckoning import DeadReckoning
from turret_guidance.sensing.joint.encoder import COUNTING_LAG, EncoderModel, StepObserver
from turret_guidance.sensing.joint.freeze import FreezeDetector
from turret_guidance.sensing.joint.rates import SentRates
from turret_guidance.sensing.joint.scale import UNITS, ScaleCheck
from turret_guidance.sensing.monitor import Limits, Monitor
from turret_guidance.sensing.samples import NANOSECONDS, JointSample

JOINT = Limits(
    jump=0.05,
    noise=0.05,
    accel=20.0,
    drift=0.02,
    rate_jump=2.0,
    rate_lag=0.05,
    rate_noise=0.02,
    wraps=True,
    run=4,
)
"""What a sound joint can do. The acceleration is that of a jolt from the base."""
FROZEN = "the position is frozen while the velocity claims motion; check the encoder and its driver"
JUMPING = (
    "the position jumps as the hardware could not; look for two publishers (such as a leftover "
    "joint_state_publisher), positions in degrees, or a failing encoder"
)


class Mounting(NamedTuple):
    """How a joint is mounted, and what it can do."""

    direction: int
    offset: float
    low: float
    high: float
    max_rate: float

    def angle(self, position: float) -> float:
        """The pan or tilt at a position. An encoder may wrap inside the travel."""
        angle, middle = self.direction * position + self.offset, 0.5 * (self.low + self.high)
        if self.low <= angle <= self.high or not isfinite(middle):
            return angle
        return middle + wrap(angle - middle)


class Joint(Channel):
    """A joint that is driven by rate. It believes of each sample what the monitor passes."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn, by_torque: bool = False) -> None:
        """Start with no sample."""
        super().__init__(name, scenario.timeout, warn)
        self._by_torque = by_torque
        self.commands_known = True
        """False in the replay of a bag that has none."""
        self.configure(scenario)
        self.clear()

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        super().configure(scenario)
        self.mounting = self._mounting_in(scenario)

    def clear(self) -> None:
        """Forget the samples, and what they showed."""
        super().clear()
        self.monitor, self.rates, self.reckoning = Monitor(JOINT), SentRates(), DeadReckoning()
        self.encoder, self._freeze = EncoderModel(self.monitor), FreezeDetector()
        self._scale = ScaleCheck(self._sent if self._by_torque else self._travel, self._by_torque)
        self._hint = ""
        self._steps: StepObserver | None = None
        self._rate = self._interval = self._rejected = self.reading = 0.0
        """The newest angle, whether or not it was believed."""
        self.suspect = self.astray = False
        """The latter is whether its drive finds that it may be far from a reading that repeats."""

    @property
    def fault(self) -> str:
        """Why its readings are not to be believed, or nothing."""
        if self._scale.fault or self._freeze.frozen:
            return self._scale.fault or FROZEN
        noise = self.monitor.noise
        erratic = noise.white and noise.variance > (2.0 * JOINT.noise) ** 2
        return JUMPING if self.monitor.gate.fault or erratic else ""

    @property
    def sigma(self) -> float:
        """How far the true angle may be from a reading, rad."""
        return self.encoder.error

    def warn(self, kind: str, text: str) -> None:
        """Say something about this joint."""
        self._warn(f"{self.name} {kind}", f"{self.name}: {text}")

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        if self.fault and self.fresh(now) and now > self.usable_until:
            return f"{self.name}: {self.fault}"
        return super().trouble(now)

    def receive(self, sample: JointSample, now: int) -> None:
        """Use the sample, or drop it and say why. A NaN velocity is one that was not measured."""
        _, position, velocity = sample
        direction = self.mounting.direction
        velocity = None if velocity is None or isnan(velocity) else direction * velocity
        stamp = self.admit(sample.stamp, hypot(position, velocity or 0.0), now)
        if stamp is None:
            return
        angle = self.mounting.angle(position)
        if self.stamp is None or not self.fresh(stamp):
            self._scale.restart()
            self._start(stamp, angle, velocity)
        elif self._freeze.frozen and angle != self.reading:
            self._start(stamp, angle, velocity)
        else:
            self._update(self.stamp, stamp, angle, velocity)
        self._check_scale(stamp, direction * position)
        self.accept(stamp, self.monitor.ready)

        doubted = self.monitor.suspect or self._freeze.suspect or self._scale.suspect
        self.suspect = bool(self.fault) or doubted or self.astray
        if self.fault:
            self.warn("position", self.fault)
        if not self._usable(stamp):
            self.usable_until = NEVER

    def at(self, now: int) -> tuple[float, float]:
        """The angle and its rate, carried forward under what was commanded since the sample."""
        angle, rate = self.monitor.value.real, self._rate
        if self._scale.fault:
            rate = self._scale.rate
        elif self._freeze.frozen:
            angle, rate = self.reading + self.reckoning.travel, self.reckoning.rate
        return self._carried(angle, rate, now)

    def steady(self, now: int) -> tuple[float, float]:
        """The same, with the encoder's steps and noise smoothed away."""
        if self.fault or self.monitor.suspect:
            return self.at(now)
        angle, rate = self._smoothed()
        return self._carried(angle, rate, now)

    @property
    def smoothing(self) -> float:
        """How late `steady` learns of a change in rate that was not commanded, s."""
        if self.monitor.measured and not self.encoder.rough:
            return 0.0
        return COUNTING_LAG if self._steps else 1.5 * self.monitor.memory(self._interval)

    def unseen(self, now: int) -> tuple[float, float]:
        """How far from its reading a free joint with a frozen encoder would be, and its rate."""
        return self.reckoning.after(self.age(now), self._sent(self.stamp or now, now))

    def age(self, now: int) -> float:
        """Of the newest sample, s."""
        return max(now - (self.stamp or now), 0) / NANOSECONDS

    def _start(self, stamp: int, angle: float, velocity: float | None) -> None:
        """Take the first sample, or the first after a silence or a freeze."""
        self.monitor.start(angle, velocity)
        if angle != self.reading or not self._freeze.frozen:
            self._freeze = FreezeDetector(velocity)
        self.reading, self._rate, self._steps = angle, self.monitor.rate.real, None
        self._restart_reckoning(stamp)

    def _update(self, before: int, stamp: int, angle: float, velocity: float | None) -> None:
        monitor, freeze, reckoning = self.monitor, self._freeze, self.reckoning
        self._interval = interval = (stamp - before) / NANOSECONDS
        change, self.reading = wrap(angle - self.reading), angle
        swing, live = self._swing(before, stamp), not (freeze.plausible or freeze.frozen)
        verdict = monitor.update(interval, angle, velocity, commanded=swing, live=live)
        if verdict is Verdict.ACCEPTED:
            self.encoder.update(change, interval, swing[1])
        self._report(verdict, velocity)
        coasts = self.fault == JUMPING and not monitor.measured
        self._rate = self._rate + swing[1] if coasts else monitor.rate.real
        if verdict is not Verdict.ACCEPTED or not self.encoder.quantised:
            self._steps = None
        elif self._steps:
            self._steps.update(angle, self.encoder.step, change != 0.0, interval, swing)
        else:
            self._steps = StepObserver(*self._smoothed())
        if change:
            freeze.moved(velocity)
            self._restart_reckoning(stamp)
            return
        reckoning.advance(interval, self._sent(before, stamp))
        if monitor.rate_test.wrong:
            velocity = None
        claimed = 0.0 if velocity is None else monitor.claimed.real
        freeze.repeated(interval, velocity, claimed, reckoning.travel, self.encoder.tolerance)
        if freeze.frozen and freeze.live_velocity and velocity is not None:
            reckoning.rate = velocity

    def _restart_reckoning(self, stamp: int) -> None:
        self.reckoning.restart(self._smoothed()[1] if self._by_torque else self.rates.before(stamp))

    def _smoothed(self) -> tuple[float, float]:
        if self._steps:
            return self._steps.angle, self._steps.rate
        monitor = self.monitor
        angle, rate = monitor.filtered if self.sigma else (monitor.value, monitor.filtered[1])
        return angle.real, (rate if self.smoothing else monitor.rate).real

    def _report(self, verdict: Verdict, velocity: float | None) -> None:
        if verdict is Verdict.REJECTED:
            self.warn("jump", "ignored a position that the joint could not have reached")
            if self.reading == self._rejected and self.monitor.gate.rejections == 1:
                self.monitor.gate.count_jump()  # Only a second publisher leaps to the same value.
            self._rejected = self.reading
        elif self.monitor.glitched:
            self.warn("glitch", "ignored a velocity that the positions do not bear out")
        if not self.monitor.rate_test.wrong:
            self._hint = ""
        elif velocity is not None and not self.fault:
            self._hint = self._hint or _velocity_hint(velocity, self._smoothed()[1])
            self.warn("velocity", f"the velocity {self._hint}; taking the rate from positions")

    def _check_scale(self, stamp: int, position: float) -> None:
        if self.commands_known:
            self._scale.judge(stamp, position, self.encoder)
        travel = self.mounting.high - self.mounting.low
        if 0.0 < travel < TWO_PI and abs(position) > 2.0 * TWO_PI:
            self._scale.blame(self._scale.fault or UNITS)
        self._scale.note(stamp, position)

    def _carried(self, angle: float, rate: float, now: int) -> tuple[float, float]:
        stamp = self.stamp or now
        more_angle, more_rate = self._swing(stamp, now)
        return angle + rate * (now - stamp) / NANOSECONDS + more_angle, rate + more_rate

    def _mounting_in(self, scenario: Scenario) -> Mounting:
        raise NotImplementedError

    def _sent(self, start: int, end: int) -> tuple[float, float]:
        """What was sent between two times adds to the angle and the rate of a free joint."""
        return self.rates.swing(start, end)

    def _swing(self, start: int, end: int) -> tuple[float, float]:
        """The same for the joint as it is expected to move."""
        return self.rates.swing(start, end)

    def _travel(self, start: int, end: int) -> tuple[float, float]:
        """The whole travel that was sent, in the form of a swing from rest."""
        return self.rates.travel(start, end), 0.0

    def _usable(self, stamp: int) -> bool:
        return not self.fault


def _velocity_hint(velocity: float, rate: float) -> str:
    """What is wrong with a velocity, from the rate that the positions show."""
    if not rate:
        return "claims motion while the position does not change (or the encoder is frozen)"
    ratio = velocity / rate
    if isclose(1.0, degrees(ratio), rel_tol=0.3):
        return "is far too small, or the positions are in degrees, not radians"
    if abs(ratio) < 0.1:
        return "stays near zero while the position changes"
    if -2.0 < ratio < -0.5:
        return "has the wrong sign"
    if isclose(ratio, degrees(1.0), rel_tol=0.3):
        return "seems to be in degrees per second, not rad/s"
    return "disagrees with the change in position"
