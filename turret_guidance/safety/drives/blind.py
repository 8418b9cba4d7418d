"""Drives the joint that there would be if the encoder were frozen and the joint free."""

from math import copysign, sqrt

from turret_guidance.model.state import clip
from turret_guidance.safety.deadband import MEMORY
from turret_guidance.safety.drives.recovery import held_for
from turret_guidance.safety.drives.servo import SLIDING, UNLIMITED_REACH, Servo
from turret_guidance.safety.drives.stall import serious_error
from turret_guidance.safety.mount_guard import MountGuard
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import MountReading
from turret_guidance.sensing.joint_input import JointInput

HOME = 0.003
"""rad, and rad/s. So near to the reading and to rest, it is back."""
OVERDUE = 0.02
"""rad. A reading should have changed once this much more than its steps has been commanded."""
PULSE_TRAVEL = 0.15
"""rad. What a free joint would make, from rest, of the pulse that any live one must answer."""


class BlindDrive:
    """While the reading repeats, the servo may push only as far as would be safe for a free joint.

    Then this takes over: it brings that joint back, or gives a pulse the other way at full torque
    if the motion is needed. Efforts are per unit inertia.
    """

    def __init__(self, scenario: Scenario, joint: JointInput, servo: Servo) -> None:
        """Start at the reading."""
        self._joint, self._servo, self._reading = joint, servo, joint.reading
        self._reckoned = MountReading(joint.reading, 0.0, ())
        self._travel = self._rate = 0.0
        """From the reading, as they will be once the actuator has caught up."""
        self._asked = joint.reckoning.travel
        """The travel that has been wanted since the reading last changed."""
        self._returning = self.unanswered = False
        """The latter is whether the last effort ended a pulse, and the reading has not changed."""
        self._pulse: list[float] = []
        """The efforts to come, last first."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._scenario, self._guard = scenario, MountGuard(scenario)
        self._mount, self._tick = self._guard.mount, 1.0 / scenario.rate

    @property
    def lost(self) -> float:
        """How far a joint whose reading should have changed may have gone unseen, rad."""
        overdue = self._joint.reckoning.farthest > OVERDUE + 2.0 * self._joint.encoder.step
        return abs(self._travel) if overdue else 0.0

    @property
    def guards(self) -> bool:
        """Whether efforts must pass `limit`. A coarse encoder's repeats are normal."""
        repeats = self._joint.reckoning.farthest > 0.0
        return bool(self.lost) or (repeats and not self._joint.encoder.step)

    @property
    def in_charge(self) -> bool:
        """Whether it has taken over from the servo."""
        return self._returning or bool(self._pulse)

    @property
    def home(self) -> bool:
        """Whether it is back at the reading, and at rest."""
        return abs(self._travel) + abs(self._rate) < HOME

    def look(self, now: int, learning: bool) -> None:
        """Bring the reckoning up to date. `learning` is whether the servo's friction is sound."""
        joint, servo = self._joint, self._servo
        if joint.reading != self._reading:
            if self._pulse:
                servo.restart(servo.joint_pan, servo.joint_rate)
            self._reading, self._asked, self._pulse, self._returning = joint.reading, 0.0, [], False
            if learning:
                joint.reckoning.friction = servo.gain * servo.friction
                joint.reckoning.load = -servo.gain * servo.load
        travel, rate = joint.unseen(now)
        joint.efforts.advance(now)
        self._reckoned = MountReading(joint.reading + travel, rate, joint.efforts.torque_state)
        pan, self._rate = self._mount.settled(self._reckoned)
        self._travel = pan - joint.reading

    def supervise(self, effort: float, duration: float) -> float:
        """The servo's effort, unless it is time to take over."""
        servo = self._servo
        self._asked = self._asked * MEMORY / (MEMORY + duration) + servo.needed * duration
        if not self.lost:
            return effort
        needed = abs(self._asked) > 2.0 * OVERDUE + self._joint.encoder.step
        leeway = serious_error(self._scenario) + 1.5 * servo.gain * servo.reach * servo.latency**2
        cornered = needed and abs(self.limit(effort) - effort) > SLIDING
        if self.lost <= leeway and not cornered:
            return effort
        if needed:
            self._start_pulse()
        else:
            self._returning = True
            self.restore_friction()
        return self.effort()

    def effort(self) -> float:
        """The next effort while it is in charge."""
        self.unanswered = len(self._pulse) == 1
        if self._pulse:
            return self._pulse.pop()
        self._returning = not self.home
        self._servo.restart(self._servo.joint_pan, self._servo.joint_rate)
        return self.homeward()

    def release(self) -> None:
        """Give up any pulse."""
        self._pulse = []

    def restore_friction(self) -> None:
        """What the servo has learnt from a reading that does not change is worthless."""
        servo, reckoning = self._servo, self._joint.reckoning
        servo.friction, servo.load = reckoning.friction / servo.gain, -reckoning.load / servo.gain

    def limit(self, effort: float) -> float:
        """The nearest effort after which it can still keep to its rate and its travel."""
        spent = self._resistance(self._rate or effort)
        allowed = self._guard.limit(effort - spent, self._reckoned)
        return effort if allowed == effort - spent else allowed + spent

    def homeward(self) -> float:
        """The effort that takes it back to the reading, and leaves it at rest."""
        mount, distance = self._mount, abs(self._travel)
        time, braking = mount.settling, min(mount.braking, UNLIMITED_REACH)
        # The ω for which ω T + ω²/2b is the distance.
        speed = 2.0 * distance / (time + sqrt(time * time + 2.0 * distance / braking))
        wanted = 0.0 if self.home else -copysign(min(speed, mount.max_rate), self._travel)
        accel = clip((wanted - self._rate) / self._tick, -braking, braking)
        return accel / mount.response.gain + self._resistance(wanted)

    def _start_pulse(self) -> None:
        servo, turret = self._servo, self._scenario.turret
        accel, push = servo.gain * servo.reach, -copysign(servo.reach, self._rate)
        travel = min(PULSE_TRAVEL, 0.125 * (turret.max_pan - turret.min_pan))
        time = max(abs(self._rate) / accel, sqrt(2.0 * travel / accel))
        wait = held_for(0.0, 2.0 * servo.latency, self._tick)
        self._pulse = [*wait, *held_for(push, time, self._tick)]

    def _resistance(self, rate: float) -> float:
        """The effort that goes on the load, and on friction at a rate."""
        reckoning = self._joint.reckoning
        friction = copysign(reckoning.friction, rate) if rate else 0.0
        return (friction - reckoning.load) / self._mount.response.gain
