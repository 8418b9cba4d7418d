"""Stamped measurements in, a safe command out. The node, the simulator and replay all use this."""

from typing import Any

from turret_guidance.guidance.conduct import Conduct
from turret_guidance.guidance.engagement import Engagement
from turret_guidance.guidance.output import Output, Phase
from turret_guidance.laws.protocol import Decision, PlannedPath
from turret_guidance.model.geometry import Geometry, line_of_sight
from turret_guidance.model.state import State
from turret_guidance.safety.guard import Command, Guard
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.inputs import Inputs
from turret_guidance.sensing.samples import Sample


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
            "tilt": inputs.tilt.receive if inputs.tilt else lambda sample, now: None,
        }
        self.enabled = scenario.autostart
        self.outcomes: list[bool] = []
        """For each place done with in this engagement, or the subject: whether it was captured."""
        self.engagements = 0
        """How many times it has been started afresh."""
        self._engagement: Engagement | None = None
        self._now, self._failure = 0, ""
        self._guard = Guard(scenario, inputs)
        self.configure(scenario)

    @property
    def path(self) -> PlannedPath | None:
        """The plan being flown, if the law has one."""
        return self._conduct.path

    @property
    def finished(self) -> bool:
        """Whether every outcome is known. `after_capture` goes on regardless."""
        return len(self.outcomes) >= max(len(self.scenario.places.x), 1)

    def configure(self, scenario: Scenario) -> None:
        """Change the parameters that are marked as live. The engagement goes on."""
        self.scenario = scenario
        self.inputs.configure(scenario)
        self._guard.configure(scenario)
        self._forget_plan()

    def enable(self, enabled: bool) -> None:
        """Stop or resume guiding. Resuming starts a new engagement."""
        if enabled and not self.enabled:
            self.restart()
        self.enabled = enabled

    def restart(self) -> None:
        """Start a new engagement, with a new deadline."""
        self.engagements += 1
        self._engagement, self.outcomes = None, []
        self._forget_plan()

    def reset(self) -> None:
        """Forget the inputs and the time as well, as for another clock."""
        self.inputs.clear()
        self._now = 0
        self._guard.pan.release()
        self.restart()

    def receive(self, role: str, sample: Sample, now: int) -> None:
        """Take a measurement for `pursuer`, `target`, `turret`, `tilt` or `actuators`."""
        if now < self._now:
            self._rewind()
        self._now = now
        self._receivers[role](sample, now)

    def step(self, now: int) -> Output:
        """The command to hold until the next tick. Never raises, and never returns a NaN."""
        if now < self._now:
            self._rewind()
        self._now = now
        self.think()
        self.inputs.actuators.advance(now)
        failure, self._failure = self._failure, ""
        if trouble := (failure or self.inputs.trouble(now)) if self.enabled else "disabled":
            return self._stand_by(now, trouble)
        try:
            return self._guide(now)
        except Exception as error:  # noqa: BLE001 - whatever it was, the vehicle must be left safe
            return self._stand_by(now, self._fail(error))

    def think(self) -> None:
        """Do the planning that the last `step` asked for, once its command has gone out.

        Optional: the next `step` does it otherwise, with the same result, but answers later.
        """
        try:
            self._conduct.think()
        except Exception as error:  # noqa: BLE001 - as above
            self._failure = self._fail(error)

    def halt(self, reason: str) -> Output:
        """No turn and no torque, whatever the inputs say: the last word before falling silent."""
        return self._output(
            self._guard.halt(self.scenario.cmd_vel.idle_speed), Phase.WAITING, reason
        )

    def neutral(self, reason: str) -> Output:
        """The output of `halt`, without noting it as sent."""
        return self._output(Command(self.scenario.cmd_vel.idle_speed), Phase.WAITING, reason)

    def _guide(self, now: int) -> Output:
        """Sense, choose the phase, ask a law, guard the command."""
        scenario = self.scenario
        state = self.inputs.state(now, self._guard.pan.read(now))
        geometry = line_of_sight(state)
        speed = scenario.cmd_vel.cruise_speed or self.inputs.pursuer.forward_speed
        if state.pursuer.speed < scenario.pursuer.min_speed:
            reason = f"cannot steer: slower than pursuer.min_speed = {scenario.pursuer.min_speed:g}"
            return self._stand_by(now, reason)._replace(speed=speed)

        engagement = self._engagement or self._engage(now)
        engagement.update(scenario, state, geometry, now)
        decision = self._conduct.decide(engagement, state, geometry, now)
        if engagement.phase is not Phase.APPROACHING:
            self.outcomes = [engagement.phase is Phase.HOLDING]
        command = self._guard.steer(decision.accel, decision.torque, speed, state, now)
        return self._output(command, engagement.phase, decision.reason, state, geometry, decision)

    def _stand_by(self, now: int, reason: str) -> Output:
        self._conduct.path = None
        if self._engagement is not None:
            self._engagement.lose_sight()
            if self._engagement.overdue(self.scenario, now):
                self.restart()
        command = self._guard.stand_by(now, self.scenario.cmd_vel.idle_speed)
        return self._output(command, Phase.WAITING, reason)

    def _output(
        self,
        command: Command,
        phase: Phase,
        reason: str,
        state: State | None = None,
        geometry: Geometry | None = None,
        decision: Decision = Decision(0.0, 0.0),  # noqa: B008 - it is immutable
    ) -> Output:
        return Output(
            stamp=self._now,
            phase=phase,
            reason=reason,
            accel=command.accel,
            torque=command.torque,
            speed=command.speed,
            yaw_rate=command.yaw_rate,
            joint_effort=command.joint_effort,
            joint_rate=command.joint_rate,
            accel_saturated=command.accel_saturated,
            torque_saturated=command.torque_saturated,
            tilt_rate=command.tilt_rate,
            mount_fault=self._guard.pan.fault or self._guard.tilt.fault,
            state=state,
            geometry=geometry,
            prediction=decision.prediction,
        )

    def _engage(self, now: int) -> Engagement:
        self._engagement = Engagement(self.inputs.complete_since(now))
        return self._engagement

    def _fail(self, error: Exception) -> str:
        reason = f"internal error: {error!r}"
        self._warn("internal", reason)
        self._forget_plan()
        return reason

    def _forget_plan(self) -> None:
        self._conduct = Conduct(self.scenario)

    def _rewind(self) -> None:
        self._warn("rewind", "time jumped back: starting afresh")
        self.reset()
