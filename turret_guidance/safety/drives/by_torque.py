"""A real pan joint that is driven by torque: the servo, and what to do when it does not follow."""

from math import copysign, inf, sqrt

from turret_guidance.model.state import clip, wrap
from turret_guidance.safety.drives.servo import NEAR_ENOUGH, SLIDING, Servo
from turret_guidance.safety.drives.stall import (
    CREEP,
    PATIENCE,
    Shortfall,
    Strain,
    Trial,
    beyond,
    inwards,
    ticks_in,
    what_matters,
)
from turret_guidance.safety.drives.unseen import Unseen
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs, MountReading
from turret_guidance.sensing.samples import NANOSECONDS

FAULT = (
    "the pan joint is stuck or too weak: it does not follow at full torque. Check "
    "turret.max_torque and turret.inertia against its friction, and whether it is jammed or "
    "unpowered, or has a frozen encoder"
)
STRAINED = 0.9
"""The share of its torque from which the motor is doing all that it can."""
GAINING = 0.15
"""A strained joint is healthy if it gains speed at this share of what the torque should give."""
OVERDUE = 0.02
"""rad. A reading should have changed once this much more than its steps has been asked."""
RECKONING_ERROR = 0.6
"""The share of an unseen motion that may be left once it has been undone."""
TRIAL_TRAVEL, CHALLENGE_TRAVEL = 0.07, 0.3
"""rad. What a free joint would make of a try, and twice what it would of a challenge."""


class TorqueDrive:
    """Used from the moment that the joint is seen not to be ideal."""

    def __init__(self, scenario: Scenario, inputs: Inputs, now: int) -> None:
        """Start on the joint as it is."""
        self._inputs, self._joint = inputs, inputs.turret
        self.servo = Servo(scenario, *self._joint.steady(now))
        self.fault = ""
        still = self._joint.motion.stillness
        self._unseen = Unseen(still.travel, still.rate)
        self._sliding = self._bias = 0.0
        """The friction and the load, as they were known when the joint last moved."""
        self._shortfall, self._strain, self._trial = Shortfall(), Strain(), Trial()
        self._challenge: list[float] = []
        """Efforts to come, last first, that any live joint must be seen to answer."""
        self._time: int | None = now
        self._reading = self._joint.motion.angle
        self._duration = self._change = self._held_at = self._travelled = 0.0
        self._yaw_rate = self._turned = 0.0
        """The base's, and its change since the last tick."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self.servo.configure(scenario)
        self._turret, self._tick = scenario.turret, 1.0 / scenario.rate
        self._matters, self._widest_doubt = what_matters(scenario), scenario.sensor.half_angle / 3.0

    def read(self, now: int) -> MountReading:
        """The reference, or the joint itself while that does not follow."""
        joint, servo = self._joint, self.servo
        if now != self._time:
            self._advance(now)
        spread = joint.motion.grain.doubt + self._lost
        lagging = self._inputs.actuators.torque_state
        if self.fault:
            spread += min(RECKONING_ERROR * self._unseen.farthest, self._widest_doubt)
            return MountReading(*joint.at(now), lagging, spread)
        spread += abs(wrap(servo.pan - joint.at(now)[0])) + servo.slip * joint.age(now)
        return MountReading(servo.pan, servo.rate, lagging, spread)

    def send(self, torque: float, guiding: bool, now: int) -> float:
        """The torque to send for the law's."""
        servo, pursuer = self.servo, self._inputs.pursuer
        yaw_rate = 0.0 if pursuer.trouble(now) else pursuer.at(now).turn_rate
        self._turned, self._yaw_rate = yaw_rate - self._yaw_rate, yaw_rate
        if self.fault:
            effort = servo.limited(self._hold(guiding))
        elif self._challenge:
            effort = self._challenge.pop()
            if not self._challenge:
                self._give_up()
        else:
            motion = self._joint.motion
            live = motion.stillness.time < 2.0 * servo.latency
            effort = servo.effort(torque, self._duration, motion.grain.doubt, live)
            if servo.held_back:
                self._inputs.actuators.replace_torque(servo.planned)
            self._watch(effort)
            if self._lost and (self._lost > self._benefit_of_doubt or self._near_a_stop()):
                effort = self._turn_back()
        self._unseen.push(
            servo.gain * (effort - self._bias), servo.gain * self._sliding, self._tick
        )
        return effort

    def release(self) -> None:
        """The joint has been sent zero, so it may be anywhere by the next tick."""
        self._time, self._challenge = None, []
        self._shortfall.forget()
        self._trial.abandon()

    @property
    def _lost(self) -> float:
        """How far a joint whose reading should have changed may have gone unseen."""
        overdue = abs(self._unseen.asked) > OVERDUE + 2.0 * self._joint.motion.grain.step
        return abs(self._unseen.travel) if overdue else 0.0

    @property
    def _benefit_of_doubt(self) -> float:
        """How far that may get. Until the friction is known, it may only be slow to break free."""
        servo = self.servo
        known = self._travelled > 2.0 * self._matters
        return self._matters + 1.5 * servo.gain * servo.reach * servo.latency**2 if known else inf

    def _advance(self, now: int) -> None:
        joint, servo, before = self._joint, self.servo, self.servo.joint_pan
        if self._time is None or now < self._time:
            servo.restart(*joint.steady(now))
            self._duration = self._change = 0.0
        else:
            self._duration = (now - self._time) / NANOSECONDS
            swing, age = self._inputs.actuators.swing(self._time, now), joint.age(now)
            servo.advance(joint.steady(now), swing, self._duration, age + joint.smoothing)
            self._change = wrap(servo.joint_pan - before)
        self._time = now
        self._travelled += abs(self._change)
        if joint.motion.angle != self._reading:
            self._reading, self._unseen = joint.motion.angle, Unseen(0.0, servo.joint_rate)
            self._challenge = []
            if not self.fault:
                self._sliding, self._bias = servo.friction, servo.load
        elif not self.fault:
            self._unseen.asked += servo.needed * self._duration
            at_rest = max(abs(servo.wanted), abs(servo.rate)) < SLIDING
            if at_rest and not self._lost and joint.motion.stillness.time > 0.5 * PATIENCE:
                self._unseen = Unseen()

    def _near_a_stop(self) -> bool:
        """Whether the joint must brake now, if its encoder is frozen."""
        servo, turret = self.servo, self._turret
        room = turret.min_pan - servo.joint_pan, turret.max_pan - servo.joint_pan
        return self._unseen.must_brake(*room, 0.5 * servo.gain * servo.reach, 3.0 * self._tick)

    def _turn_back(self) -> float:
        """It may push no more. If the error matters, it pushes the other way in full instead."""
        servo, unseen, turret = self.servo, self._unseen, self._turret
        if abs(unseen.asked) < 0.5 * self._matters and abs(unseen.travel) < self._matters:
            return servo.limited(self._bias - unseen.rate / (servo.gain * self._tick))
        accel, push = servo.gain * servo.reach, -copysign(servo.reach, unseen.rate)
        travel = min(CHALLENGE_TRAVEL, 0.25 * (turret.max_pan - turret.min_pan))
        time = max(abs(unseen.rate) / accel, sqrt(travel / accel))
        wait = [0.0] * ticks_in(2.0 * servo.latency, self._tick)
        self._challenge = [*wait, *[push] * ticks_in(time, self._tick)]
        return self._challenge.pop()

    def _watch(self, effort: float) -> None:
        """It is a fault to be well behind while all the torque that there is gains no speed."""
        servo, yaw_rate = self.servo, self._yaw_rate
        duration, patience = self._duration, 0.5 * PATIENCE + 2.0 * servo.latency
        servo.feel(yaw_rate, duration)
        side = copysign(abs(effort) >= STRAINED * servo.reach, effort)
        gain = GAINING * servo.gain * servo.reach * patience
        strained = self._strain.lasts(side, servo.joint_rate, yaw_rate, duration, gain)
        least = 0.5 * self._matters + self._joint.motion.grain.tolerance
        behind = self._shortfall.lasts(servo.needed, self._change, duration, least)
        if min(behind, strained) > patience:
            self._give_up()

    def _give_up(self) -> None:
        servo = self.servo
        self.fault, self._held_at = FAULT, servo.joint_pan
        servo.friction, servo.load = self._sliding, self._bias
        self._trial.begin_resting()

    def _hold(self, guiding: bool) -> float:
        """Keep the joint where it is, but for a try now and then while guiding."""
        servo, trial, unseen = self.servo, self._trial, self._unseen
        if not guiding:
            trial.abandon()
        elif trial.due(self._duration) and unseen.undone(TRIAL_TRAVEL):
            self._start_trial()
        if trial.running:
            if abs(self._turned) > SLIDING + servo.gain * servo.reach * self._duration:
                trial.spoil()
            effort, passed = trial.step(servo.joint_pan)
            if passed:
                self.fault = ""
                servo.restart(servo.joint_pan, servo.joint_rate)
                self._shortfall.forget()
            return effort
        error = wrap(self._held_at - servo.joint_pan)
        # A joint that has been pushed aside and cannot return is not strained at for ever.
        self._held_at -= clip(beyond(error, NEAR_ENOUGH), -CREEP, CREEP) * self._duration
        error = beyond(error, self._joint.motion.grain.doubt)
        if unseen.travel:
            return servo.towards(-unseen.travel, unseen.rate, self._sliding) + self._bias
        return servo.towards(error, servo.joint_rate, 0.0) + self._bias

    def _start_trial(self) -> None:
        """Push, brake and come back, towards the middle of the travel."""
        servo, turret, tick = self.servo, self._turret, self._tick
        doubt = self._joint.motion.grain.doubt
        travel = min(TRIAL_TRAVEL + 10.0 * doubt, 0.25 * (turret.max_pan - turret.min_pan))
        accel = min(STRAINED * servo.gain * servo.reach, travel / tick**2)
        ticks = ticks_in(min(sqrt(travel / accel), turret.max_rate / accel), tick)
        push = inwards(servo.joint_pan, turret.min_pan, turret.max_pan) * accel / servo.gain
        wait = [0.0] * ticks_in(2.0 * servo.latency, tick)
        out, back = [push] * ticks, [-push] * ticks
        needed = max(GAINING * accel * (ticks * tick) ** 2, 2.5 * doubt)
        self._trial.start([*out, *back, *wait, *back, *out, *wait], servo.joint_pan, needed)
