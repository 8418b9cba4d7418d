"""Grids, distances and lines of sight, against the exact geometry of boxes."""

import numpy as np
import pytest
from matplotlib.path import Path

from test.building import OUTER_WALLS, distance_to, grid_of, ray_lengths
from test.surroundings.making import world_of
from turret_guidance.surroundings.grid import Grid, occupied
from turret_guidance.surroundings.layers import Disc
from turret_guidance.surroundings.patch import Patch

BOXES = [*OUTER_WALLS, (5, 2, 6, 3), (8, 3, 8.1, 7)]


def points_in_the_hall(seed, count):
    return np.random.default_rng(seed).uniform((2, 0.1), (12, 7.9), (count, 2)) @ [1, 1j]


@pytest.mark.parametrize(("yaw", "resolution"), [(0, 0.05), (0.7, 0.025), (-2.5, 0.04)])
def test_clearance_is_right_to_within_the_margin(yaw, resolution):
    world, points = world_of(BOXES, 7 + 4j, yaw, resolution), points_in_the_hall(0, 2000)
    error = np.fmin(world.field.clearance(points), 1) - np.fmin(distance_to(BOXES, points), 1)
    assert -1.5 * world.cell < error.min() < error.max() < world.least_clearance - 0.25
    one_by_one = [world.field.clearance_at(each) for each in points[:50]]
    assert one_by_one == pytest.approx(world.field.clearance(points[:50]))


def test_a_wall_thinner_than_a_cell_is_drawn_without_gaps():
    _, _, origin, resolution, cells = grid_of([(8, -9, 8.03, 19)], 0.3, 0.02)
    (wall,) = Patch.around(7 + 4j, 32, 0.25).draw_grid(Grid(origin, resolution, cells), occupied)
    assert wall.any(axis=1).all()


@pytest.mark.parametrize("seed", range(5))
def test_a_polygon_is_drawn_as_matplotlib_fills_it(seed):
    random, patch = np.random.default_rng(seed), Patch.around(3 - 2j, 64, 0.3)
    corners = random.uniform(2, 14, 9) * np.exp(1j * np.sort(random.uniform(0, 6.28, 9)))
    points = patch.points().ravel()
    inside = Path(np.c_[corners.real, corners.imag]).contains_points(
        np.c_[points.real, points.imag]
    )
    assert np.array_equal(patch.draw_polygon(list(corners)).ravel(), inside)


def test_lines_of_sight():
    world, pairs = world_of(BOXES, 7 + 4j, 0.4), points_in_the_hall(1, 600).reshape(-1, 2)
    judged = []
    for camera, subject in pairs[distance_to(BOXES, pairs).min(axis=1) > 0.3]:
        angles = np.angle(subject - camera) + np.array([-0.06, 0, 0.06])
        hidden = ray_lengths(BOXES, [], camera, angles) < abs(subject - camera) - 0.2
        if hidden.all() or not hidden.any():  # Else it grazes a corner.
            judged.append((world.hides(camera, Disc(subject, 0.2), False), hidden[0]))
    ours, exact = np.array(judged).T
    assert np.array_equal(ours, exact)
    assert 0.2 < exact.mean() < 0.8
