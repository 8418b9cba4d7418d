"""What a goal of either action asks for, as a change to the node's parameters."""

from collections.abc import Sequence
from dataclasses import replace
from math import isfinite
from typing import Any, NamedTuple

from turret_guidance.errors import InputError
from turret_guidance.interface.decode import point_sample
from turret_guidance.model.state import Vector3
from turret_guidance.scenario.parameters import Places, Scenario
from turret_guidance.scenario.validation import build_scenario
from turret_guidance.sensing.samples import BodySample


class Goal(NamedTuple):
    """A goal that has been checked, and how it ended. With no action, it asks for nothing."""

    action: str = ""
    """observe or follow."""
    number: int = 0
    places: Sequence[BodySample] = ()
    """Each in its own frame."""
    points: tuple[Vector3, ...] = ()
    """The same in the pursuer's frame as the goal began, or as given if that was not known."""
    deadline: float = 0.0
    """s. Zero leaves it to the parameter, as that changes too."""
    dwell: float = 0.0
    """Likewise."""
    patience: float = 0.0
    ended: bool = False
    reason: str = ""
    in_view: float = 0.0

    def over(self, scenario: Scenario) -> Scenario:
        """The node's parameters, with the goal's in their place. A `Placer` moves the places."""
        if not self.action:
            return scenario
        return replace(
            scenario,
            places=Places(*zip(*self.points, strict=True)),
            deadline=self.deadline or scenario.deadline,
            dwell=self.dwell or scenario.dwell,
            after_capture="follow" if self.action == "follow" else scenario.after_capture,
        )


def observe_goal(request: Any, scenario: Scenario) -> Goal:
    """From an Observe.Goal. Raises `InputError` with the reason to reject it."""
    places = tuple(map(point_sample, request.places))
    points = tuple(place.position for place in places)
    for index, point in enumerate(points):
        if not all(map(isfinite, point)):
            raise InputError(f"places[{index}] = {point}: must be finite")
    values: dict[str, object] = {
        f"places.{axis}": [point[index] for point in points] for index, axis in enumerate("xyz")
    }
    limits = {key: value for key in ("deadline", "dwell") if (value := getattr(request, key))}
    build_scenario(values | limits, scenario)
    return Goal("observe", places=places, points=points, **limits)


def follow_goal(request: Any) -> Goal:
    """From a Follow.Goal. Likewise."""
    if not request.patience >= 0.0:
        raise InputError(f"patience = {request.patience}: must be 0, for no limit, or more")
    return Goal("follow", patience=request.patience)
