"""A real pan joint that is driven by torque: the servo, and what to do when it does not follow."""

from math import copysign, sqrt

from turret_guidance.model.state import wrap
from turret_guidance.safety.drives.blind import BlindJoint
from turret_guidance.safety.drives.coupling import CouplingEstimator
from turret_guidance.safety.drives.recovery import RecoveryTest, held_for, inwards
from turret_guidance.safety.drives.servo import Servo
from turret_guidance.safety.drives.stall import (
    CREEP,
    PATIENCE,
    SaturationTimer,
    StallTimer,
    pointing_margin,
    serious_error,
)
from turret_guidance.safety.drives.stops import Stops
from turret_guidance.safety.mount_guard import MountGuard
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
HEALTHY = 0.15
"""A healthy joint gets at least this share of the acceleration that full torque should give."""
RECKONING_ERROR = 0.6
"""The share of an unseen motion that may be left once it has been undone."""
FIRM, DITHER, DITHER_TIME = 0.3, 0.6, 0.1
"""A motor that is overrun at this share of its torque alternates with this share of that, s."""
TEST_TRAVEL = 0.07
"""rad. What a free joint would make of a recovery test."""


class TorqueDrive:
    """Used from the moment that the joint is seen not to be ideal.

    While the reading repeats, the servo may push only as far as would be safe for a free joint.
    That joint is then taken back at full torque, which moves any that is merely sticking.
    """

    def __init__(self, scenario: Scenario, inputs: Inputs, now: int) -> None:
        """Start on the joint as it is."""
        self._inputs, self._joint = inputs, inputs.turret
        self.fault = ""
        self._servo = Servo(scenario, *self._joint.steady(now))
        self._stall, self._saturation = StallTimer(), SaturationTimer()
        self._recovery = RecoveryTest()
        self._time: int | None = now
        self._duration = self._change = self._overrun_for = self._overrun_rate = 0.0
        self._yaw_rate, self._jolt = inputs.yaw_rate(now), 0.0
        """The vehicle's, and its change since the last tick."""
        self._coupling = CouplingEstimator(self._yaw_rate)
        self._reading, self._returning = self._joint.reading, False
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._turret, self._half_angle = scenario.turret, scenario.sensor.half_angle
        self._tick = 1.0 / scenario.rate
        self._servo.configure(scenario)
        self._guard, self._accel = MountGuard(scenario), self._servo.gain * self._servo.reach

    def read(self, now: int) -> MountReading:
        """The servo's reference, or the joint itself while that does not follow."""
        joint, servo, lagging = self._joint, self._servo, self._inputs.actuators.torque_state
        if now != self._time:
            self._advance(now)
        if joint.reading != self._reading:
            self._reading, self._returning = joint.reading, False
            if not self.fault:
                joint.reckoning.friction = servo.gain * servo.compensator.friction
                joint.reckoning.load = -servo.gain * servo.compensator.load
        self._blind = BlindJoint(joint, self._guard, now)
        margin = joint.sigma + pointing_margin(self._blind.lost, self._half_angle)
        if self.fault:
            widest = self._half_angle / 3.0
            margin += min(RECKONING_ERROR * joint.reckoning.farthest, widest)
            return MountReading(*joint.at(now), lagging, margin)
        margin += abs(wrap(servo.pan - joint.at(now)[0])) + servo.slip * joint.age(now)
        return MountReading(servo.pan, servo.rate, lagging, margin, self._coupling.share)

    def send(self, torque: float, guiding: bool) -> float:
        """The torque to send for the law's."""
        joint, servo = self._joint, self._servo
        if self.fault:
            joint.warn("stuck", self.fault)
            effort = self._recover(guiding)
        else:
            effort = self._take_back() if self._returning else self._follow(torque)
        # A coarse encoder's repeats are normal, until a step is overdue.
        if self._blind.lost or (joint.reckoning.farthest and not joint.encoder.step):
            return servo.limited(self._blind.limit(effort), torque)
        return self._dithered(servo.limited(effort, torque))

    def release(self) -> None:
        """The joint has been sent zero, so it may be anywhere by the next tick."""
        self._time, self._returning = None, False
        self._stall.reset()
        self._recovery.abandon()

    def _advance(self, now: int) -> None:
        joint, servo, coupling = self._joint, self._servo, self._coupling
        then, before, yaw_rate = self._time, servo.joint_pan, self._inputs.yaw_rate(now)
        self._time, self._jolt, self._yaw_rate = now, yaw_rate - self._yaw_rate, yaw_rate
        if then is None or now < then:
            servo.restart(*joint.steady(now))
            self._duration = self._change = 0.0
            return
        self._duration = duration = (now - then) / NANOSECONDS
        more_pan, more_rate = self._inputs.actuators.swing(then, now)
        thrown = self._jolt * (1.0 if self._turret.stabilised else coupling.share)
        swing = more_pan - 0.5 * thrown * duration, more_rate - thrown
        servo.advance(joint.steady(now), swing, duration, joint.age(now) + joint.encoder.lag)
        coupling.update(yaw_rate, servo.rate - servo.joint_rate, duration, servo.bandwidth)
        self._change = wrap(servo.joint_pan - before)

    def _follow(self, torque: float) -> float:
        servo, joint, blind = self._servo, self._joint, self._blind
        stops = Stops(self._guard.mount, self._accel, servo.latency, self._coupling.throw)
        servo.plan(torque, stops, joint.sigma)
        if servo.held_back:
            self._inputs.actuators.replace_torque(servo.planned)
        if joint.monitor.repeated_for >= 2.0 * servo.latency and abs(servo.needed) < CREEP:
            effort = servo.damping(blind.rate)  # Friction would make it hunt for so little.
        else:
            effort = servo.effort(torque, self._duration, joint.sigma)
        if self._stalled(effort):
            self._declare_fault()
        elif blind.lost:
            leeway = serious_error(self._half_angle) + 1.5 * self._accel * servo.latency**2
            if blind.lost > leeway or abs(blind.limit(effort) - effort) > CREEP:
                self._returning = True
                servo.compensator.withstood(effort)
        return effort

    def _take_back(self) -> float:
        self._servo.restart(self._servo.joint_pan, self._servo.joint_rate)
        if self._blind.home:
            self._declare_fault()
        return self._blind.homeward(self._accel, self._tick)

    def _stalled(self, effort: float) -> bool:
        """Whether it is well behind, while all the torque that there is gains it no speed."""
        servo, duration = self._servo, self._duration
        patience = 0.5 * PATIENCE + 2.0 * servo.latency
        side = copysign(abs(effort) >= SATURATED * servo.reach, effort)
        gain = HEALTHY * self._accel * patience
        saturated = self._saturation.update(side, servo.joint_rate, self._yaw_rate, duration, gain)
        least = serious_error(self._half_angle) + self._joint.encoder.tolerance
        behind = self._stall.update(servo.needed, self._change, duration, least)
        return min(behind, saturated) > patience

    def _dithered(self, effort: float) -> float:
        """Vary a firm effort against which the joint speeds up, for the scale check to read."""
        servo, before = self._servo, self._overrun_rate
        self._overrun_rate = -copysign(1.0, effort) * servo.joint_rate
        overrun = abs(effort) >= FIRM * servo.reach and self._overrun_rate > max(before, CREEP)
        self._overrun_for = self._overrun_for + self._tick if overrun else 0.0
        half_periods = int(self._overrun_for / max(DITHER_TIME, 2.0 * self._tick) + 1e-9)
        return DITHER * effort if half_periods % 2 else effort

    def _declare_fault(self) -> None:
        """What the servo has learnt since the reading last changed is worthless."""
        self.fault, self._returning = FAULT, False
        compensator, gain = self._servo.compensator, self._servo.gain
        compensator.friction = self._joint.reckoning.friction / gain
        self._recovery.note_fault()

    def _recover(self, guiding: bool) -> float:
        """Keep the joint at rest, but for a test now and then while guiding."""
        servo, blind, test = self._servo, self._blind, self._recovery
        if not guiding:
            test.abandon()
        elif test.due(self._duration) and (blind.home or not blind.lost):
            self._start_test()
        if not test.running:
            if self._joint.reckoning.farthest:
                return blind.homeward(self._accel, self._tick)
            return servo.damping(servo.joint_rate)
        if abs(self._jolt) > CREEP + self._accel * self._duration:
            test.spoil()
        effort, recovered = test.step(servo.joint_pan)
        if recovered:
            self.fault = ""
            servo.restart(servo.joint_pan, servo.joint_rate)
            self._stall.reset()
        return effort

    def _start_test(self) -> None:
        """Push, brake and come back, towards the middle of the travel."""
        servo, turret, tick = self._servo, self._turret, self._tick
        sigma = self._joint.sigma
        travel = min(TEST_TRAVEL + 10.0 * sigma, 0.25 * (turret.max_pan - turret.min_pan))
        accel = min(SATURATED * self._accel, travel / tick**2)
        time = min(sqrt(travel / accel), turret.max_rate / accel)
        push = inwards(servo.joint_pan, turret.min_pan, turret.max_pan) * accel / servo.gain
        out, back = held_for(push, time, tick), held_for(-push, time, tick)
        wait = held_for(0.0, 2.0 * servo.latency, tick)
        needed = max(HEALTHY * accel * (len(out) * tick) ** 2, 2.5 * sigma)
        self._recovery.start([*out, *back, *wait, *back, *out, *wait], servo.joint_pan, needed)
