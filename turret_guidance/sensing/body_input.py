"""An Odometry topic, as planar motion at any time. This is the pursuer's input."""

from cmath import rect
from math import hypot

from turret_guidance.model.attitude import roll_and_pitch
from turret_guidance.model.state import Body, direction, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.body.pose import PoseMonitor, Reading
from turret_guidance.sensing.channel import Channel, Warn
from turret_guidance.sensing.samples import NANOSECONDS, BodySample
from turret_guidance.sensing.timing import Downsampler


class BodyInput(Channel):
    """Odometry as it is, for as long as it passes its monitors."""

    IS_VEHICLE = True

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no sample."""
        super().__init__(name, scenario.timeout, warn)
        self.frame = ""
        self.crab = 0.0
        """The nose's angle from the direction of travel."""
        self.forward_speed = 0.0
        self.z = self.roll = self.pitch = 0.0
        """Kept only for a scenario with tilt."""
        self._scenario, self._spatial = scenario, scenario.spatial
        self._body = Body(0.0, 0.0, 0.0, 0.0)
        self._pose = PoseMonitor(name, scenario, self.IS_VEHICLE, warn)
        self._downsampler = Downsampler(scenario.rate)
        self._monitored: int | None = None
        """The stamp of the last sample that the monitors took."""

    def clear(self) -> None:
        """Forget the samples, and what was made of them."""
        super().clear()
        self._pose = PoseMonitor(self.name, self._scenario, self.IS_VEHICLE, self._warn)
        self._monitored, self.suspect = None, False

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        if self._pose.fault and self.fresh(now):
            return f"{self.name} {self._pose.fault}"
        return super().trouble(now)

    def receive(self, sample: BodySample, now: int) -> None:
        """Use the sample, or drop it and say why."""
        rotation = 1.0 if sample.orientation is None else hypot(*sample.orientation)
        size = hypot(*sample.position, *(sample.linear or ()), *(sample.angular or ()), rotation)
        stamp = self.admit(sample.stamp, size, now)
        if stamp is None:
            return
        if rotation < 1e-6:
            self.drop("all-zero quaternion")
            return
        if self._downsampler.skips(stamp):
            return
        if (frame := sample.frame.lstrip("/")) != self.frame:
            self._change_frame(frame)
        self._use(stamp, Reading.of(sample), sample)

    def at(self, now: int) -> Body:
        """The newest sample, carried along its arc to `now`."""
        age = now - (self.stamp or 0)
        return self._body.after(age / NANOSECONDS) if age else self._body

    def _change_frame(self, frame: str) -> None:
        """Start afresh, but count it as a jump: two publishers often differ in frame."""
        gate, had_samples = self._pose.position.gate, self.stamp is not None
        self.clear()
        self.frame, self._pose.position.gate = frame, gate
        if had_samples:
            gate.count_jump()

    def _use(self, stamp: int, reading: Reading, sample: BodySample) -> None:
        if reading.velocity is None:
            self.drop("no twist")
            return
        self._monitor(stamp, reading, sample)
        self._take_odometry(stamp, reading, sample)
        self.accept(stamp, not self._pose.fault)

    def _monitor(self, stamp: int, reading: Reading, sample: BodySample) -> None:
        """Pass a reading to the monitors, which start afresh after a silence."""
        period = 0 if self._monitored is None else stamp - self._monitored
        interval = period / NANOSECONDS if 0 < period <= max(self.timeout, NANOSECONDS) else 0.0
        pose, self._monitored = self._pose, stamp
        pose.update(interval, reading)
        self.suspect = pose.suspect
        if fault := pose.fault:
            self._warn(f"{self.name} fault", f"{self.name} {fault}")
        if self._spatial and not (pose.rejected or pose.freeze.echo):
            self.z = pose.height(interval, reading.z)
            self.roll, self.pitch = roll_and_pitch(sample.orientation or (0.0, 0.0, 0.0, 1.0))

    def _take_odometry(self, stamp: int, reading: Reading, sample: BodySample) -> None:
        """The pose with the rates that the monitors believe, or else the last pose carried on."""
        pose, position, yaw = self._pose, reading.position, reading.yaw
        if pose.rejected:
            self.drop("jump in the pose")
            self._body = self.at(stamp)
            return
        velocity = complex(pose.position.rate)
        course = direction(velocity) if velocity else yaw
        self._body = Body(
            position.real, position.imag, course, abs(velocity), pose.heading.rate.real
        )
        self.crab = wrap(yaw - course)
        if pose.position.measured and sample.linear is not None:
            self.forward_speed = sample.linear[0]
        else:
            self.forward_speed = (velocity * rect(1.0, -yaw)).real
