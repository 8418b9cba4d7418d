"""The Observe action. A goal is an engagement under the goal's parameters; `Guidance` flies it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future

from turret_guidance.action import Observe
from turret_guidance.errors import InputError
from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output, Phase
from turret_guidance.interface import topics
from turret_guidance.ros.guidance.frames import Frames, NoTransformYet
from turret_guidance.ros.guidance.goals import Goal, read_goal
from turret_guidance.ros.wiring import ScenarioNode
from turret_guidance.sensing.samples import NANOSECONDS

TF_PATIENCE = 2.0
"""Seconds that a goal waits for a transform before it is rejected."""


@dataclass
class Attempt:
    """The goal in hand, until its result is known."""

    handle: Any
    count: int
    """How many outcomes it has when done."""
    result: Any = field(default_factory=Future)
    since: int | None = None
    """The first tick spent on the present place."""
    outcomes: list[bool] = field(default_factory=list)
    last: Output | None = None


class ObserveServer:
    """One goal at a time. Its parameters outlast it, because `after_capture` goes on."""

    def __init__(
        self, node: ScenarioNode, guidance: Guidance, frames: Frames, apply: Callable[[], None]
    ) -> None:
        """`apply` is to configure `guidance` by `goal`."""
        self.goal: Goal | None = None
        self._node, self._guidance, self._frames, self._apply = node, guidance, frames, apply
        self._attempt: Attempt | None = None
        self._admitted: Goal | None = None
        self._results: dict[bytes, Any] = {}
        self._asked = self._newest_admitted = 0
        self._closed = False
        self._next_round = Future()
        self._server = ActionServer(
            node,
            Observe,
            topics.OBSERVE,
            self._execute,
            goal_callback=self._admit,
            handle_accepted_callback=self._begin,
            cancel_callback=self._cancel,
            callback_group=ReentrantCallbackGroup(),  # Ticks go on while a goal waits for tf.
        )

    def check_frame(self) -> None:
        """Before each tick: places mean nothing to a pursuer in another frame."""
        goal, frame = self.goal, self._guidance.inputs.pursuer.frame
        if goal and goal.frame and frame and goal.frame != frame:
            self._stop(f"the places are in frame {goal.frame!r}, and the pursuer is in {frame!r}")
            self.goal = None
            self._apply()

    def note(self, output: Output) -> None:
        """After each tick: end the goal once its outcomes are known, or never can be."""
        if (attempt := self._attempt) is None:
            return
        guidance, attempt.last = self._guidance, output
        if attempt.since is None or output.stamp < attempt.since:
            attempt.since = output.stamp
        if guidance.outcomes != attempt.outcomes:
            attempt.outcomes, attempt.since = list(guidance.outcomes), output.stamp
        waited = (output.stamp - attempt.since) / NANOSECONDS
        if guidance.finished:
            self.end(_why_not(attempt.outcomes, output.reason))
        elif output.phase is Phase.WAITING and waited > guidance.scenario.deadline:
            self._stop(f"the deadline passed while waiting: {output.reason}")

    def watch(self, send_feedback: bool) -> None:
        """On the wall clock: let the goals that wait for tf try again, and tell the client."""
        passed, self._next_round = self._next_round, Future()
        passed.set_result(None)
        if send_feedback and self._attempt and (output := self._attempt.last):
            feedback = Observe.Feedback(
                place=output.place,
                phase=int(output.phase),
                range=float(output.geometry.range) if output.geometry else 0.0,
                time_to_go=float(output.prediction.time_to_go),
                reason=output.reason,
            )
            self._attempt.handle.publish_feedback(feedback)

    def start_over(self) -> None:
        """For a new engagement that no goal began: the goal in hand begins again."""
        if self._attempt is not None:
            self._attempt.since = None

    def forget(self) -> None:
        """Go back to the node's own parameters, unless a goal is in hand."""
        if self.goal is not None and self._attempt is None:
            self.goal = None
            self._apply()

    def end(self, reason: str) -> None:
        """Give the goal in hand, if any, its result. With no reason, it has succeeded."""
        if (attempt := self._attempt) is not None:
            self._attempt = None
            captured = (attempt.outcomes + [False] * attempt.count)[: attempt.count]
            attempt.result.set_result(Observe.Result(captured=captured, reason=reason))
            self._node.get_logger().info(f"goal ended: {reason or 'all captured'}")

    def close(self) -> bool:
        """End the goal in hand, and take no more. Returns whether any result has yet to go out."""
        self._closed = True
        self.end(topics.FAREWELL)
        return bool(self._results)

    def _stop(self, reason: str) -> None:
        self._guidance.enable(False)
        self._node.get_logger().warning(f"disabled: {reason}")
        self.end(reason)

    async def _admit(self, request: Any) -> Any:
        try:
            self._admitted = await self._read(request)
        except InputError as error:
            self._node.get_logger().warning(f"rejected a goal: {error}")
            return GoalResponse.REJECT
        return GoalResponse.ACCEPT  # rclpy goes straight on to `_begin`.

    async def _read(self, request: Any) -> Goal:
        self._asked = number = self._asked + 1
        give_up = monotonic() + TF_PATIENCE
        while not self._closed and number > self._newest_admitted:
            try:
                frame = self._guidance.inputs.pursuer.frame
                goal = read_goal(request, self._node.scenario, frame, self._frames)
            except NoTransformYet:
                if monotonic() > give_up:
                    raise
                await self._next_round
            else:
                self._newest_admitted = number
                return goal
        raise InputError(topics.FAREWELL if self._closed else "a newer goal has overtaken it")

    def _begin(self, handle: Any) -> None:
        self.end("replaced by a new goal")
        self.goal, guidance = self._admitted, self._guidance
        self._apply()
        if guidance.enabled:
            guidance.restart()
        guidance.enable(True)
        places = len(handle.request.places)
        self._attempt = Attempt(handle=handle, count=max(places, 1))
        self._results[bytes(handle.goal_id.uuid)] = self._attempt.result
        what = f"{places} place{'s' * (places > 1)}" if places else "the subject"
        self._node.get_logger().info(f"new goal: {what}")
        handle.execute()

    async def _execute(self, handle: Any) -> Any:
        result = await self._results[bytes(handle.goal_id.uuid)]
        del self._results[bytes(handle.goal_id.uuid)]
        if handle.is_cancel_requested:
            handle.canceled()
        elif result.reason:
            handle.abort()
        else:
            handle.succeed()
        return result

    def _cancel(self, handle: Any) -> Any:
        if self._attempt is None or self._attempt.handle != handle:
            return CancelResponse.REJECT
        self._guidance.enable(False)
        self.end("cancelled")
        return CancelResponse.ACCEPT


def _why_not(outcomes: list[bool], last_reason: str) -> str:
    """Which were missed, or nothing."""
    if all(outcomes):
        return ""
    if len(outcomes) == 1:
        return f"missed: {last_reason}" if last_reason else "missed"
    return "missed " + ", ".join(f"places[{at}]" for at, seen in enumerate(outcomes) if not seen)
