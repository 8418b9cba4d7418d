"""Stamped measurements in, a safe command out. The node, the simulator and replay all use this."""

from math import isfinite
from typing import Any

from turret_guidance.core.channel import Warn
from turret_guidance.core.engagement import Engagement
from turret_guidance.core.geometry import Geometry, in_view, line_of_sight
from turret_guidance.core.inputs import Inputs, MountReading
from turret_guidance.core.keep_out import swerve
from turret_guidance.core.lq import LinearQuadratic
from turret_guidance.core.mount import Mount
from turret_guidance.core.output import Decision, Output, Phase, PlannedPath, Prediction
from turret_guidance.core.parameters import Scenario
from turret_guidance.core.predictive.law import Predictive
from turret_guidance.core.response import response_of
from turret_guidance.core.samples import Sample
from turret_guidance.core.state import State, clip


class Guidance:
    """Call `receive` for each measurement and `step` at each tick.

    Times are integer nanoseconds on any one clock. When they run backwards, it starts afresh.
    """

    def __init__(self, scenario: Scenario, warn: Warn = lambda key, text: None) -> None:
        """`warn` is told of bad samples and internal errors."""
        self._warn = warn
        self.inputs = inputs = Inputs(scenario, warn)
        self._receivers: dict[str, Any] = {
            "pursuer": inputs.pursuer.receive,
            "target": inputs.target.receive,
            "turret": inputs.turret.receive,
            "actuators": inputs.actuators.receive,
        }
        self.enabled = True
        self.engagements = 0
        """How many times it has been started afresh."""
        self._engagement: Engagement | None = None
        self._now = 0
        self._rate_command: float | None = None
        self.configure(scenario)

    @property
    def path(self) -> PlannedPath | None:
        """The plan being flown, if the law has one."""
        return self._law.path if self._planning else None

    def configure(self, scenario: Scenario) -> None:
        """Change the parameters that are marked as live. The engagement goes on."""
        self.scenario = scenario
        self.inputs.configure(scenario)
        self._mount = Mount(scenario)
        self._rate_per_torque = response_of(scenario.turret.actuator).gain / scenario.rate
        self._forget_plan()

    def enable(self, enabled: bool) -> None:
        """Stop or resume guiding. Resuming starts a new engagement."""
        if enabled and not self.enabled:
            self.restart()
        self.enabled = enabled

    def restart(self) -> None:
        """Start a new engagement, with a new deadline."""
        self.engagements += 1
        self._engagement = None
        self._forget_plan()

    def reset(self) -> None:
        """Forget the inputs and the time as well, as for another clock."""
        for channel in self.inputs.channels:
            channel.clear()
        self._now, self._rate_command = 0, None
        self.restart()

    def receive(self, role: str, sample: Sample, now: int) -> None:
        """Take a measurement for `pursuer`, `target`, `turret` or `actuators`."""
        if now < self._now:
            self._rewind()
        self._now = now
        self._receivers[role](sample, now)

    def step(self, now: int) -> Output:
        """The command to hold until the next tick. Never raises, and never returns a NaN."""
        if now < self._now:
            self._rewind()
        self._now = now
        self.inputs.actuators.advance(now)
        if trouble := self.inputs.trouble(now) if self.enabled else "disabled":
            return self._stand_by(now, trouble)
        try:
            return self._guide(now)
        except Exception as error:  # noqa: BLE001 - whatever it was, the vehicle must be left safe
            reason = f"internal error: {error!r}"
            self._warn("internal", reason)
            self._forget_plan()
            return self._stand_by(now, reason)

    def halt(self, reason: str) -> Output:
        """No turn and no torque, whatever the inputs say: the last word before falling silent."""
        self._rate_command = None
        self.inputs.actuators.commands = (0.0, 0.0)
        return self.neutral(reason)

    def neutral(self, reason: str) -> Output:
        """The output of `halt`, without noting it as sent."""
        idle = self.scenario.cmd_vel.idle_speed
        return Output(self._now, Phase.WAITING, reason, 0.0, 0.0, idle, 0.0, 0.0, 0.0)

    def _guide(self, now: int) -> Output:
        scenario, inputs = self.scenario, self.inputs
        pursuer, actuators = inputs.pursuer.at(now), inputs.actuators
        speed = scenario.cmd_vel.cruise_speed or inputs.pursuer.forward_speed
        if pursuer.speed < scenario.pursuer.min_speed:
            reason = f"cannot steer: slower than pursuer.min_speed = {scenario.pursuer.min_speed:g}"
            return self._stand_by(now, reason)._replace(speed=speed)
        pan, pan_rate = self._pan(now)
        state = State(
            pursuer, inputs.target.at(now), pan, pan_rate, inputs.pursuer.crab,
            actuators.accel_state, actuators.torque_state, inputs.target.spread,
        )  # fmt: skip
        geometry = line_of_sight(state)
        engagement = self._engagement or self._engage(now)
        engagement.update(scenario, state, geometry, now)
        wanted_accel, wanted_torque, prediction, reason, _ = self._decide(
            engagement, state, geometry
        )
        if not isfinite(wanted_accel + wanted_torque):
            raise FloatingPointError("the law gave a command that is not finite")

        max_accel = scenario.pursuer.max_accel
        accel = clip(wanted_accel, -max_accel, max_accel)
        torque = self._mount.limit(wanted_torque, state)
        joint_effort, joint_rate = self._drive(accel, torque, state)
        return Output(
            now, engagement.phase, reason, accel, torque, speed, accel / pursuer.speed,
            joint_effort, joint_rate, abs(accel) >= max_accel,
            torque != wanted_torque or abs(torque) >= scenario.turret.max_torque,
            state, geometry, prediction,
        )  # fmt: skip

    def _decide(self, engagement: Engagement, state: State, geometry: Geometry) -> Decision:
        """The law, until the outcome is known; then straight on, unless that would be too near."""
        self._planning = engagement.phase is Phase.APPROACHING
        if self._planning:
            decision = self._law.decide(
                state, geometry, self._now, engagement.time_left, engagement.dwell_left
            )
            if not decision.gives_up:
                return decision
            engagement.miss(decision.reason)
        scenario = self.scenario
        accel = swerve(scenario, state, geometry) if scenario.law == "predictive" else 0.0
        if engagement.phase is Phase.MISSED:
            return Decision(accel, self._mount.brake(state), Prediction(), engagement.why_missed)
        reason = "" if in_view(geometry, scenario.sensor) else "the target has left the view"
        return Decision(accel, self._mount.track(state, geometry), Prediction(), reason)

    def _stand_by(self, now: int, reason: str) -> Output:
        """No turn, and the mount brought to rest if it can be seen."""
        self._planning = False
        if self._engagement is not None:
            self._engagement.lose_sight()
            if self._engagement.overdue(self.scenario, now):
                self.restart()
        if self.inputs.turret.trouble(now):
            return self.halt(reason)
        mount = MountReading(*self._pan(now), self.inputs.actuators.torque_state)
        torque = self._mount.limit(self._mount.brake(mount), mount)
        idle = self.scenario.cmd_vel.idle_speed
        joint_effort, joint_rate = self._drive(0.0, torque, mount)
        joint_rate = joint_rate if torque else 0.0
        return Output(now, Phase.WAITING, reason, 0.0, torque, idle, 0.0, joint_effort, joint_rate)

    def _pan(self, now: int) -> tuple[float, float]:
        """A mount that is driven by rate is taken to turn at the rate last sent."""
        pan, pan_rate = self.inputs.turret.at(now)
        return pan, pan_rate if self._rate_command is None else self._rate_command

    def _drive(
        self, accel: float, torque: float, mount: State | MountReading
    ) -> tuple[float, float]:
        """Note the commands as sent, and give the joint's effort and rate."""
        turret = self.scenario.turret
        self.inputs.actuators.commands = (accel, torque)
        rate = mount.pan_rate + torque * self._rate_per_torque
        rate = 0.0 if self._mount.fixed else clip(rate, -turret.max_rate, turret.max_rate)
        if turret.drive == "rate":
            self._rate_command = rate
        return turret.direction * turret.inertia * torque, turret.direction * rate

    def _engage(self, now: int) -> Engagement:
        self._engagement = Engagement(self.inputs.complete_since(now))
        return self._engagement

    def _forget_plan(self) -> None:
        law = LinearQuadratic if self.scenario.law == "lq" else Predictive
        self._law: LinearQuadratic | Predictive = law(self.scenario)
        self._planning = False

    def _rewind(self) -> None:
        self._warn("rewind", "time jumped back: starting afresh")
        self.reset()
