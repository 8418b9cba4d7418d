"""Walls, bystanders and the fence, in rooms whose geometry can be worked out by hand."""

from math import pi, sqrt

import numpy as np
import pytest

from test.sim.flying import hold, room, world_of
from turret_guidance import GridSample, InputError, load_scenario
from turret_guidance.scenario.map_paths import anchored
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.site import Site

PILLAR = (4.0, 1.0, 6.0, 2.0)
"""Left, bottom, right and top."""


def test_the_laser_sees_walls_the_subject_and_bystanders(tmp_path):
    world = world_of({
        "obstacles": {"map": True, "scan": True}, "pursuer": {"heading": pi / 2, "radius": 0.3},
        "target": {"x": 0, "y": 3}, "plant.bystanders": {"x": -2, "y": 0, "radius": 0.5},
        "plant.map": room(tmp_path), "plant.laser": {"beams": 4, "range": 9},
    })  # fmt: skip
    samples = dict(world.sense())
    scan = samples["scan"]
    assert (scan.angle_min, scan.angle_increment) == pytest.approx((-pi, pi / 2))
    assert scan.pose == pytest.approx((0, 0, pi / 2))
    assert scan.ranges == pytest.approx([5, np.inf, 2.7, 1.5], abs=0.051)
    assert samples["map"].cells.shape == (120, 270)
    world.advance(Drive())
    assert not {"map", "scan"} & set(dict(world.sense()))


def test_the_laser_keeps_its_rate_its_field_of_view_and_its_outage():
    laser = {"rate": 5, "beams": 181, "field_of_view": pi, "outage_start": 0.3, "outage": 0.4}
    world = world_of({"obstacles.scan": True, "pursuer.radius": 0.3, "plant.laser": laser})
    scans = []
    for _ in range(21):
        scans += [sample for role, sample in world.sense() if role == "scan"]
        world.advance(Drive())
    assert [scan.stamp / 1e9 - 1 for scan in scans] == pytest.approx([0, 0.2, 0.8, 1])
    assert scans[0].angle_min + 180 * scans[0].angle_increment == pytest.approx(pi / 2)


@pytest.mark.parametrize("blocker", ["wall", "bystander"])
def test_a_hidden_subject_is_neither_in_view_nor_detected(blocker, tmp_path):
    """The vehicle drives along y = 0 at 2 m/s, and looks at a subject at (5, 4)."""
    values = {"target": {"x": 5, "y": 4}, "sensor.half_angle": pi, "tracker.uses_sensor": True}
    if blocker == "wall":
        values["plant.map"], shadow = room(tmp_path, PILLAR), 2.0
    else:
        values["plant.bystanders"], shadow = {"x": 5, "y": 2, "radius": 1}, 4 / sqrt(3)
    world, missed = world_of(values | {"plant.hold": 5}), []
    while not world.finished:
        missed += [world.plant.state.pursuer.x] * ("target" not in dict(world.sense()))
        world.advance(Drive())
    assert (missed[0], missed[-1]) == pytest.approx((5 - shadow, 5 + shadow), abs=0.16)
    assert world.referee.summary.longest_loss == pytest.approx(shadow, abs=0.11)


def test_capture_waits_for_a_line_of_sight_and_a_place_on_a_wall_can_be_seen(tmp_path):
    values = {"plant.map": room(tmp_path, PILLAR), "sensor.half_angle": pi, "pursuer.x": 5}
    world = world_of(values | {"places": {"x": 5, "y": 5.1}})
    hold(world, Drive(), 30)
    assert world.referee.summary.captured
    assert world.referee.summary.time == pytest.approx(5.1 / 3.1 / 2, abs=0.03)


@pytest.mark.parametrize(
    ("what", "time"),
    [("a wall", 2.75), ("a keep-out zone", 2.75), ("the fence", 2.75), ("a bystander", 2.625)],
)
def test_a_hit_is_counted_once_and_fails_the_run(what, time, tmp_path):
    ahead = {
        "a wall": {"plant.map": room(tmp_path, (6, -1, 6.1, 1))},
        "a keep-out zone": {"plant.keep_out": room(tmp_path, (6, -1, 7, 1))},
        "the fence": {"fence": {"x": [-1, 6, 6, -1], "y": [-1, -1, 1, 1]}},
        "a bystander": {"plant.bystanders": {"x": 6, "y": 0}},
    }[what]
    world = world_of(ahead | {"pursuer.radius": 0.5, "target.x": 3, "target.y": 2})
    hold(world, Drive(), 100)
    summary = world.referee.summary
    assert (summary.captured, summary.succeeded, summary.hits) == (True, False, 1)
    assert summary.hit_times == pytest.approx((time,), abs=0.051)
    assert f"the vehicle hit {what} (at 2." in summary.verdict_line("")


def test_a_fast_point_does_not_slip_through_a_thin_wall(tmp_path):
    world = world_of({"plant.map": room(tmp_path, (6.3, -1, 6.4, 1)), "pursuer.speed": 40})
    hold(world, Drive(), 5)
    assert world.referee.summary.hits == 1


@pytest.mark.parametrize(("heading", "hits"), [(0, 0), (pi, 1)])
def test_starting_in_contact_is_a_hit_only_if_it_goes_deeper(heading, hits):
    fence = {"x": [0.5, 20, 20, 0.5], "y": [-5, -5, 5, 5]}
    world = world_of({"fence": fence, "pursuer.radius": 0.3, "pursuer.heading": heading})
    hold(world, Drive(), 40)
    assert world.referee.summary.hits == hits


@pytest.mark.parametrize(("speed", "hits"), [(0.1, 0), (1.0, 1)])
def test_a_person_who_walks_into_the_vehicle_is_no_hit(speed, hits):
    towards = {"x": 3, "heading": pi, "speed": 1}
    world = world_of({"target": towards, "pursuer.radius": 0.3, "pursuer.speed": speed})
    hold(world, Drive(), 80)
    assert world.referee.summary.hits == hits


def test_in_a_recording_only_occupied_cells_are_walls():
    site, cells = Site(load_scenario()), np.array([[0, -1, 99, 100]])
    site.receive("map", GridSample(1, "map", (0, 0, 0), 1.0, cells))
    site.receive("map", GridSample(1, "map", (0, 0, 0), 0.0, cells))
    assert site.cast(-2 + 0.5j, [0, 1], 10, 0) == pytest.approx([5, np.inf])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"obstacles.map": True, "pursuer.radius": 1}, "a simulation needs plant.map"),
        ({"plant.map": "gone.yaml"}, r"plant.map: .*gone.yaml"),
        ({"plant.map": "stdio"}, r"plant.map: 'stdio' .* shipped map \(studio"),
        ({"plant.map": "studio", "pursuer.x": 7}, r"\(7, 0\) is not free in plant.map"),
        ({"plant.map": "studio", "pursuer": {"x": 2, "y": 2, "radius": 7}}, "wider than plant.map"),
        ({"plant.waypoints": {"x": [1, 2], "y": 1}}, "plant.waypoints.y .* each of the 2"),
    ],
)
def test_an_unusable_site_is_refused_with_its_cause(values, message):
    with pytest.raises(InputError, match=message):
        world_of(values)


def test_a_path_counts_from_a_folder_and_a_shipped_name_stays(tmp_path):
    values = {"plant.map": "maps/a.yaml", "plant.keep_out": "studio", "rate": 1.0}
    assert anchored(values, tmp_path) == values | {"plant.map": str(tmp_path / "maps" / "a.yaml")}
