"""Drives the joint that there would be if the encoder were frozen and the joint free."""

from math import copysign, sqrt

from turret_guidance.safety.mount_guard import MountGuard
from turret_guidance.sensing.inputs import MountReading
from turret_guidance.sensing.joint_input import JointInput

HOME = 0.003
"""rad, and rad/s. So near to the reading and to rest, it is back."""
OVERDUE = 0.02
"""rad. A reading should have changed once this much more than its steps has been commanded."""


class BlindJoint:
    """That joint at one tick, by dead reckoning. Efforts are per unit inertia."""

    def __init__(self, joint: JointInput, guard: MountGuard, now: int) -> None:
        """`guard` has the limits that it must keep."""
        self._guard, self._reckoning = guard, joint.reckoning
        travel, rate = joint.unseen(now)
        joint.efforts.advance(now)
        self._state = MountReading(joint.reading + travel, rate, joint.efforts.torque_state)
        pan, self.rate = guard.mount.settled(self._state)
        self._travel = pan - joint.reading
        overdue = joint.reckoning.farthest > OVERDUE + 2.0 * joint.encoder.step
        self.lost = abs(self._travel) if overdue else 0.0
        """How far it is from a reading that should have changed by now, rad."""
        self.home = abs(self._travel) + abs(self.rate) < HOME
        """Whether it is at rest at the reading."""

    def limit(self, effort: float) -> float:
        """The nearest effort after which it can still keep to its rate and its travel."""
        spent = self._resistance(self.rate or effort)
        allowed = self._guard.limit(effort - spent, self._state)
        return effort if allowed == effort - spent else allowed + spent

    def homeward(self, braking: float, tick: float) -> float:
        """The effort that takes it back to the reading, if it can brake at so many rad/s²."""
        mount, distance = self._guard.mount, abs(self._travel)
        # The ω for which ω T + ω²/2b is the distance.
        time = mount.settling
        speed = 2.0 * distance / (time + sqrt(time * time + 2.0 * distance / braking))
        wanted = 0.0 if self.home else -copysign(min(speed, mount.max_rate), self._travel)
        return (wanted - self.rate) / (tick * mount.response.gain) + self._resistance(wanted)

    def _resistance(self, rate: float) -> float:
        """The effort that goes on the load, and on friction at a rate."""
        friction = copysign(self._reckoning.friction, rate) if rate else 0.0
        return (friction - self._reckoning.load) / self._guard.mount.response.gain
