"""The target's topic, as planar motion at any time."""

from cmath import rect
from math import hypot, sqrt

from turret_guidance.model.state import Body, Vector3
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.body.pose import Reading
from turret_guidance.sensing.body_input import BodyInput
from turret_guidance.sensing.camera.history import CameraHistory, CameraPose
from turret_guidance.sensing.camera.latch import LatchDetector
from turret_guidance.sensing.camera.stamp_lag import StampLagEstimator
from turret_guidance.sensing.channel import NEVER, Warn, stated_variance
from turret_guidance.sensing.samples import NANOSECONDS, BodySample
from turret_guidance.sensing.tracking.tracker import Tracker

EXACT = (0.0, 0.0, 0.0)
NO_FIX = "has no fix: it sends a position of exactly zero"
LATCHED = (
    "is frozen: it repeats one place in the camera's picture; "
    "its detector may have lost the subject, and should then fall silent"
)


class TargetInput(BodyInput):
    """Odometry as it is or smoothed, or bare positions through the tracker."""

    IS_VEHICLE = False
    TIMEOUT_PARAMETER = "target.timeout"

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no track."""
        super().__init__(name, scenario, warn)
        self.cameras = CameraHistory(scenario)
        """To be told of the vehicle's and the joints' samples."""
        self.sigmas = EXACT
        """Standard deviations of the tracker's position, velocity and acceleration."""
        self.position_sigma = 0.0
        """The tracker's, or else the one that the message states, m."""
        self.may_fall_silent = scenario.tracker.uses_sensor
        self._tracker = Tracker(scenario)
        self.configure(scenario)
        self.clear()

    def configure(self, scenario: Scenario) -> None:
        """The target has a time-out of its own."""
        self.set_timeout(scenario.target_timeout)
        self._settings = scenario.tracker

    def clear(self) -> None:
        """Forget the samples and the track."""
        super().clear()
        self._tracker.reset()
        self._latch, self._lag = LatchDetector(self._range), StampLagEstimator(self.cameras)
        self._lost, self._lost_at = "", 0
        """Why the last message says nothing of the subject, if so, and its stamp."""

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        if self._lost and now > self.usable_until and now - self._lost_at <= self.timeout:
            return f"{self.name} {self._lost}"
        return super().trouble(now)

    def _use(self, stamp: int, reading: Reading, sample: BodySample) -> None:
        same_frame = self.frame == self.cameras.frame or not (self.frame and self.cameras.frame)
        camera = self.cameras.at(stamp) if same_frame else None
        if self._has_no_fix(stamp, reading, camera):
            self._lose(stamp, NO_FIX)
            return
        if camera is not None:
            reading = self._through_the_camera(stamp, reading, camera)
            if self._latch.latched:
                self._lose(stamp, LATCHED)
                self.usable_until = NEVER
                return
            if self._latch.echo and reading.velocity is None:
                self._coast(stamp)
                return

        pose, stated = self._pose, stated_variance(self._settings.position_noise**2)
        self._monitor(stamp, reading._replace(variance=reading.variance or stated), sample)
        if pose.freeze.frozen:
            self._lose(stamp, pose.fault)
            self.usable_until = NEVER
        elif pose.freeze.echo and reading.velocity is None:
            self._coast(stamp)
        else:
            self._take(stamp, reading, sample)

    def _has_no_fix(self, stamp: int, reading: Reading, camera: CameraPose | None) -> bool:
        """Whether it sends zeros, and not for a subject that may really be at the origin."""
        if reading.position:
            return False
        if self._lost == NO_FIX or self._pose.freeze.zigzag.noisy:
            return True
        near = self._pose.position.limits.jump
        if self.stamp is not None:
            x, y, _, speed, _ = self._body
            if hypot(x, y) > near + speed * min(stamp - self.stamp, self.timeout) / NANOSECONDS:
                return True
        return camera is not None and hypot(*camera.position[:2]) < near  # The vehicle is there.

    def _through_the_camera(self, stamp: int, reading: Reading, camera: CameraPose) -> Reading:
        """Look at a detection as the camera had it, and place it as of its picture's time."""
        position, pose, lag = reading.position, self._pose, self._settings.stamp_lag
        pictured = camera.to_picture((position.real, position.imag, reading.z))
        self._latch.update(
            stamp / NANOSECONDS,
            position,
            complex(*pictured[:2]),
            camera.yaw + camera.pan,
            pose.position.noise.sigma,
            pose.freeze.zigzag.noisy,
        )
        if not self._settings.uses_sensor or self._latch.latched:
            return reading
        self._check_the_lag(stamp, pictured)
        then = self.cameras.at(stamp - round(lag * NANOSECONDS)) if lag else None
        if then is None:
            return reading
        (x, y, z), turn = then.to_world(pictured), then.yaw + then.pan - camera.yaw - camera.pan
        velocity = None if reading.velocity is None else reading.velocity * rect(1.0, turn)
        return reading._replace(
            position=complex(x, y), z=z, yaw=reading.yaw + turn, velocity=velocity
        )

    def _check_the_lag(self, stamp: int, pictured: Vector3) -> None:
        declared = self._settings.stamp_lag
        if (lag := self._lag.update(stamp, pictured, declared)) is not None:
            self._warn(
                f"{self.name} stamp lag",
                f"{self.name}: its stamps seem to be about {lag:.2f} s late, which shakes the "
                f"camera; use the picture's stamp, or set tracker.stamp_lag (now {declared:g})",
            )

    def _lose(self, stamp: int, why: str) -> None:
        """A message that says nothing counts as none, so the subject is lost where they were."""
        self._lost, self._lost_at, self.suspect = why, stamp, True
        self.drops["no fix" if why == NO_FIX else "frozen"] += 1
        self._warn(f"{self.name} fault", f"{self.name} {why}")

    def _coast(self, stamp: int) -> None:
        """A measurement that is sent again keeps the input alive for a while, and adds nothing."""
        self._body = self.at(stamp)
        self.accept(stamp, self._tracker.ready and not self._pose.fault)

    def _take(self, stamp: int, reading: Reading, sample: BodySample) -> None:
        pose, has_twist = self._pose, reading.velocity is not None
        trusted = has_twist and not pose.position.rate_test.wrong
        if has_twist:
            self._take_odometry(stamp, reading, sample)
        if trusted and not self._settings.smooth_odometry:
            self.sigmas, self.position_sigma = EXACT, sqrt(reading.variance)
            renewed = not pose.rejected
        else:
            motion = self._body if trusted and not pose.rejected else None
            renewed = self._track(stamp, reading, motion, sample.variance)
        if renewed and self._settings.stamp_lag:
            self._body = self._body.after(self._settings.stamp_lag)
        self._lost = ""
        self.accept(stamp, (has_twist or self._tracker.ready) and not pose.fault)

    def _track(self, stamp: int, reading: Reading, motion: Body | None, variance: Vector3) -> bool:
        """Returns whether the tracker's estimate is now in use."""
        tracker, position = self._tracker, reading.position
        if not tracker.update(stamp, position.real, position.imag, motion, variance):
            self.suspect = True
            self.drop("outlier")
        self.sigmas, self.position_sigma = tracker.sigmas, tracker.sigmas[0]
        in_use = tracker.ready or reading.velocity is None
        if in_use:
            self._body = tracker.body
        return in_use
