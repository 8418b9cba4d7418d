"""Where the target truly is."""

from bisect import bisect_right
from collections.abc import Iterator
from math import inf, pi, sin
from typing import Protocol

from turret_guidance.model.state import Body, State, Vector3
from turret_guidance.scenario.parameters import Scenario, Target
from turret_guidance.sim.motion.path import Path, Piece
from turret_guidance.sim.motion.wander import wandering

ARCS_PER_WEAVE = 128


class TargetMotion(Protocol):
    """A target's path, with time counted from the start of the run."""

    def at(self, time: float) -> Body:
        """Its motion at one time."""


def scripted_target(scenario: Scenario) -> TargetMotion:
    """The scenario's own target."""
    target, plant = scenario.target, scenario.plant
    body = Body(target.x, target.y, target.heading, target.speed)
    if plant.wander.leg:
        return Path(lambda: wandering(body, plant.wander, plant.seed))
    return Path(lambda: _arcs(body, target))


def looking_at(state: State, place: Vector3) -> State:
    """The state with a fixed place as its target."""
    (x, y, z), space = place, state.space
    if space is not None and z != space.target_z:
        space = space._replace(height=space.height + space.target_z - z, target_z=z)
    return state._replace(target=Body(x, y, 0.0, 0.0), space=space)


def _arcs(body: Body, target: Target) -> Iterator[Piece]:
    start = 0.0
    while True:
        changes = bisect_right(target.change_times, start)
        accel = (target.accel, *target.change_accels)[changes]
        end = (*target.change_times, inf)[changes]
        if target.weave_accel:
            end = min(end, start + target.weave_period / ARCS_PER_WEAVE)
            accel += target.weave_accel * sin(pi * (start + end) / target.weave_period)
        arc = Piece(start, end, body._replace(turn_rate=accel / body.speed if body.speed else 0.0))
        yield arc
        start, body = end, arc.at(end)
