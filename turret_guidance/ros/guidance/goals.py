"""What an Observe goal asks for, as a change to the node's parameters."""

from dataclasses import replace
from math import isfinite
from typing import Any, NamedTuple

from turret_guidance.errors import InputError
from turret_guidance.interface.decode import point_sample
from turret_guidance.ros.guidance.frames import Frames
from turret_guidance.scenario.parameters import Places, Scenario
from turret_guidance.scenario.validation import build_scenario


class Goal(NamedTuple):
    """A goal that has been checked."""

    places: Places
    frame: str
    """That of the places; empty for whichever the pursuer is in."""
    deadline: float
    """s. Zero leaves it to the parameter, as that changes too."""
    dwell: float
    """Likewise."""

    def over(self, scenario: Scenario) -> Scenario:
        """The node's parameters, with the goal's in their place."""
        deadline, dwell = self.deadline or scenario.deadline, self.dwell or scenario.dwell
        return replace(scenario, places=self.places, deadline=deadline, dwell=dwell)


def read_goal(request: Any, scenario: Scenario, frame: str, frames: Frames) -> Goal:
    """With its places in the pursuer's `frame`, or their own while that is unknown.

    Raises `InputError` with the reason to reject it, or `NoTransformYet`.
    """
    places = [point_sample(place) for place in request.places]
    frame = frame or next(filter(None, (place.frame.lstrip("/") for place in places)), "")
    for index, place in enumerate(places):
        if not all(map(isfinite, place.position)):
            raise InputError(f"places[{index}] = {place.position}: must be finite")
    points = [frames.into(frame, place).position for place in places]
    values: dict[str, object] = {
        f"places.{axis}": [point[index] for point in points] for index, axis in enumerate("xyz")
    }
    values |= {key: value for key in ("deadline", "dwell") if (value := getattr(request, key))}
    return Goal(
        places=build_scenario(values, scenario).places,
        frame=frame if places else "",
        deadline=request.deadline,
        dwell=request.dwell,
    )
