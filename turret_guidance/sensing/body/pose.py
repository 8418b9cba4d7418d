"""One topic's position, heading and height, each under an innovation monitor."""

from cmath import rect
from math import inf, pi
from typing import NamedTuple

from turret_guidance.model.attitude import planar_motion
from turret_guidance.model.state import direction, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing import hints
from turret_guidance.sensing.body.freezes import CREEP, FreezeDetector
from turret_guidance.sensing.channel import Warn, stated_variance
from turret_guidance.sensing.gate import Verdict
from turret_guidance.sensing.monitor import LONGEST_HOLD, SLIP, Limits, Monitor
from turret_guidance.sensing.samples import BodySample

HEADING = Limits(
    jump=0.2, noise=0.1, accel=10.0, drift=0.03, rate_jump=1.0, rate_lag=0.5, rate_noise=0.02,
    wraps=True,
)  # fmt: skip
SWING = 2.0
"""A slow target's heading may swing round at once. Faster than this, rad/s, is not a turn."""
VEER = 0.25
"""A course that changes by this much, rad, under one and the same yaw needs explaining."""
REMINDER = 1.0
"""How often a wrong twist is warned of, s."""
JUMPING = "keeps jumping; look for two publishers on the topic, or a lost localisation"
HUNG = "its driver or its source may have hung"


def position_limits(sensor_range: float, is_vehicle: bool) -> Limits:
    """What counts as large beside the sensor's range. A target may be noisier than the vehicle."""
    return Limits(
        jump=0.1 + 0.02 * sensor_range,
        noise=(0.1 if is_vehicle else 0.25) * sensor_range,
        accel=10.0,
        drift=0.06 + 0.001 * sensor_range,
        rate_jump=0.3,
        rate_lag=0.5,
        rate_noise=0.05,
        axes=2,
    )


def _overstates(rate: complex, step: complex, interval: float) -> bool:
    return abs(rate) * interval > 2.0 * abs(step) + 0.5 * CREEP * interval


class Reading(NamedTuple):
    """A sample in the plane of its parent frame."""

    position: complex
    z: float
    variance: float
    """Of a horizontal coordinate, as stated. Zero is unknown."""
    yaw: float = 0.0
    velocity: complex | None = None
    """None for a position without a twist."""
    yaw_rate: float = 0.0

    @classmethod
    def of(cls, sample: BodySample) -> "Reading":
        """From the message's numbers."""
        x, y, z = sample.position
        place = complex(x, y), z, stated_variance(sample.variance[0])
        if sample.orientation is None or sample.linear is None or sample.angular is None:
            return cls(*place)
        yaw, yaw_rate, vx, vy = planar_motion(sample.orientation, sample.linear, sample.angular)
        return cls(*place, yaw, complex(vx, vy), yaw_rate)


class PoseMonitor:
    """Takes each reading, and says what to believe of it and whether to use the input at all."""

    def __init__(self, name: str, scenario: Scenario, is_vehicle: bool, warn: Warn) -> None:
        """The vehicle's heading aims the sensor. A target's matters only for its turn rate."""
        self._name, self._warn, self._is_vehicle = name, warn, is_vehicle
        limits = position_limits(scenario.sensor.range, is_vehicle)
        self.position = Monitor(limits)
        self.heading = Monitor(HEADING if is_vehicle else HEADING._replace(jump=pi))
        self._height = Monitor(limits._replace(rate_noise=0.3, axes=1))
        self.freeze = FreezeDetector(1e-4 * scenario.sensor.range, is_vehicle)
        self.rejected = False
        """Whether the last pose is to be left out."""
        self._last = Reading(0j, 0.0, 0.0)
        self._skipped, self._since_warning = 0.0, inf
        self._slip: float | None = None
        """The course's angle from the twist's, when it first moved under the present yaw."""
        self._yaw_frozen = False
        self._speed_overstated = self._turn_overstated = False
        """Whether the twist was far above the pose's last step. If the pose then rests, the twist
        is at fault: a source that hangs was still moving as its twist said."""
        self._may_be_parked = is_vehicle and scenario.can_stop and scenario.band is not None
        """Whether it has yet to move, and its twist has claimed motion from the first."""

    @property
    def suspect(self) -> bool:
        """Whether the last pose is in doubt."""
        return self.position.suspect or self.heading.suspect or self.freeze.suspect

    @property
    def fault(self) -> str:
        """Why the input is not to be used, or nothing."""
        if self.position.gate.fault or self.heading.gate.fault:
            return JUMPING
        if self.freeze.frozen:
            return f"is frozen: {self.freeze.frozen}; {HUNG}"
        if self._yaw_frozen:
            return f"is frozen: its orientation repeats while its course turns; {HUNG}"
        return ""

    def update(self, interval: float, reading: Reading) -> None:
        """Take a reading, `interval` seconds after the last. Zero starts afresh."""
        last, self._last, self.rejected = self._last, reading, False
        self._watch_for_freeze(interval, reading, last)
        if not interval:
            self._skipped = 0.0
            self.position.start(reading.position, reading.velocity)
            self.heading.start(reading.yaw, reading.yaw_rate)
        elif self.freeze.echo and reading.velocity is None:
            self._skipped += interval
        else:
            interval, self._skipped = interval + self._skipped, 0.0
            self._examine(interval, reading, last)

    def height(self, interval: float, z: float) -> float:
        """Take a height, and give it without its outliers and most of its noise."""
        if interval:
            self._height.update(interval, z)
        else:
            self._height.start(z, None)
        return self._height.filtered[0].real

    def _watch_for_freeze(self, interval: float, reading: Reading, last: Reading) -> None:
        if turn := wrap(reading.yaw - last.yaw):
            self._turn_overstated = _overstates(reading.yaw_rate, turn, interval)
        if step := reading.position - last.position:
            speed = 0.0 if reading.velocity is None else abs(self.position.rate)
            self.freeze.moved(interval, step, speed)
            self._speed_overstated = _overstates(reading.velocity or 0j, step, interval)
            self._speed_overstated &= not self.freeze.zigzag.noisy
            self._may_be_parked &= not interval
        elif interval:
            self._may_be_parked &= self._claim(reading, last) > CREEP
            if self._may_be_parked and self.position.repeated_for > LONGEST_HOLD:
                # Only driving can tell, and the guard bounds how far.
                self._speed_overstated = self._turn_overstated = True
            self.freeze.repeated(interval, self._claim(reading, last))

    def _claim(self, reading: Reading, last: Reading) -> float:
        """The motion that a repeated pose denies, by whatever of the twist is not known wrong."""
        speed = turn_rate = 0.0
        if not (self.position.rate_test.wrong or self._speed_overstated):
            speed = abs(reading.velocity or 0.0) - 3.0 * self.position.rate_noise.sigma
        if not (self.heading.rate_test.wrong or self._turn_overstated):
            turn_rate = abs(reading.yaw_rate) * (self._is_vehicle and reading.yaw == last.yaw)
        return max(speed, turn_rate)

    def _examine(self, interval: float, reading: Reading, last: Reading) -> None:
        position, turn = self.position, wrap(reading.yaw - last.yaw)
        before, steered = position.rate, 0j
        if self._is_vehicle and position.rate_test.wrong and abs(turn) < HEADING.jump:
            steered = before * (rect(1.0, turn) - 1.0)  # The velocity turns with the vehicle.
        verdict = position.update(
            interval,
            reading.position,
            reading.velocity,
            reading.variance,
            (0.0, steered),
            live=self._speed_overstated,
        )
        self.rejected = verdict is Verdict.REJECTED
        if reading.velocity is None:
            return
        live = reading.position != last.position or self._turn_overstated
        if self._is_vehicle:
            of_heading = self.heading.update(interval, reading.yaw, reading.yaw_rate, live=live)
            self.rejected |= of_heading is Verdict.REJECTED
            self._watch_for_frozen_yaw(turn)
        else:
            if reading.yaw_rate and not turn:  # Its orientation may not be filled in.
                turn = direction(position.rate * before.conjugate())
            yaw = self.heading.value.real + turn
            if abs(turn) <= HEADING.jump + SWING * interval:
                self.heading.update(interval, yaw, reading.yaw_rate, live=live)
            else:
                self.heading.start(yaw, self.heading.rate)
        if verdict is not Verdict.ACCEPTED:  # The heading may have jumped with the position.
            self.heading.rate_test.restart()
        self._report(interval, reading, last)

    def _watch_for_frozen_yaw(self, turn: float) -> None:
        """The right speed in an ever more wrong direction, under one yaw, is the yaw's fault."""
        test = self.position.rate_test
        if turn:
            self._slip, self._yaw_frozen = None, False
        elif abs(abs(test.moved) - abs(test.claimed)) < SLIP * abs(test.moved):
            slip = direction(test.moved * test.claimed.conjugate())
            self._slip = slip if self._slip is None else self._slip
            self._yaw_frozen |= not test.passes and abs(wrap(slip - self._slip)) > VEER

    def _report(self, interval: float, reading: Reading, last: Reading) -> None:
        if self.position.glitched or self.heading.glitched:
            text = "ignored a leap in the twist that the pose did not bear out"
            self._warn(f"{self._name} glitch", f"{self._name}: {text}")
        self._since_warning += interval
        if self._since_warning < REMINDER:
            return
        if (test := self.position.rate_test).wrong and not test.passes:
            self._warn_of_rate("velocity", self._velocity_hint(reading, last))
        if (test := self.heading.rate_test).wrong and not test.passes:
            constant = reading.yaw_rate == last.yaw_rate
            hint = hints.wrong_rate(test.moved, test.claimed, constant, hints.TURN_UNITS)
            self._warn_of_rate("yaw rate", hint)

    def _velocity_hint(self, reading: Reading, last: Reading) -> str:
        reported, actual, test = reading.velocity or 0j, self.position.rate, self.position.rate_test
        as_sent = reported * rect(1.0, -reading.yaw)
        if abs(as_sent - actual) < min(SLIP * abs(actual), abs(reported + actual)):
            return "it must be in the child frame, not the world frame"
        constant = abs(abs(reported) - abs(last.velocity or 0j)) < 1e-9
        return hints.wrong_rate(test.moved, test.claimed, constant, hints.SPEED_UNITS)

    def _warn_of_rate(self, rate: str, hint: str) -> None:
        self._since_warning = 0.0
        self._warn(
            f"{self._name} {rate}",
            f"{self._name}: the twist disagrees with the change in pose, "
            f"so the {rate} is taken from the poses; {hint}",
        )
