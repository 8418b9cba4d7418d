import json
from dataclasses import asdict
from math import hypot, pi, sin, sqrt, tan

import numpy as np
import pytest

from test.sim.flying import world_of
from turret_guidance import InputError, load_scenario, simulate
from turret_guidance.model.geometry import glimpsed, in_view, line_of_sight
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.target import scripted_target

ABEAM = {"turret.pan": pi / 2, "sensor": {"range": 8, "half_angle": pi / 4}}
PAST = ABEAM | {"target.x": 10.01, "target.y": 3}
"""In view from x = 7.01 to 13.01."""
ROUND = ABEAM | {"places": {"x": [10, 20, 30], "y": [3, -1, 3]}, "deadline": 6, "dwell": 1}


def fly(values, drive=lambda time: Drive()):
    world = world_of(values)
    while not world.finished:
        world.advance(drive(world.plant.time))
    return world.referee.summary, world.plant.time


def test_the_time_in_view_and_the_nearest_range_take_in_the_hold():
    summary, _ = fly(PAST | {"plant.hold": 11, "dwell": 1})
    assert (summary.watched, summary.longest_loss) == pytest.approx((12, 9), abs=0.051)
    assert (summary.in_view, summary.too_near) == (pytest.approx(0.25, abs=0.005), False)
    near, _ = fly(PAST | {"plant.hold": 12, "sensor.min_range": 3.5})
    assert (near.min_range, near.nearest) == pytest.approx((hypot(3, 3), 3))
    assert near.verdict_line("") == "captured at 3.505 s; min_range was broken, down to 3 m"


def test_a_run_that_ends_with_its_outcome_has_no_time_in_view():
    summary, _ = fly(PAST | {"dwell": 1})
    assert (summary.captured, summary.watched) == (True, 0)
    json.dumps(asdict(summary), allow_nan=False)


@pytest.mark.parametrize(("after", "end"), [("pass", 2), ("follow", 62), ("stop", 62)])
def test_following_goes_on_after_a_miss(after, end):
    summary, time = fly(PAST | {"deadline": 2, "after_capture": after})
    assert (summary.captured, summary.time, time) == (False, 2, end)
    assert summary.in_view * summary.watched == pytest.approx(3 * (end > 2))


def test_in_space_the_range_is_slant_and_the_picture_has_a_height():
    above = {"pursuer.z": 12, "target": {"x": 40, "z": 2}, "sensor.half_height": 0.2}
    looking_down = above | {"tilt": {"min": 0.5, "max": 0.5}, "plant.hold": 20}
    summary, _ = fly(looking_down)
    assert summary.time == pytest.approx((40 - 10 / tan(0.3)) / 2)
    assert summary.nearest == pytest.approx(10)
    assert fly(looking_down | {"sensor.range": 20})[0].time == pytest.approx(20 - sqrt(300) / 2)


def test_a_glimpse_in_space_is_never_false():
    values = {"pursuer.z": 10, "tilt": {"joint": "tilt", "angle": 0.52}, "places": {"x": 9, "y": 0}}
    plant = world_of(values).plant
    narrow = load_scenario("paper", {"sensor": {"half_angle": 0.04, "half_height": 0.02}}).sensor
    random, start, glimpses = np.random.default_rng(0), plant.state, 0
    for x, y, accel, rate, tilt_rate in random.uniform(-1, 1, (1500, 5)).tolist():
        plant.state = start._replace(
            target=start.target._replace(x=18 + 2 * x, y=3 * y), pan_rate=0.2 * rate
        )
        drive = Drive(accel=0.2 * accel, tilt_rate=0.1 * tilt_rate)
        first, last = line_of_sight(plant.state), line_of_sight(plant.under(drive, 0.5)[0])
        if in_view(first, narrow) or in_view(last, narrow) or not glimpsed(first, last, narrow, 0):
            continue
        glimpses += 1
        truth = (line_of_sight(plant.under(drive, time)[0]) for time in np.arange(1, 16) / 32)
        assert any(in_view(each, narrow) for each in truth)
    assert glimpses > 5


def test_each_place_has_its_own_deadline_and_min_range_holds_for_all():
    def drive(time):
        return Drive(torque=1e-9, place=(time >= 5) + (time >= 11.5))

    summary, end = fly(ROUND | {"sensor.min_range": 2}, drive)
    assert summary.places_captured == (True, False, True)
    assert summary.place_times == pytest.approx((3.5, 11, 13.5))
    assert (summary.captured, end) == (False, pytest.approx(14.5, abs=0.051))
    assert summary.effort == pytest.approx(0.25 * 1e-10 * 13.5, rel=1e-6, abs=0)
    assert (summary.min_range, summary.too_near) == (pytest.approx(1), True)
    assert "1 of 3 places missed" in summary.verdict


def test_places_that_are_done_with_in_one_tick_are_judged():
    values = ABEAM | {"places": {"x": [0, 1, 10], "y": [3, 3, 3]}}
    summary, _ = fly(values, lambda time: Drive(place=2))
    assert (summary.captured, summary.place_times) == (True, pytest.approx((0, 0, 3.5)))


def test_a_round_has_no_target_feed_and_ends_even_if_guidance_never_moves_on():
    assert "target" not in dict(world_of(ROUND).sense())
    summary, end = fly(ROUND)
    assert summary.places_captured == (True, False, False)
    assert end < 15
    scenario = load_scenario("paper", ROUND)
    with pytest.raises(InputError, match="no subject"):
        simulate(scenario, scripted_target(scenario))


def test_the_view_is_the_cameras_and_min_range_holds_for_the_origin_too():
    summary, _ = fly(PAST | {"turret.x": 1, "turret.y": -1, "plant.hold": 9})
    assert (summary.time, summary.nearest) == pytest.approx(((10.01 - 4 - 1) / 2, 3))
    assert fly(PAST | {"turret.y": 1, "plant.hold": 9})[0].nearest == pytest.approx(2)


@pytest.mark.parametrize(("z", "mast", "nearest"), [(0, 0, 3), (0, 9, 3), (8, 0, 5), (9, -1, 5)])
def test_only_height_above_the_subject_is_clearance(z, mast, nearest):
    heights = {"pursuer.z": z, "turret.z": mast, "target.z": 4, "tilt": {"min": 0, "max": 0}}
    missed = {"deadline": 0.1, "after_capture": "follow", "plant.hold": 6}
    assert fly(PAST | heights | missed)[0].nearest == pytest.approx(nearest)


def test_shake_is_the_rms_angular_acceleration_after_the_outcome():
    def drive(time):
        return Drive(torque=0.2 * sin(2 * pi * time) * (time >= 4))

    summary, _ = fly(PAST | {"plant.hold": 8.5}, drive)
    assert summary.shake == pytest.approx(0.2 * sqrt(0.5 * 8 / 8.5), rel=0.01)
