"""The four inputs together, brought to one time."""

from typing import NamedTuple

from turret_guidance.model.state import Space, State
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.actuator_input import ActuatorInput
from turret_guidance.sensing.body_input import BodyInput, TargetInput
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.joint_input import JointInput, TiltInput

INPUT_TOPICS = {
    "pursuer": "pursuer/state",
    "target": "target/state",
    "turret": "turret/state",
    "actuators": "actuators/state",
}
"""Each input's role and topic. The last is optional."""


class MountReading(NamedTuple):
    """The mount alone, which can be stopped when nothing else is known."""

    pan: float
    pan_rate: float
    torque_state: tuple[float, ...]
    spread: float = 0.0
    """How far the true pan may be from `pan`, rad."""


class Inputs:
    """The channels, by role."""

    def __init__(self, scenario: Scenario, warn: Warn) -> None:
        """Start with no samples."""
        self._warn = warn
        self._warned_of_frame = False
        self.actuators = ActuatorInput(INPUT_TOPICS["actuators"], scenario, warn)
        self.pursuer = BodyInput(INPUT_TOPICS["pursuer"], scenario, warn)
        self.target = TargetInput(INPUT_TOPICS["target"], scenario, warn)
        self.turret = JointInput(INPUT_TOPICS["turret"], scenario, warn, self.actuators)
        self.tilt = (
            TiltInput(INPUT_TOPICS["turret"], scenario, warn) if scenario.tilt.driven else None
        )
        self.channels = (self.pursuer, self.target, self.turret, self.actuators)
        """One for each topic."""
        self._spatial, self._fixed_tilt = scenario.spatial, scenario.tilt.min

    def configure(self, scenario: Scenario) -> None:
        """Take the parameters that may change at run time."""
        for channel in (*self.channels, *filter(None, [self.tilt])):
            channel.configure(scenario)

    def clear(self) -> None:
        """Forget every sample."""
        for channel in (*self.channels, *filter(None, [self.tilt])):
            channel.clear()

    def trouble(self, now: int) -> str:
        """Why the inputs cannot be used together, or nothing."""
        pursuer, target, turret = self.pursuer, self.target, self.turret
        if now > pursuer.usable_until or now > target.usable_until or now > turret.usable_until:
            return "; ".join(
                filter(None, (each.trouble(now) for each in (pursuer, target, turret)))
            )
        if self.tilt and now > self.tilt.usable_until:
            return self.tilt.trouble(now)
        ours, theirs = pursuer.frame, target.frame
        if ours == theirs:
            return ""
        frames = f"the pursuer is in frame {ours!r} and the target in frame {theirs!r}"
        if ours and theirs:
            return f"{frames}, with no transform between them"
        if not self._warned_of_frame:
            self._warned_of_frame = True
            self._warn("frames", f"{frames}: taking the unnamed frame to be the other")
        return ""

    def state(self, now: int, mount: MountReading) -> State:
        """Everything, carried to one time."""
        return State(
            pursuer=self.pursuer.at(now),
            target=self.target.at(now),
            pan=mount.pan,
            pan_rate=mount.pan_rate,
            crab=self.pursuer.crab,
            accel_state=self.actuators.accel_state,
            torque_state=mount.torque_state,
            pan_spread=mount.spread,
            space=self._space(now) if self._spatial else None,
            target_spread=self.target.spread,
        )

    def _space(self, now: int) -> Space:
        pursuer, target_z = self.pursuer, self.target.z
        return Space(
            height=pursuer.z - target_z,
            roll=pursuer.roll,
            pitch=pursuer.pitch,
            tilt=self.tilt.at(now)[0] if self.tilt else self._fixed_tilt,
            target_z=target_z,
        )

    def complete_since(self, now: int) -> int:
        """Since when all three states have been coming, but no longer ago than the time-out."""
        since = max(self.pursuer.since, self.target.since, self.turret.since)
        return min(max(since, now - self.pursuer.timeout), now)
