"""Observe and Follow. A goal is an engagement under the goal's parameters; `Guidance` flies it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from time import monotonic
from typing import Any

from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future

from turret_guidance.action import Follow, Observe
from turret_guidance.errors import InputError
from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface import topics
from turret_guidance.interface.goals import Goal, follow_goal, observe_goal
from turret_guidance.interface.placing import Placer
from turret_guidance.interface.placing.frames import Unplaced
from turret_guidance.ros.guidance.attempts import FollowAttempt, ObserveAttempt
from turret_guidance.ros.guidance.tf import Tf
from turret_guidance.ros.wiring import ScenarioNode

TF_PATIENCE = 2.0
"""Seconds that a goal for a running vehicle waits for a transform before it is rejected."""


@dataclass
class Active:
    """The goal in hand."""

    handle: Any
    attempt: ObserveAttempt | FollowAttempt
    result: Any
    """A future."""
    last: Output | None = None


class Actions:
    """One goal at a time, of either action. Its parameters outlast it, for `after_capture`."""

    def __init__(
        self,
        node: ScenarioNode,
        guidance: Guidance,
        placer: Placer,
        tf: Tf,
        apply: Callable[[], None],
    ) -> None:
        """`apply` is told of each change of `goal`, and is to configure `guidance` by it."""
        self.goal = Goal()
        self._node, self._guidance, self._apply = node, guidance, apply
        self._placer, self._tf = placer, tf
        self._active: Active | None = None
        self._admitted = Goal()
        self._results: dict[bytes, Any] = {}
        self._asked = 0
        self._closed = False
        self._next_round = Future()
        self._servers = [
            self._serve(Observe, topics.OBSERVE, lambda each: observe_goal(each, node.scenario)),
            self._serve(Follow, topics.FOLLOW, follow_goal),
        ]

    def record(self) -> Goal:
        """The goal, with its places as they are now kept."""
        if self.goal.places is not self._placer.places:
            self.goal = self.goal._replace(places=self._placer.places)
        return self.goal

    def note(self, output: Output) -> None:
        """After each tick."""
        if (active := self._active) is None:
            return
        active.last, ending = output, active.attempt.note(output)
        if self._tf.missing and (unplaced := self._placer.troubles.get("places")):
            self._stop(f"{unplaced}: {self._tf.missing}")
        elif ending:
            (self._stop if ending.stops else self.end)(ending.reason)

    def watch(self, send_feedback: bool) -> None:
        """On the wall clock: let the goals that wait for tf try again, and tell the client."""
        passed, self._next_round = self._next_round, Future()
        passed.set_result(None)
        if send_feedback and (active := self._active) and active.last:
            active.handle.publish_feedback(active.attempt.feedback(active.last))

    def start_over(self) -> None:
        """For a new engagement that no goal began: the goal in hand begins again."""
        if self._active is not None:
            self._active.attempt.start_over()

    def forget(self) -> None:
        """Go back to the node's own parameters, unless a goal is in hand."""
        if self.goal.ended:
            self._adopt(Goal(number=self.goal.number))

    def end(self, reason: str) -> None:
        """Give the goal in hand, if any, its result. With no reason, it has succeeded."""
        if (active := self._active) is not None:
            self._active, attempt = None, active.attempt
            self.goal = self.goal._replace(ended=True, reason=reason, in_view=attempt.in_view)
            active.result.set_result(attempt.result(reason))
            self._node.get_logger().info(f"goal ended: {reason or 'all captured'}")
            self._apply()

    def close(self) -> bool:
        """End the goal in hand, and take no more. Returns whether any result has yet to go out."""
        self._closed = True
        self.end(topics.FAREWELL)
        return bool(self._results)

    def _serve(self, action: Any, name: str, read: Callable[[Any], Goal]) -> Any:
        return ActionServer(
            self._node,
            action,
            name,
            self._execute,
            goal_callback=partial(self._admit, read),
            handle_accepted_callback=self._begin,
            cancel_callback=self._cancel,
            callback_group=ReentrantCallbackGroup(),  # Ticks go on while a goal waits for tf.
        )

    def _adopt(self, goal: Goal) -> None:
        self.goal, self._placer.places = goal, goal.places
        self._apply()

    def _stop(self, reason: str) -> None:
        self._guidance.enable(False)
        self._node.get_logger().warning(f"disabled: {reason}")
        self.end(reason)

    async def _admit(self, read: Callable[[Any], Goal], request: Any) -> Any:
        self._asked += 1
        try:
            self._admitted = await self._placed(read(request)._replace(number=self._asked))
        except InputError as error:
            self._node.get_logger().warning(f"rejected a goal: {error}")
            return GoalResponse.REJECT
        return GoalResponse.ACCEPT  # rclpy goes straight on to `_begin`.

    async def _placed(self, goal: Goal) -> Goal:
        """One that comes before the odometry is taken as it is, and waits within its deadline."""
        give_up = monotonic() + TF_PATIENCE
        while not self._closed and goal.number > self._admitted.number:
            try:
                return goal._replace(points=self._placer.locate(goal.places))
            except Unplaced as reason:
                if self._tf.missing:
                    raise InputError(f"{reason}: {self._tf.missing}") from None
                if monotonic() > give_up:
                    raise InputError(str(reason)) from None
                await self._next_round
        raise InputError(topics.FAREWELL if self._closed else "a newer goal has overtaken it")

    def _begin(self, handle: Any) -> None:
        self.end("replaced by a new goal")
        goal, guidance = self._admitted, self._guidance
        self._adopt(goal)
        if guidance.enabled:
            guidance.restart()
        guidance.enable(True)
        attempt = FollowAttempt(goal) if goal.action == "follow" else ObserveAttempt(goal, guidance)
        self._active = Active(handle, attempt, Future())
        self._results[bytes(handle.goal_id.uuid)] = self._active.result
        places = len(goal.places)
        what = f"{places} place{'s' * (places > 1)}" if places else "the subject"
        self._node.get_logger().info(f"new goal: {goal.action} {what}")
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
        if self._active is None or self._active.handle != handle:
            return CancelResponse.REJECT
        self._guidance.enable(False)
        self.end("cancelled")
        return CancelResponse.ACCEPT
