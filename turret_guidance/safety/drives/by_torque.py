"""A real pan joint that is driven by torque: the servo, and what to do when it does not follow."""

from math import copysign, sqrt

from turret_guidance.model.state import clip, wrap
from turret_guidance.safety.drives.blind import BlindDrive
from turret_guidance.safety.drives.recovery import RecoveryTest, held_for, inwards
from turret_guidance.safety.drives.servo import NEAR_ENOUGH, SLIDING, Servo
from turret_guidance.safety.drives.stall import (
    CREEP,
    PATIENCE,
    SaturationTimer,
    StallTimer,
    beyond,
    pointing_margin,
    serious_error,
)
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs, MountReading
from turret_guidance.sensing.samples import NANOSECONDS

FAULT = (
    "the pan joint is stuck or too weak: it does not follow at full torque. Check "
    "turret.max_torque and turret.inertia against its friction, and whether it is jammed or "
    "unpowered, or has a frozen encoder"
)
SATURATED = 0.9
"""The share of its torque from which the motor is doing all that it can."""
GAINING = 0.15
"""A saturated joint is healthy if it gains speed at this share of what the torque should give."""
RECKONING_ERROR = 0.6
"""The share of an unseen motion that may be left once it has been undone."""
FIRM, DITHER, DITHER_TIME = 0.3, 0.6, 0.1
"""A motor that is overrun at this share of its torque alternates with this share of that, s."""
TEST_TRAVEL = 0.07
"""rad. What a free joint would make of a recovery test."""


class TorqueDrive:
    """Used from the moment that the joint is seen not to be ideal.

    The servo drives it, unless its reading has stopped changing and the blind drive takes over, or
    it has a fault and is held where it is.
    """

    def __init__(self, scenario: Scenario, inputs: Inputs, now: int) -> None:
        """Start on the joint as it is."""
        self._inputs, self._joint = inputs, inputs.turret
        self._servo = Servo(scenario, *self._joint.steady(now))
        self._blind = BlindDrive(scenario, self._joint, self._servo)
        self.fault = ""
        self._stall, self._saturation = StallTimer(), SaturationTimer()
        self._recovery = RecoveryTest()
        self._time: int | None = now
        self._duration = self._change = self._held_at = self._overrun_for = 0.0
        self._speed = 0.0
        """Of the joint, against the effort."""
        self._yaw_rate, self._jolt = self._base_yaw_rate(now), 0.0
        """The vehicle's, and its change since the last tick."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._scenario, self._tick = scenario, 1.0 / scenario.rate
        self._servo.configure(scenario)
        self._blind.configure(scenario)

    def read(self, now: int) -> MountReading:
        """The servo's reference, or the joint itself while that does not follow."""
        joint, servo, lagging = self._joint, self._servo, self._inputs.actuators.torque_state
        if now != self._time:
            self._advance(now)
        self._blind.look(now, learning=not self.fault)
        margin = joint.sigma + pointing_margin(self._blind.lost, self._scenario)
        if self.fault:
            widest = self._scenario.sensor.half_angle / 3.0
            margin += min(RECKONING_ERROR * joint.reckoning.farthest, widest)
            return MountReading(*joint.at(now), lagging, margin)
        margin += abs(wrap(servo.pan - joint.at(now)[0])) + servo.slip * joint.age(now)
        return MountReading(servo.pan, servo.rate, lagging, margin)

    def send(self, torque: float, guiding: bool) -> float:
        """The torque to send for the law's."""
        servo, blind = self._servo, self._blind
        if self.fault:
            self._joint.warn("stuck", self.fault)
            effort = servo.limited(self._recover(guiding))
        elif blind.in_charge:
            effort = blind.effort()
            if blind.unanswered:
                self._declare_fault()
        else:
            effort = self._servo_effort(torque)
        if blind.guards:
            return servo.limited(blind.limit(effort), torque)
        return self._dithered(servo.limited(effort, torque))

    def release(self) -> None:
        """The joint has been sent zero, so it may be anywhere by the next tick."""
        self._time = None
        self._blind.release()
        self._stall.reset()
        self._recovery.abandon()

    def _base_yaw_rate(self, now: int) -> float:
        pursuer = self._inputs.pursuer
        return pursuer.at(now).turn_rate if now <= pursuer.usable_until else 0.0

    def _advance(self, now: int) -> None:
        joint, servo, before = self._joint, self._servo, self._servo.joint_pan
        yaw_rate = self._base_yaw_rate(now)
        self._jolt, self._yaw_rate = yaw_rate - self._yaw_rate, yaw_rate
        if self._time is None or now < self._time:
            servo.restart(*joint.steady(now))
            self._duration = self._change = 0.0
        else:
            self._duration = (now - self._time) / NANOSECONDS
            more_pan, more_rate = self._inputs.actuators.swing(self._time, now)
            if self._scenario.turret.stabilised:  # The camera keeps its rate in the world.
                more_rate -= self._jolt
            age = joint.age(now) + joint.smoothing
            servo.advance(joint.steady(now), (more_pan, more_rate), self._duration, age)
            self._change = wrap(servo.joint_pan - before)
        self._time = now

    def _servo_effort(self, torque: float) -> float:
        servo, joint = self._servo, self._joint
        live = joint.monitor.repeated_for < 2.0 * servo.latency
        effort = servo.effort(torque, self._duration, joint.sigma, live)
        servo.feel(self._yaw_rate, self._duration)
        if servo.held_back:
            self._inputs.actuators.replace_torque(servo.planned)
        if self._stalled(effort):
            self._declare_fault()
            return effort
        return self._blind.supervise(effort, self._duration)

    def _stalled(self, effort: float) -> bool:
        """Whether it is well behind, while all the torque that there is gains it no speed."""
        servo, duration = self._servo, self._duration
        patience = 0.5 * PATIENCE + 2.0 * servo.latency
        side = copysign(abs(effort) >= SATURATED * servo.reach, effort)
        gain = GAINING * servo.gain * servo.reach * patience
        saturated = self._saturation.update(side, servo.joint_rate, self._yaw_rate, duration, gain)
        least = serious_error(self._scenario) + self._joint.encoder.tolerance
        behind = self._stall.update(servo.needed, self._change, duration, least)
        return min(behind, saturated) > patience

    def _dithered(self, effort: float) -> float:
        """Vary a firm effort against which the joint speeds up, for the scale check to read."""
        servo = self._servo
        before, self._speed = self._speed, -copysign(1.0, effort) * servo.joint_rate
        overrun = abs(effort) >= FIRM * servo.reach and self._speed > max(before, SLIDING)
        self._overrun_for = self._overrun_for + self._tick if overrun else 0.0
        half_periods = int(self._overrun_for / max(DITHER_TIME, self._tick) + 1e-9)
        return DITHER * effort if half_periods % 2 else effort

    def _declare_fault(self) -> None:
        self.fault, self._held_at = FAULT, self._servo.joint_pan
        self._blind.restore_friction()
        self._recovery.note_fault()

    def _recover(self, guiding: bool) -> float:
        """Keep the joint where it is, but for a test now and then while guiding."""
        servo, test = self._servo, self._recovery
        if not guiding:
            test.abandon()
        elif test.due(self._duration) and (not self._blind.lost or self._blind.home):
            self._start_test()
        if not test.running:
            return self._hold()
        if abs(self._jolt) > SLIDING + servo.gain * servo.reach * self._duration:
            test.spoil()
        effort, recovered = test.step(servo.joint_pan)
        if recovered:
            self.fault = ""
            servo.restart(servo.joint_pan, servo.joint_rate)
            self._stall.reset()
        return effort

    def _hold(self) -> float:
        servo = self._servo
        error = wrap(self._held_at - servo.joint_pan)
        # A joint that has been pushed aside and cannot return is not pushed at for ever.
        self._held_at -= clip(beyond(error, NEAR_ENOUGH), -CREEP, CREEP) * self._duration
        if self._joint.reckoning.farthest:
            return self._blind.homeward()
        return servo.towards(beyond(error, self._joint.sigma), servo.joint_rate) + servo.load

    def _start_test(self) -> None:
        """Push, brake and come back, towards the middle of the travel."""
        servo, turret, tick = self._servo, self._scenario.turret, self._tick
        sigma = self._joint.sigma
        travel = min(TEST_TRAVEL + 10.0 * sigma, 0.25 * (turret.max_pan - turret.min_pan))
        accel = min(SATURATED * servo.gain * servo.reach, travel / tick**2)
        time = min(sqrt(travel / accel), turret.max_rate / accel)
        push = inwards(servo.joint_pan, turret.min_pan, turret.max_pan) * accel / servo.gain
        out, back = held_for(push, time, tick), held_for(-push, time, tick)
        wait = held_for(0.0, 2.0 * servo.latency, tick)
        needed = max(GAINING * accel * (len(out) * tick) ** 2, 2.5 * sigma)
        self._recovery.start([*out, *back, *wait, *back, *out, *wait], servo.joint_pan, needed)
