"""Routes that are longer than the field round the vehicle."""

import numpy as np
import pytest

from test.surroundings.making import world_of
from turret_guidance.surroundings.grid import Grid
from turret_guidance.surroundings.layers import Disc
from turret_guidance.surroundings.navigator import Goal, Navigator

START, GOAL = 3 + 3j, Goal(Disc(27 + 3j, 0.2), 1.0, 2.0, is_place=True)


def navigate(cells):
    """The navigator once its search has ended, and how many steps that took."""
    world, steps = world_of(None, START), 0
    world.layers.map = Grid((0, 0, 0), 0.1, cells)
    world.move_to(START, 0.0)
    navigator = Navigator(world)
    navigator.update(START, GOAL, may_search=True)
    while navigator.searching:
        navigator.search()
        steps += 1
    navigator.update(START, GOAL, may_search=False)
    return navigator, steps


def yard(side):
    """Open but for a wall at x = 15 m, which ends at y = 20 m."""
    cells = np.zeros((side, side), np.int8)
    cells[:200, 150] = 100
    return cells


def test_a_route_is_nearly_the_shortest_and_its_search_does_not_grow_with_the_map():
    (navigator, steps), (_, steps_on_more) = navigate(yard(400)), navigate(yard(10_000))
    route, corner = navigator.route, 15 + 20.3j
    shortest = abs(corner - START) + abs(GOAL.disc.centre - corner) - GOAL.far
    assert shortest < abs(np.diff(route)).sum() < 1.2 * shortest
    assert GOAL.near < abs(route[-1] - GOAL.disc.centre) < GOAL.far
    assert steps_on_more == steps


@pytest.mark.parametrize("shut_in", [30, 270])
def test_a_room_with_no_door_is_found_out_soon_on_any_map(shut_in):
    cells = yard(10_000)
    cells[:62, shut_in - 30 : shut_in + 32] = 100
    cells[:60, shut_in - 28 : shut_in + 30] = 0
    navigator, steps = navigate(cells)
    assert (navigator.route, navigator.trouble) == (None, "no route leads to where it can be seen")
    assert steps < 60
