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
    "is frozen: it repeats its last position, or its last place in the camera's picture; "
    "its source may have lost the subject, and should then fall silent"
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
        self._settings, self._offset = scenario.tracker, hypot(scenario.turret.x, scenario.turret.y)

    def clear(self) -> None:
        """Forget the samples and the track."""
        super().clear()
        self._tracker.reset()
        self._latch = LatchDetector(self._scenario.sensor.range)
        self._lag = StampLagEstimator(self.cameras)
        self._lost, self._lost_at = "", 0
        """Why the last message says nothing of the subject, if so, and its stamp."""
        self._placed = False
        """Whether a position has been taken while it was known where the camera is."""

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        if self._lost and now > self.usable_until and now - self._lost_at <= self.timeout:
            return f"{self.name} {self._lost}"
        return super().trouble(now)

    def _use(self, stamp: int, reading: Reading, sample: BodySample) -> None:
        same_frame = self.frame == self.cameras.frame or not (self.frame and self.cameras.frame)
        camera = self.cameras.at(stamp) if same_frame else None
        if not reading.position and not self._may_be_at_the_origin(stamp, camera):
            self._lose(stamp, "no fix", NO_FIX)
            return
        if camera is not None:
            self._placed, reading = True, self._through_the_camera(stamp, reading, camera)
        pose, latch, bare = self._pose, self._latch, reading.velocity is None
        if not (latch.latched or (latch.echo and bare)):
            stated = reading.variance or stated_variance(self._settings.position_noise**2)
            self._monitor(stamp, reading._replace(variance=stated), sample)

        if latch.latched or pose.freeze.frozen:
            self._lose(stamp, "frozen", LATCHED if latch.latched else pose.fault)
            self.usable_until = NEVER
        elif bare and (latch.echo or pose.freeze.echo):
            self._coast(stamp)
        else:
            self._take(stamp, reading, sample)

    def _may_be_at_the_origin(self, stamp: int, camera: CameraPose | None) -> bool:
        """Whether a position of exactly zero is where the subject could be."""
        near, (x, y, _, speed, _) = self._pose.position.limits.jump, self._body
        if self._lost == NO_FIX:
            return False
        if self.stamp is not None:
            age = min(stamp - self.stamp, self.timeout) / NANOSECONDS
            if hypot(x, y) > near + speed * age:
                return False
        # Odometry begins at zero, so a beacon that starts without a fix is "on" the vehicle.
        return self._placed or camera is None or hypot(*camera.position[:2]) > near + self._offset

    def _through_the_camera(self, stamp: int, reading: Reading, camera: CameraPose) -> Reading:
        """Look at a detection as the camera had it, and place it as of its picture's time."""
        position, pose, lag = reading.position, self._pose, self._settings.stamp_lag
        pictured = camera.to_picture((position.real, position.imag, reading.z))
        sigma = pose.position.noise.sigma if pose.freeze.zigzag.noisy else 0.0
        self._latch.update(stamp / NANOSECONDS, position, complex(*pictured[:2]), sigma)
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

    def _lose(self, stamp: int, cause: str, why: str) -> None:
        """A message that says nothing counts as none, so the subject is lost where they were."""
        self._lost, self._lost_at, self.suspect = why, stamp, True
        self.drops[cause] += 1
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
        variance = (reading.variance or self._settings.position_noise**2, *variance[1:])
        if not tracker.update(stamp, position.real, position.imag, motion, variance):
            self.suspect = True
            if self._pose.position.suspect:  # Otherwise it may be a sudden start or stop.
                self.drop("outlier")
        self.sigmas, self.position_sigma = tracker.sigmas, tracker.sigmas[0]
        in_use = tracker.ready or reading.velocity is None
        if in_use:
            self._body = tracker.body
        return in_use
