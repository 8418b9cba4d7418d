"""Stamped measurements in, a safe command out. The node, the simulator and replay all use this."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from turret_guidance.errors import InputError
from turret_guidance.guidance.behaviour import Behaviour
from turret_guidance.guidance.engagement import Engagement
from turret_guidance.guidance.output import Output, Phase, View
from turret_guidance.guidance.perception import located, update_surroundings, with_obstacles
from turret_guidance.guidance.waiting import safe_state, without_target
from turret_guidance.laws.protocol import PlannedPath, Prediction
from turret_guidance.model.geometry import Geometry, line_of_sight
from turret_guidance.model.state import State, Vector3
from turret_guidance.safety.guard import Command, Guard
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.inputs import Inputs
from turret_guidance.sensing.samples import GridSample, Sample, ScanSample
from turret_guidance.surroundings.grid import Lengths, Points

UNSEEN = View()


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
            **{
                role: partial(inputs.surroundings.receive, role)
                for role in inputs.surroundings.roles
            },
        }
        self.enabled = scenario.autostart
        self.outcomes: list[bool] = []
        """For each place done with in this engagement, or the subject: whether it was captured."""
        self.reasons: list[str] = []
        """For each of those: why it was missed, or nothing."""
        self.engagements = 0
        """How many times it has been started afresh."""
        self._engagement: Engagement | None = None
        self._now, self._failure, self._awaited = 0, "", ""
        self._mount_stuck, self._stuck_at = False, 0.0
        self._guard = Guard(scenario, inputs)
        self.configure(scenario)

    @property
    def path(self) -> PlannedPath | None:
        """The plan being flown, if the law has one."""
        return self._behaviour.path

    @property
    def route(self) -> Points | None:
        """Among obstacles, the way to where the target is seen, as points x + iy."""
        return self.path.route if self.path else None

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

    def move_places(self, points: list[Vector3]) -> None:
        """Put the same places elsewhere, as when their frame has moved. `configure` undoes it."""
        if len(points) != len(self.inputs.places) or not np.isfinite(points).all():
            raise InputError(f"places: {len(self.inputs.places)} finite points are needed")
        self.inputs.places = list(points)

    def wait_for(self, reason: str) -> None:
        """Hold the safe state for something that only the caller knows of, until given ""."""
        self._awaited = reason

    def sight_limits(self, apex: complex, angles: ArrayLike, reach: float) -> Lengths:
        """How far the view from a point goes along each world angle, up to `reach`."""
        world = self.inputs.surroundings.world
        return (
            world.sight_limits(apex, angles, reach) if world else np.full(np.shape(angles), reach)
        )

    def enable(self, enabled: bool) -> None:
        """Stop or resume guiding. Resuming starts a new engagement."""
        if enabled and not self.enabled:
            self.restart()
        self.enabled = enabled

    def restart(self) -> None:
        """Start a new engagement, with a new deadline."""
        self._guard.restart()
        self._begin_again()

    def reset(self) -> None:
        """Forget the inputs and the time as well, as for another clock."""
        self.inputs.clear()
        self._now = 0
        self._guard.halt()
        self.restart()

    def receive(self, role: str, sample: Sample | GridSample | ScanSample, now: int) -> None:
        """Take a measurement.

        A role is `pursuer`, `target`, `turret`, `tilt`, `actuators`, `map`, `keep_out` or `scan`.
        """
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
        try:
            self.inputs.actuators.advance(now)
            self.inputs.wind_estimator.advance(now, self._guard.chosen_speed)
            if located(self.inputs, now):
                update_surroundings(self.scenario, self.inputs, self._guard.reach(), now)
            trouble = self._trouble(now)
            return self._wait(now, trouble) if trouble else self._guide(now)
        except Exception as error:  # noqa: BLE001 - whatever it was, the vehicle must be left safe
            return self._recover(now, self._fail(error))

    def think(self) -> None:
        """Do the planning that the last `step` asked for, once its command has gone out.

        Optional: the next `step` does it otherwise, with the same result, but answers later.
        """
        try:
            self._behaviour.think()
        except Exception as error:  # noqa: BLE001 - as above
            self._failure = self._fail(error)

    def halt(self, reason: str) -> Output:
        """No turn and no torque, whatever the inputs say: the last word before falling silent."""
        return self._output(self._guard.halt(), Phase.WAITING, reason)

    def neutral(self, reason: str) -> Output:
        """The output of `halt`, without noting it as sent."""
        return self._output(Command(self.scenario.cmd_vel.idle_speed), Phase.WAITING, reason)

    def _trouble(self, now: int) -> str:
        failure, self._failure = self._failure, ""
        if not self.enabled:
            return "disabled"
        return failure or "; ".join(filter(None, [self._blind(now), self.inputs.trouble(now)]))

    def _blind(self, now: int) -> str:
        """What the caller waits for, or else why the surroundings are not known."""
        return self._awaited or self.inputs.surroundings.trouble(now, self.inputs.pursuer.frame)

    def _guide(self, now: int) -> Output:
        """Sense, choose the phase, ask a law, guard the command."""
        state, geometry = self._sense(now)
        phase = self._engagement.phase if self._engagement else Phase.APPROACHING
        if self._guard.too_slow(state) and self._behaviour.needs_way(phase):
            return self._start(state, now)

        engagement = self._engagement or self._engage(self.inputs.complete_since(now))
        if held := self._guard.held:  # It is still steered, or it could not resume.
            self._warn("stalled", held)
            engagement.postpone(now)
        trusted = not (self.inputs.suspect or held)
        engagement.update(self.scenario, state, geometry, now, trusted, self._behaviour.spare)
        if engagement.phase is not Phase.APPROACHING and self._conclude(engagement, now):
            return self._guide(now)

        decision = self._behaviour.decide(engagement, state, geometry, now)
        command = self._guard.steer(decision.setpoint, state, now)
        reason = held or decision.reason or self._guard.pan.fault
        waits = held and engagement.phase is Phase.APPROACHING
        phase = Phase.WAITING if waits else engagement.phase
        return self._output(command, phase, reason, state, geometry, decision.prediction)

    def _sense(self, now: int) -> tuple[State, Geometry]:
        state = self.inputs.state(now, self._guard.pan.read(now))
        if bool(self._guard.pan.fault) != self._mount_stuck:
            self._mount_stuck, self._stuck_at = not self._mount_stuck, state.pan
            self._forget_plan()
        return state, with_obstacles(self.scenario, self.inputs, state, line_of_sight(state))

    def _conclude(self, engagement: Engagement, now: int) -> bool:
        """Note an outcome. Returns whether a round goes on to its next place."""
        inputs = self.inputs
        self.outcomes[inputs.place :] = [engagement.phase is Phase.HOLDING]
        self.reasons[inputs.place :] = ["" if self.outcomes[-1] else engagement.why_missed]
        if inputs.place + 1 >= len(inputs.places):
            return False
        inputs.place += 1
        self._engage(now)
        self._forget_plan()
        return True

    def _start(self, state: State, now: int) -> Output:
        self._pause(now)
        if held := self._guard.held:
            self._warn("stalled", held)
        reason = held or (
            f"cannot steer: slower than pursuer.min_speed = {self.scenario.pursuer.min_speed:g}"
        )
        return self._output(self._guard.start(state, now), Phase.WAITING, reason)

    def _wait(self, now: int, reason: str) -> Output:
        self._pause(now)
        guard, inputs = self._guard, self.inputs
        if self.enabled and inputs.target_lost(now) and not self._blind(now):
            state, _ = self._sense(now)
            command = without_target(self._behaviour, guard, state, now, inputs.lost_for(now))
        else:
            command = safe_state(self.scenario, inputs, guard, now)
        return self._output(command, Phase.WAITING, reason)

    def _pause(self, now: int) -> None:
        """A deadline that passes meanwhile begins the engagement again; a round keeps its place."""
        self._behaviour.wait()
        if self._engagement is not None:
            self._engagement.lose_sight(now)
            if self._engagement.overdue(self.scenario, now) and not self.inputs.places:
                self._begin_again()

    def _recover(self, now: int, reason: str) -> Output:
        try:
            self._pause(now)
            return self._output(self._guard.stand_by(now), Phase.WAITING, reason)
        except Exception:  # noqa: BLE001 - the fault is in stopping the mount
            return self.halt(reason)

    def _output(
        self,
        command: Command,
        phase: Phase,
        reason: str,
        state: State | None = None,
        geometry: Geometry | None = None,
        prediction: Prediction = Prediction(),  # noqa: B008 - it is immutable
    ) -> Output:
        return Output(
            stamp=self._now,
            phase=phase,
            reason=reason,
            **command._asdict(),
            mount_fault=self._guard.pan.fault or self._guard.tilt.fault,
            state=state,
            geometry=geometry,
            prediction=prediction,
            view=self._engagement.view if self._engagement else UNSEEN,
            place=self.inputs.place,
        )

    def _engage(self, start: int) -> Engagement:
        self._engagement = Engagement(start)
        return self._engagement

    def _begin_again(self) -> None:
        self.engagements += 1
        self._engagement, self.inputs.place = None, 0
        self.outcomes, self.reasons = [], []
        self._forget_plan()

    def _fail(self, error: Exception) -> str:
        reason = f"internal error: {error!r}"
        self._warn("internal", reason)
        self._forget_plan()
        return reason

    def _forget_plan(self) -> None:
        """A mount that does not follow is planned for as a fixed camera."""
        scenario = self.scenario
        if self._mount_stuck:
            fixed = replace(scenario.turret, min_pan=self._stuck_at, max_pan=self._stuck_at)
            scenario = replace(scenario, turret=fixed)
        self._behaviour = Behaviour(scenario, self.inputs.surroundings.world)

    def _rewind(self) -> None:
        self._warn("rewind", "time jumped back: starting afresh")
        self.reset()
