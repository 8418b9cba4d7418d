"""Where the target truly is."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import inf, pi, sin
from random import Random
from typing import Protocol

from turret_guidance.errors import InputError
from turret_guidance.model.state import Body, State, Vector3
from turret_guidance.scenario.parameters import Scenario, Target
from turret_guidance.sim.motion.floor import Floor
from turret_guidance.sim.motion.path import Path, Piece
from turret_guidance.sim.motion.walk import roaming, touring
from turret_guidance.sim.motion.wander import wandering
from turret_guidance.surroundings.grid import Grid

ARCS_PER_WEAVE = 128


class TargetMotion(Protocol):
    """A target's path, with time counted from the start of the run."""

    def at(self, time: float) -> Body:
        """Its motion at one time."""


def scripted_target(scenario: Scenario, walls: Grid | None = None) -> TargetMotion:
    """The scenario's own target. One that wanders or has waypoints walks round the walls."""
    target, plant = scenario.target, scenario.plant
    body = Body(target.x, target.y, target.heading, target.speed)
    start, walks = complex(target.x, target.y), bool(target.speed and not scenario.places.x)
    if walks and plant.waypoints.x:
        routes = _routes(scenario, walls)
        pauses = plant.waypoints.pause or (0.0,) * len(routes)
        return Path(lambda: touring(body, routes, pauses))
    if walks and plant.wander.leg and walls is not None:
        floor = Floor(walls, [start], target.radius)
        _check_room(floor, start, "target.x, target.y")
        return Path(lambda: roaming(body, floor, plant.wander, Random(f"wander {plant.seed}")))
    if plant.wander.leg:
        return Path(lambda: wandering(body, plant.wander, plant.seed))
    return Path(lambda: _arcs(body, target))


def looking_at(state: State, place: Vector3) -> State:
    """The state with a fixed place as its target."""
    (x, y, z), space = place, state.space
    if space is not None and z != space.target_z:
        space = space._replace(height=space.height + space.target_z - z, target_z=z)
    return state._replace(target=Body(x, y, 0.0, 0.0), space=space)


def _routes(scenario: Scenario, walls: Grid | None) -> list[list[complex]]:
    """The way to each waypoint from the one before."""
    target, waypoints = scenario.target, scenario.plant.waypoints
    points = [complex(target.x, target.y), *map(complex, waypoints.x, waypoints.y)]
    if walls is None:
        return [list(pair) for pair in pairwise(points)]
    routes, name = [], "target.x, target.y"
    for number, (start, end) in enumerate(pairwise(points), 1):
        floor = Floor(walls, [start, end], target.radius)
        _check_room(floor, start, name)
        _check_room(floor, end, name := f"plant.waypoints, number {number}")
        if not (route := floor.route(start, end)):
            raise InputError(f"{name}: plant.map has no way there as wide as the subject")
        routes.append(route)
    return routes


def _check_room(floor: Floor, point: complex, name: str) -> None:
    if not floor.has_room(point):
        raise InputError(
            f"{name}: plant.map has no room for the subject at ({point.real:g}, {point.imag:g})"
        )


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
