"""The goal in hand, from tick to tick, until its result is known."""

from typing import Any, NamedTuple

from turret_guidance.action import Follow, Observe
from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.engagement import OVERDUE
from turret_guidance.guidance.output import Output, Phase
from turret_guidance.interface.goals import Goal
from turret_guidance.sensing.samples import NANOSECONDS


class Ending(NamedTuple):
    """Why a goal ends. With no reason, it has succeeded."""

    reason: str
    stops: bool = True
    """Whether guidance is to be disabled, or to go on with `after_capture`."""


class ObserveAttempt:
    """Ends once every outcome is known, or never can be."""

    def __init__(self, goal: Goal, guidance: Guidance) -> None:
        """`guidance` has just begun on the goal."""
        self.in_view = 0.0
        self._guidance, self._count = guidance, max(len(goal.places), 1)
        self._outcomes: list[bool] = []
        self._since: int | None = None
        """The first tick spent on the present place."""

    def start_over(self) -> None:
        """For a new engagement, or another clock."""
        self._since = None

    def note(self, output: Output) -> Ending | None:
        """Take a tick."""
        guidance = self._guidance
        if self._since is None or output.stamp < self._since or guidance.outcomes != self._outcomes:
            self._outcomes, self._since = list(guidance.outcomes), output.stamp
        if guidance.finished:
            return Ending(_why_not(guidance.outcomes, guidance.reasons), stops=False)
        waited = (output.stamp - self._since) / NANOSECONDS
        if output.phase is Phase.WAITING and waited > guidance.scenario.deadline:
            return Ending(f"the deadline passed while waiting: {output.reason}")
        return None

    def feedback(self, output: Output) -> Any:
        """As of a tick."""
        return Observe.Feedback(
            place=output.place,
            phase=int(output.phase),
            range=_range(output),
            time_to_go=float(output.prediction.time_to_go),
            reason=output.reason,
        )

    def result(self, reason: str) -> Any:
        """A place that it never came to was not captured."""
        captured = (self._outcomes + [False] * self._count)[: self._count]
        return Observe.Result(captured=captured, reason=reason)


class FollowAttempt:
    """Ends by itself only when its patience runs out. Waiting for an input is out of view."""

    def __init__(self, goal: Goal) -> None:
        """The time counts from the next tick."""
        self._patience = goal.patience
        self._stamp: int | None = None
        self._time = self._seen = self._lost = 0

    @property
    def in_view(self) -> float:
        """The share of the time so far."""
        return self._seen / self._time if self._time else 0.0

    def start_over(self) -> None:
        """For a new engagement, or another clock."""
        self._stamp, self._lost = None, 0

    def note(self, output: Output) -> Ending | None:
        """Take a tick."""
        step = 0 if self._stamp is None else max(output.stamp - self._stamp, 0)
        self._stamp, self._time = output.stamp, self._time + step
        if output.view.in_view:
            self._seen, self._lost = self._seen + step, 0
        else:
            self._lost += step
        if 0.0 < self._patience < self._lost / NANOSECONDS:
            cause = f": {output.reason}" if output.reason else ""
            return Ending(f"out of view for longer than patience = {self._patience:g} s{cause}")
        return None

    def feedback(self, output: Output) -> Any:
        """As of a tick."""
        return Follow.Feedback(
            phase=int(output.phase),
            in_view=bool(output.view.in_view),
            range=_range(output),
            reason=output.reason,
        )

    def result(self, reason: str) -> Any:
        """Following has no end of its own, so there is always a reason."""
        return Follow.Result(in_view=self.in_view, reason=reason)


def _range(output: Output) -> float:
    return float(output.geometry.range) if output.geometry else 0.0


def _why_not(outcomes: list[bool], reasons: list[str]) -> str:
    """Which were missed, and why if not just for lack of time. Nothing if none was."""
    missed = {f"places[{at}]": reasons[at] for at, seen in enumerate(outcomes) if not seen}
    if not missed:
        return ""
    if len(outcomes) == 1:
        return f"missed: {reasons[0]}" if reasons[0] else "missed"
    causes = [f"{place}: {why}" for place, why in missed.items() if why not in ("", OVERDUE)]
    return "; ".join(["missed " + ", ".join(missed), *causes])
