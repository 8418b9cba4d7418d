"""What the pan and the tilt joint's inputs have in common."""

from math import hypot, isnan

from turret_guidance.model.state import TWO_PI, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import NEVER, Channel, Warn
from turret_guidance.sensing.gate import Verdict
from turret_guidance.sensing.hints import TURN_UNITS, wrong_rate
from turret_guidance.sensing.joint.dead_reckoning import DeadReckoning
from turret_guidance.sensing.joint.encoder import EncoderModel
from turret_guidance.sensing.joint.freeze import FreezeDetector
from turret_guidance.sensing.joint.gain import Swing
from turret_guidance.sensing.joint.mounting import Mounting
from turret_guidance.sensing.joint.rates import SentRates
from turret_guidance.sensing.joint.scale import ScaleCheck
from turret_guidance.sensing.monitor import Limits, Monitor
from turret_guidance.sensing.samples import NANOSECONDS, JointSample
from turret_guidance.sensing.timing import Downsampler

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
AMPLE_TORQUE = 3.0
"""rad/s². A stronger mount's commands are measured against this."""
WRONG_VELOCITY = "the velocity disagrees with the positions, so the rate is taken from those"
FROZEN = "the position is frozen while the velocity claims motion; check the encoder and its driver"
JUMPING = (
    "the position jumps as the hardware could not; look for two publishers (such as a leftover "
    "joint_state_publisher), positions in degrees or encoder ticks, or a failing encoder"
)


class Joint(Channel):
    """A joint's samples. It believes of each what the monitor passes."""

    mounting: Mounting

    def __init__(
        self, name: str, scenario: Scenario, warn: Warn, torques: tuple[Swing, Swing] | None = None
    ) -> None:
        """It is driven by `rates`, unless `torques` gives the law's and those really sent."""
        super().__init__(name, scenario.timeout, warn)
        self._downsampler = Downsampler(scenario.rate)
        self.rates = SentRates()
        self._expected, self._sent = torques or (self.rates.swing, self.rates.swing)
        self._torque = min(scenario.turret.max_torque, AMPLE_TORQUE) if torques else 0.0
        self.commands_known = True
        """False in the replay of a bag that has none."""
        self.configure(scenario)
        self.clear()

    def clear(self) -> None:
        """Forget the samples, and what they showed."""
        super().clear()
        self.rates.clear()
        self.monitor, self.reckoning = Monitor(JOINT), DeadReckoning()
        self.encoder, self._freeze = EncoderModel(self.monitor), FreezeDetector()
        sent = self._sent if self._torque else self.rates.from_rest
        self._scale, self._hint = ScaleCheck(sent, self._torque), ""
        self._rate = self._rejected = self.reading = 0.0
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
        if stamp is None or self._downsampler.skips(stamp):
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
        return self._carried(*self.encoder.smoothed, now)

    def unseen(self, now: int) -> tuple[float, float]:
        """How far from its reading a free joint with a frozen encoder would be, and its rate."""
        return self.reckoning.after(self.age(now), self._sent(self.stamp or now, now))

    def age(self, now: int) -> float:
        """Of the newest sample, s."""
        return max(now - (self.stamp or now), 0) / NANOSECONDS

    def _start(self, stamp: int, angle: float, velocity: float | None) -> None:
        """Take the first sample, or the first after a silence or a freeze."""
        self.monitor.start(angle, velocity)
        self.encoder.restart()
        if angle != self.reading or not self._freeze.frozen:
            self._freeze = FreezeDetector(velocity)
        self.reading, self._rate = angle, self.monitor.rate.real
        self._restart_reckoning(stamp)

    def _update(self, before: int, stamp: int, angle: float, velocity: float | None) -> None:
        monitor, freeze, reckoning = self.monitor, self._freeze, self.reckoning
        interval, swing = (stamp - before) / NANOSECONDS, self._expected(before, stamp)
        change, self.reading = wrap(angle - self.reading), angle
        live = not (freeze.plausible or freeze.frozen)
        verdict = monitor.update(interval, angle, velocity, commanded=swing, live=live)
        if verdict is Verdict.ACCEPTED:
            self.encoder.update(change, interval, swing)
        else:
            self.encoder.restart()
        self._report(verdict, velocity)
        coasts = self.fault == JUMPING and not monitor.measured
        self._rate = self._rate + swing[1] if coasts else monitor.rate.real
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
        rate = self.encoder.smoothed[1] if self._torque else self.rates.before(stamp)
        self.reckoning.restart(rate)

    def _report(self, verdict: Verdict, velocity: float | None) -> None:
        monitor = self.monitor
        if verdict is Verdict.REJECTED:
            self.warn("jump", "ignored a position that the joint could not have reached")
            if self.reading == self._rejected and monitor.gate.rejections == 1:
                monitor.gate.count_jump()  # Only a second publisher leaps to the same value.
            self._rejected = self.reading
        elif monitor.glitched:
            self.warn("glitch", "ignored a velocity that the positions do not bear out")
        if not monitor.rate_test.wrong:
            self._hint = ""
        elif velocity is not None and not self.fault:
            constant, rate = velocity == self._freeze.velocity, self.encoder.smoothed[1]
            self._hint = self._hint or wrong_rate(rate, velocity, constant, TURN_UNITS)
            self.warn("velocity", f"{WRONG_VELOCITY}: {self._hint}")

    def _check_scale(self, stamp: int, position: float) -> None:
        if self.commands_known:
            self._scale.judge(stamp, position, max(3.0 * self.sigma, 5.0 * self.encoder.step))
        if 0.0 < self.mounting.high - self.mounting.low < TWO_PI and abs(position) > 2.0 * TWO_PI:
            self._scale.beyond_travel()
        self._scale.note(stamp, position)

    def _carried(self, angle: float, rate: float, now: int) -> tuple[float, float]:
        stamp = self.stamp or now
        more_angle, more_rate = self._expected(stamp, now)
        return angle + rate * (now - stamp) / NANOSECONDS + more_angle, rate + more_rate

    def _usable(self, stamp: int) -> bool:
        return not self.fault
