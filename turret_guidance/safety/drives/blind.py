"""Drives the joint that there would be if the encoder were frozen and the joint free."""

from math import copysign, sqrt

from turret_guidance.model.state import clip
from turret_guidance.safety.drives.servo import UNLIMITED_REACH
from turret_guidance.safety.mount_guard import MountGuard
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import MountReading
from turret_guidance.sensing.joint_input import JointInput

HOME = 0.003
"""rad, and rad/s. So near to the reading and to rest, it is back."""


class BlindDrive:
    """Its motion is reckoned, and so free of noise and delay. Efforts are per unit inertia."""

    def __init__(self, scenario: Scenario, joint: JointInput) -> None:
        """Take the limits from the scenario."""
        self._joint, self._guard = joint, MountGuard(scenario)
        self._mount, self._tick = self._guard.mount, 1.0 / scenario.rate
        self._braking = min(self._mount.braking, UNLIMITED_REACH)
        self.travel = self.rate = 0.0
        """From the reading, as they will be once the actuator has caught up."""
        self._reckoned = MountReading(0.0, 0.0, ())

    def look(self, now: int) -> None:
        """Bring the reckoning up to date."""
        joint = self._joint
        (travel, rate), reading = joint.unseen_at(now), joint.motion.angle
        joint.efforts.advance(now)
        self._reckoned = MountReading(reading + travel, rate, joint.efforts.torque_state)
        pan, self.rate = self._mount.settled(self._reckoned)
        self.travel = pan - reading

    @property
    def home(self) -> bool:
        """Whether it is back at the reading, and at rest."""
        return abs(self.travel) + abs(self.rate) < HOME

    def limit(self, effort: float) -> float:
        """The nearest effort after which it can still keep to its rate and its travel."""
        spent = self._resistance(self.rate or effort)
        allowed = self._guard.limit(effort - spent, self._reckoned)
        return effort if allowed == effort - spent else allowed + spent

    def recall(self) -> float:
        """The effort that takes it back to the reading, and leaves it at rest."""
        mount, distance = self._mount, abs(self.travel)
        time = mount.settling  # The ω for which ω T + ω²/2b is the distance.
        speed = 2.0 * distance / (time + sqrt(time * time + 2.0 * distance / self._braking))
        wanted = 0.0 if self.home else -copysign(min(speed, mount.max_rate), self.travel)
        accel = clip((wanted - self.rate) / self._tick, -self._braking, self._braking)
        return accel / mount.response.gain + self._resistance(wanted)

    def _resistance(self, rate: float) -> float:
        """The effort that goes on the load, and on friction at a rate."""
        unseen = self._joint.unseen
        friction = copysign(unseen.friction, rate) if rate else 0.0
        return (friction - unseen.load) / self._mount.response.gain
