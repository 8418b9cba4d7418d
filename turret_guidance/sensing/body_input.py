"""The pursuer's and the target's topics, as planar motion at any time."""

from math import atan2, hypot, inf, sqrt

from turret_guidance.model.attitude import planar_motion, roll_and_pitch
from turret_guidance.model.state import Body, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import Channel, Warn, stated_variance
from turret_guidance.sensing.samples import NANOSECONDS, BodySample
from turret_guidance.sensing.tracking.tracker import Tracker

EXACT = (0.0, 0.0, 0.0)


class TwistCheck:
    """Notices when the velocity does not add up to the change in position."""

    WINDOW = NANOSECONDS // 2
    STRIKES = 2
    MIN_TRAVEL = 0.05
    """m in a window."""

    def __init__(self, stamp: int, x: float, y: float, vx: float, vy: float) -> None:
        """Start from one sample."""
        self._start = self._last = stamp
        self._origin = complex(x, y)
        self._dx = self._dy = 0.0
        self._vx, self._vy = vx, vy
        self._strikes = 0

    def disagrees(self, stamp: int, x: float, y: float, vx: float, vy: float, noise: float) -> bool:
        """Take the next sample. True at the end of a window, if the last few all disagreed."""
        half_step = 0.5e-9 * (stamp - self._last)
        self._dx += (vx + self._vx) * half_step
        self._dy += (vy + self._vy) * half_step
        self._last, self._vx, self._vy = stamp, vx, vy
        if stamp - self._start < self.WINDOW:
            return False
        moved, reckoned = complex(x, y) - self._origin, complex(self._dx, self._dy)
        sigma = sqrt(noise) if 0.0 < noise < inf else 0.0
        allowed = 0.25 * max(abs(moved), abs(reckoned)) + 4.0 * sigma + self.MIN_TRAVEL
        self._strikes = self._strikes + 1 if abs(moved - reckoned) > allowed else 0
        self._start, self._origin, self._dx, self._dy = stamp, complex(x, y), 0.0, 0.0
        return self._strikes >= self.STRIKES


class BodyInput(Channel):
    """Odometry taken as it is."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no sample."""
        super().__init__(name, scenario.timeout, warn)
        self.frame = ""
        self.crab = 0.0
        """The nose's angle from the direction of travel."""
        self.forward_speed = 0.0
        self.z = self.roll = self.pitch = 0.0
        """Kept only for a scenario with tilt."""
        self._spatial = scenario.spatial
        self._body = Body(0.0, 0.0, 0.0, 0.0)
        self._check: TwistCheck | None = None

    def clear(self) -> None:
        """Forget the samples."""
        super().clear()
        self._check = None

    def receive(self, sample: BodySample, now: int) -> None:
        """Use the sample, or drop it and say why."""
        stamp, frame, position, orientation, linear, angular, _ = sample
        rotation = 1.0 if orientation is None else hypot(*orientation)
        size = hypot(*(position + linear + angular if linear and angular else position)) + rotation
        admitted = self.admit(stamp, size, now)
        if admitted is None:
            return
        if rotation < 1e-6:
            self.drop("all-zero quaternion")
            return
        if (frame := frame.lstrip("/")) != self.frame:
            self.clear()
            self.frame = frame
        self._use(sample, admitted)
        if self._spatial and self.stamp == admitted:
            self.z = position[2]
            self.roll, self.pitch = roll_and_pitch(orientation or (0.0, 0.0, 0.0, 1.0))

    def at(self, now: int) -> Body:
        """The newest sample, carried along its arc to `now`."""
        age = now - (self.stamp or 0)
        return self._body.after(age / NANOSECONDS) if age else self._body

    def _use(self, sample: BodySample, stamp: int) -> None:
        if self._read_odometry(sample, stamp):
            self.accept(stamp)
        else:
            self.drop("no twist")

    def _read_odometry(self, sample: BodySample, stamp: int) -> bool:
        _, _, (x, y, _), orientation, linear, angular, (noise, _, _) = sample
        if orientation is None or linear is None or angular is None:
            return False
        yaw, yaw_rate, vx, vy = planar_motion(orientation, linear, angular)
        speed = hypot(vx, vy)
        course = atan2(vy, vx) if speed else yaw
        self._body = Body(x, y, course, speed, yaw_rate)
        self.crab, self.forward_speed = wrap(yaw - course), linear[0]
        if self._check is None:
            self._check = TwistCheck(stamp, x, y, vx, vy)
        elif self._check.disagrees(stamp, x, y, vx, vy, noise):
            self._warn(
                f"{self.name} twist",
                f"{self.name}: the twist disagrees with the change in pose; "
                "it must be in the child frame, not the world frame",
            )
        return True


class TargetInput(BodyInput):
    """Odometry as it is or smoothed, or bare positions through the filter."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no track."""
        super().__init__(name, scenario, warn)
        self._tracker, self._smooth = Tracker(scenario), scenario.tracker.smooth_odometry
        self.spread = EXACT
        """Standard deviations of the position, velocity and acceleration."""
        self.position_doubt = 0.0
        """σ of the position, m: the filter's, or else the one that the message states."""

    def configure(self, scenario: Scenario) -> None:
        """The target has a time-out of its own."""
        self.set_timeout(scenario.target_timeout)

    def clear(self) -> None:
        """Forget the samples and the track."""
        super().clear()
        self._tracker.reset()

    def _use(self, sample: BodySample, stamp: int) -> None:
        moving = self._read_odometry(sample, stamp)
        if moving and not self._smooth:
            self.spread, self.position_doubt = EXACT, sqrt(stated_variance(sample.variance[0]))
            self.accept(stamp)
            return
        x, y, _ = sample.position
        tracker = self._tracker
        self.suspect = not tracker.update(
            stamp, x, y, self._body if moving else None, sample.variance
        )
        if self.suspect:
            self.drop("outlier")
        self._body, self.spread = tracker.body, tracker.spread
        self.position_doubt = self.spread[0]
        self.accept(stamp, tracker.ready)
