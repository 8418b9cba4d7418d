"""The pursuer's and the target's topics, as planar motion at any time."""

from math import atan2, cos, hypot, sin, sqrt

from turret_guidance.model.attitude import planar_motion, roll_and_pitch
from turret_guidance.model.state import Body, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import Channel, Warn, stated_variance
from turret_guidance.sensing.checks.height import Height
from turret_guidance.sensing.checks.jumps import JumpCheck
from turret_guidance.sensing.checks.pose import PoseCheck, position_scale
from turret_guidance.sensing.samples import NANOSECONDS, BodySample
from turret_guidance.sensing.tracking.tracker import Tracker

EXACT = (0.0, 0.0, 0.0)


class BodyInput(Channel):
    """Odometry as it is, for as long as it passes its checks."""

    COMMANDED = True

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no sample."""
        super().__init__(name, scenario.timeout, warn)
        self.frame = ""
        self.crab = 0.0
        """The nose's angle from the direction of travel."""
        self.forward_speed = 0.0
        self.z = self.roll = self.pitch = 0.0
        """Kept only for a scenario with tilt."""
        self._spatial, self._range = scenario.spatial, scenario.sensor.range
        self._body = Body(0.0, 0.0, 0.0, 0.0)
        self._check = PoseCheck(name, self._range, self.COMMANDED, warn)
        self._height: Height | None = None

    def clear(self) -> None:
        """Forget the samples, and what was made of them."""
        super().clear()
        self._check, self.suspect = (
            PoseCheck(self.name, self._range, self.COMMANDED, self._warn),
            False,
        )

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        if self._check.fault and self.fresh(now):
            return f"{self.name} {self._check.fault}"
        return super().trouble(now)

    def receive(self, sample: BodySample, now: int) -> None:
        """Use the sample, or drop it and say why."""
        stamp, frame, position, orientation, linear, angular, *_ = sample
        rotation = 1.0 if orientation is None else hypot(*orientation)
        size = hypot(*(position + linear + angular if linear and angular else position)) + rotation
        admitted = self.admit(stamp, size, now)
        if admitted is None:
            return
        if rotation < 1e-6:
            self.drop("all-zero quaternion")
            return
        if (frame := frame.lstrip("/")) != self.frame:
            self._change_frame(frame, admitted)
        period = 0 if self.stamp is None else admitted - self.stamp
        if period > self.timeout and period > NANOSECONDS:
            period = 0
        self._use(sample, admitted, period)
        if self._check.fault:
            self._warn(f"{self.name} fault", f"{self.name} {self._check.fault}")
        if self._spatial and self.stamp == admitted and not self._check.stray:
            self._read_height(position[2], period)
            self.roll, self.pitch = roll_and_pitch(orientation or (0.0, 0.0, 0.0, 1.0))

    def at(self, now: int) -> Body:
        """The newest sample, carried along its arc to `now`."""
        age = now - (self.stamp or 0)
        return self._body.after(age / NANOSECONDS) if age else self._body

    def _change_frame(self, frame: str, stamp: int) -> None:
        """Start afresh, but count it as a jump: two publishers often differ in frame."""
        unrest, last = self._check.unrest, self.stamp
        self.clear()
        self.frame, self._check.unrest = frame, unrest
        if last is not None:
            unrest.note(stamp, min(stamp - last, self.timeout))

    def _use(self, sample: BodySample, stamp: int, period: int) -> None:
        """`period` is the time since the last sample, or zero after a silence."""
        if self._read_odometry(sample, stamp, period):
            self.accept(stamp, not self._check.fault)
        else:
            self.drop("no twist")

    def _read_odometry(self, sample: BodySample, stamp: int, period: int) -> bool:
        _, _, (x, y, _), orientation, linear, angular, variance, _ = sample
        if orientation is None or linear is None or angular is None:
            return False
        yaw, yaw_rate, vx, vy = planar_motion(orientation, linear, angular)
        check, given = self._check, complex(vx, vy)
        check.take(stamp, period, (complex(x, y), yaw, given, yaw_rate), variance)
        self.suspect = check.suspect
        if check.stray:
            self.drop("jump in the pose")
            self._body = self.at(stamp)
            return True
        self.forward_speed = linear[0]
        if (velocity := check.position.rate) != given:
            vx, vy = velocity.real, velocity.imag
            self.forward_speed = vx * cos(yaw) + vy * sin(yaw)
        speed = hypot(vx, vy)
        course = atan2(vy, vx) if speed else yaw
        self._body, self.crab = Body(x, y, course, speed, check.yaw.rate.real), wrap(yaw - course)
        return True

    def _read_height(self, z: float, period: int) -> None:
        if self._height is None or not period:
            jump, noise, accel, *_ = position_scale(self._range, self.COMMANDED)
            self._height, self.z = Height(JumpCheck(jump, noise, accel), z), z
        else:
            self.z = self._height.take(z, period / NANOSECONDS)


class TargetInput(BodyInput):
    """Odometry as it is or smoothed, or bare positions through the filter."""

    COMMANDED = False
    TIMEOUT_PARAMETER = "target.timeout"

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no track."""
        super().__init__(name, scenario, warn)
        self._tracker, self._smooth = Tracker(scenario), scenario.tracker.smooth_odometry
        self._stated = scenario.tracker.position_noise**2
        self.spread = EXACT
        """Standard deviations of the position, velocity and acceleration."""
        self.position_doubt = 0.0
        """σ of the position, m: the filter's, or else the one that the message states."""
        self.may_fall_silent = scenario.tracker.uses_sensor
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """The target has a time-out of its own."""
        self.set_timeout(scenario.target_timeout)

    def clear(self) -> None:
        """Forget the samples and the track."""
        super().clear()
        self._tracker.reset()

    def _use(self, sample: BodySample, stamp: int, period: int) -> None:
        check, (x, y, _), noise = self._check, sample.position, sample.variance[0]
        has_twist = self._read_odometry(sample, stamp, period)
        trusted = has_twist and not check.position.rates.wrong
        if not has_twist:
            check.take_position(stamp, period, complex(x, y), noise or self._stated)
            self._track(sample, stamp, None)
        elif trusted and not self._smooth:
            self.spread, self.position_doubt = EXACT, sqrt(stated_variance(noise))
        else:
            self._track(sample, stamp, self._body if trusted and not check.stray else None)
        self.accept(stamp, (has_twist or self._tracker.ready) and not check.fault)

    def _track(self, sample: BodySample, stamp: int, motion: Body | None) -> None:
        tracker, (x, y, _) = self._tracker, sample.position
        used = tracker.update(stamp, x, y, motion, sample.variance)
        self.suspect = self._check.suspect or not used
        if not used:
            self.drop("outlier")
        if tracker.ready or sample.linear is None:
            self._body = tracker.body
        self.spread = tracker.sigmas
        self.position_doubt = self.spread[0]
