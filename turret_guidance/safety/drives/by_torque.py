"""A real pan joint that is driven by torque: the servo, and what to do when it does not follow."""

from math import copysign, sqrt

from turret_guidance.model.state import clip, wrap
from turret_guidance.safety.drives.blind import BlindDrive
from turret_guidance.safety.drives.servo import NEAR_ENOUGH, SLIDING, Servo
from turret_guidance.safety.drives.stall import (
    CREEP,
    MEMORY,
    PATIENCE,
    Shortfall,
    Strain,
    Trial,
    beyond,
    inwards,
    spread_of,
    ticks_in,
    what_matters,
)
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
FIRM, EASED, EASING = 0.3, 0.6, 0.1
"""A motor that is overrun at this share of its torque eases off to this much, for this long, s."""
TRIAL_TRAVEL, CHALLENGE_TRAVEL = 0.07, 0.3
"""rad. What a free joint would make of a try, and twice what it would of a challenge."""


class TorqueDrive:
    """Used from the moment that the joint is seen not to be ideal."""

    def __init__(self, scenario: Scenario, inputs: Inputs, now: int) -> None:
        """Start on the joint as it is."""
        self._inputs, self._joint = inputs, inputs.turret
        self.servo = Servo(scenario, *self._joint.steady(now))
        self.fault = ""
        self._asked = self._joint.motion.stillness.travel
        """The travel that has been wanted since the reading last changed."""
        self._recalling, self._overrun, self._speed = False, 0, 0.0
        self._shortfall, self._strain, self._trial = Shortfall(), Strain(), Trial()
        self._challenge: list[float] = []
        """Efforts to come, last first, that any live joint must be seen to answer."""
        self._time: int | None = now
        self._reading = self._joint.motion.angle
        self._duration = self._change = self._held_at = 0.0
        self._yaw_rate = self._turned = 0.0
        """The base's, and its change since the last tick."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self.servo.configure(scenario)
        self._scenario, self._turret, self._tick = scenario, scenario.turret, 1.0 / scenario.rate
        self._blind = BlindDrive(scenario, self._joint)
        self._matters, self._widest_doubt = what_matters(scenario), scenario.sensor.half_angle / 3.0

    def read(self, now: int) -> MountReading:
        """The reference, or the joint itself while that does not follow."""
        joint, servo = self._joint, self.servo
        if now != self._time:
            self._advance(now)
        spread = joint.motion.grain.doubt
        if self._still:
            self._blind.look(now)
            spread += spread_of(self._lost, self._scenario)
        lagging = self._inputs.actuators.torque_state
        if self.fault:
            spread += min(RECKONING_ERROR * joint.unseen.farthest, self._widest_doubt)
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
        elif self._recalling:
            effort, self._recalling = self._blind.recall(), not self._blind.home
            servo.restart(servo.joint_pan, servo.joint_rate)
        else:
            effort = self._serve(torque)
        if self._lost or (self._still and not self._joint.motion.grain.step):
            return servo.limited(self._blind.limit(effort), torque)
        return self._probed(servo.limited(effort, torque))

    def release(self) -> None:
        """The joint has been sent zero, so it may be anywhere by the next tick."""
        self._time, self._challenge = None, []
        self._shortfall.forget()
        self._trial.abandon()

    @property
    def _still(self) -> bool:
        """Whether the newest sample repeats the position of the one before."""
        return self._joint.unseen.farthest > 0.0

    @property
    def _lost(self) -> float:
        """How far a joint whose reading should have changed may have gone unseen."""
        overdue = self._joint.unseen.farthest > OVERDUE + 2.0 * self._joint.motion.grain.step
        return abs(self._blind.travel) if overdue else 0.0

    @property
    def _needed(self) -> bool:
        """Whether the joint has been asked for a motion that its reading would show."""
        return abs(self._asked) > 2.0 * OVERDUE + self._joint.motion.grain.step

    def _serve(self, torque: float) -> float:
        servo, motion = self.servo, self._joint.motion
        live = motion.stillness.time < 2.0 * servo.latency
        effort = servo.effort(torque, self._duration, motion.grain.doubt, live)
        if servo.held_back:
            self._inputs.actuators.replace_torque(servo.planned)
        self._watch(effort)
        if not self._lost or self.fault:
            return effort
        leeway = self._matters + 1.5 * servo.gain * servo.reach * servo.latency**2
        cornered = self._needed and abs(self._blind.limit(effort) - effort) > SLIDING
        return self._turn_back() if cornered or self._lost > leeway else effort

    def _probed(self, effort: float) -> float:
        """Vary a firm effort against which the joint speeds up, to show if its sign is reversed."""
        servo = self.servo
        before, self._speed = self._speed, -copysign(1.0, effort) * servo.joint_rate
        overrun = abs(effort) >= FIRM * servo.reach and self._speed > max(before, SLIDING)
        self._overrun = self._overrun + 1 if overrun else 0
        return EASED * effort if self._overrun // ticks_in(EASING, self._tick) % 2 else effort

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
        if joint.motion.angle != self._reading:
            self._reading, self._asked = joint.motion.angle, 0.0
            if self._challenge:
                servo.restart(servo.joint_pan, servo.joint_rate)
            self._challenge, self._recalling = [], False
            if not self.fault:
                unseen = joint.unseen
                unseen.friction, unseen.load = servo.gain * servo.friction, -servo.gain * servo.load
        elif not self.fault and not self._recalling:
            keep = MEMORY / (MEMORY + self._duration)
            self._asked = keep * self._asked + servo.needed * self._duration

    def _turn_back(self) -> float:
        """It may push no more. If the error matters, it pushes the other way in full instead."""
        servo, rate, turret = self.servo, self._blind.rate, self._turret
        if not self._needed:
            self._recalling = True
            self._unlearn()
            return self._blind.recall()
        accel, push = servo.gain * servo.reach, -copysign(servo.reach, rate)
        travel = min(CHALLENGE_TRAVEL, 0.25 * (turret.max_pan - turret.min_pan))
        time = max(abs(rate) / accel, sqrt(travel / accel))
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
        least = self._matters + self._joint.motion.grain.tolerance
        behind = self._shortfall.lasts(servo.needed, self._change, duration, least)
        if min(behind, strained) > patience:
            self._give_up()

    def _give_up(self) -> None:
        self.fault, self._held_at = FAULT, self.servo.joint_pan
        self._unlearn()
        self._trial.begin_resting()

    def _unlearn(self) -> None:
        """What the servo has made of a reading that does not change is worthless."""
        servo, unseen = self.servo, self._joint.unseen
        servo.friction, servo.load = unseen.friction / servo.gain, -unseen.load / servo.gain

    def _hold(self, guiding: bool) -> float:
        """Keep the joint where it is, but for a try now and then while guiding."""
        servo, trial = self.servo, self._trial
        if not guiding:
            trial.abandon()
        elif trial.due(self._duration) and (not self._lost or self._blind.home):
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
        if self._still:
            return self._blind.recall()
        return servo.towards(error, servo.joint_rate) + servo.load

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
