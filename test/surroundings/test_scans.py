"""What is made of laser scans."""

import numpy as np
import pytest

from test.building import OUTER_WALLS, ray_lengths, walk
from test.surroundings.making import world_of
from turret_guidance.surroundings.layers import Disc
from turret_guidance.surroundings.scan import Scan

LASER, BEAMS = 5 + 4j, np.linspace(-np.pi, np.pi, 360, endpoint=False)


def watch(world, person, times, is_subject=False):
    for time in times:
        ranges = ray_lengths(OUTER_WALLS, [person(time)], LASER, BEAMS)
        subject = Disc(person(time), 0.35) if is_subject else None
        world.add_scan(Scan(LASER, BEAMS, ranges, 0.05, 12), time, subject)
        world.move_to(LASER, time)


@pytest.mark.parametrize(
    ("reading", "returned", "free"),
    [(3, 3, 3), (np.inf, None, 12), (0, None, 12), (13, None, 12), (-np.inf, 0.1, 0.1),
     (np.nan, None, 0), (0.05, None, 0)],
)  # fmt: skip
def test_readings_mean_what_rep_117_says(reading, returned, free):
    scan = Scan(0j, np.linspace(-0.1, 0.1, 5), np.full(5, float(reading)), 0.1, 12)
    assert abs(scan.points) == pytest.approx([returned] * 5 if returned else [])
    assert scan.free_ranges(np.array([0.0, 2.0])) == pytest.approx([free, 0])


@pytest.mark.parametrize("mapped", [OUTER_WALLS, None])
def test_a_walker_is_tracked_becomes_an_obstacle_while_standing_and_leaves_no_trail(mapped):
    world, there = world_of(mapped, LASER), walk(7 + 1j, 7 + 4j, after=0)
    watch(world, there, np.arange(0, 2, 0.1))
    (mover,) = world.movers
    assert (mover.position, mover.velocity) == pytest.approx((there(1.9), 1j), abs=0.12)
    watch(world, there, np.arange(2, 5, 0.1))
    assert not world.movers
    assert world.field.clearance_at(6.5 + 4j) == pytest.approx(0.3, abs=0.06)
    watch(world, walk(7 + 4j, 7 + 7j, after=5), np.arange(5, 8.5, 0.1))
    assert world.field.clearance(7 + np.linspace(2j, 4j)).min() > 0.8


def test_the_subject_hides_others_but_not_themselves():
    world = world_of(OUTER_WALLS, LASER)
    watch(world, walk(7 + 4j), np.arange(0, 2, 0.1), is_subject=True)
    assert not world.hides(LASER, Disc(7 + 4j, 0.2), False)
    assert not world.movers
    watch(world, walk(7 + 4j), [2.0])
    assert world.hides(LASER, Disc(9 + 4j, 0.2), False)


@pytest.mark.parametrize("unknown", [False, True])
def test_walls_that_are_a_little_out_of_place_are_not_taken_for_people(unknown):
    world = world_of([np.add(each, 0.1) for each in OUTER_WALLS], LASER)
    world.layers.map.cells[world.layers.map.cells == 100] = -1 if unknown else 100
    for step in range(20):
        laser = LASER + 0.1 * step
        ranges = ray_lengths(OUTER_WALLS, [], laser, BEAMS)
        world.add_scan(Scan(laser, BEAMS, ranges, 0.05, 12), 0.1 * step, None)
        assert not world.movers
