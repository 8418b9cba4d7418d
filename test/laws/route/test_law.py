"""Following, and rounds of places, in a hall with a wall across it."""

import numpy as np
import pytest

from test.building import DOORWAY, RADIUS, RATE, SCAN_ONLY, Drive, distance_to, grid_of, walk
from turret_guidance import Phase

THROUGH_THE_DOOR = walk(4.5 + 4j, 6 + 6.1j, 8 + 6.1j, 8.2 + 2j, 11 + 1.5j)
FIXED_CAMERA = {"turret.min_pan": 0, "turret.max_pan": 0}
CAR = {"pursuer.min_turn_radius": 0.6}
CAMERA = {"tracker.uses_sensor": True}
CUPBOARD = [(10, 0, 10.2, 3), (10, 2.8, 14, 3)]


def places(*points):
    return {
        "places.x": [each.real for each in points],
        "places.y": [each.imag for each in points],
        "after_capture": "stop",
        "dwell": 0.5,
    }


def finish(drive):
    return drive.run(40, until=lambda: drive.guidance.finished)


@pytest.mark.parametrize("values", [{}, SCAN_ONLY, FIXED_CAMERA | CAMERA, CAR])
def test_it_keeps_a_walker_in_sight_through_a_door_and_round_a_corner(values):
    drive = Drive(DOORWAY, 2.5 + 3j, 0.4, THROUGH_THE_DOOR, values).run(16)
    assert np.mean(drive.seen) > 0.9
    assert drive.seen[-1]


def test_it_stands_still_while_the_subject_does():
    drive = Drive([], 2 + 4j, 0, walk(4 + 4j, 9 + 4j)).run(12)
    assert not any(each.speed or each.yaw_rate for each in drive.outputs[-2 * RATE :])
    assert 1.2 < abs(drive.place - (9 + 4j)) < 3.5


def test_a_subject_behind_a_wall_is_not_in_view_until_it_has_driven_round():
    drive = Drive(DOORWAY, 5.5 + 2j, 0, walk(8.5 + 2j))
    drive.run(15, until=lambda: drive.outputs[-1].phase is Phase.HOLDING)
    first = len(drive.track)
    assert drive.run(0.1).seen[-1]
    assert not any(each.view.in_view for each in drive.outputs[: first - 1])
    assert not any(drive.seen[: first - 3])


def test_a_camera_finds_a_runner_again_behind_the_door():
    runner = walk(6 + 6.1j, 8 + 6.1j, 8.2 + 1j, pace=2.5)
    drive = Drive(DOORWAY, 2 + 5j, 0.3, runner, CAMERA).run(14)
    assert not all(drive.seen)
    assert all(drive.seen[-RATE:])


@pytest.mark.parametrize("values", [{}, SCAN_ONLY, FIXED_CAMERA])
def test_each_face_of_a_wall_is_looked_at_from_its_own_side(values):
    faces = 7.1 + 2j, 6.7 + 4j
    drive = Drive([(6.7, 0, 7.1, 5.5)], 5 + 2j, 0, values=places(*faces) | values)
    for done, point in enumerate(faces, 1):
        drive.run(25, until=lambda done=done: len(drive.guidance.outcomes) >= done)
        assert drive.sees(point)
    assert drive.guidance.outcomes == [True, True]


def test_a_place_with_no_route_is_given_up_at_once_and_the_round_goes_on():
    drive = Drive(CUPBOARD, 2 + 4j, values=places(12 + 1j, 8 + 7j))
    drive.run(3, until=lambda: drive.guidance.outcomes)
    assert drive.guidance.reasons == ["no route leads to where it can be seen"]
    assert finish(drive).guidance.outcomes == [False, True]


def test_a_car_with_its_nose_to_a_wall_backs_out_or_says_why_not():
    values = places(14 + 2j) | CAR
    assert "no room to turn" in Drive(DOORWAY, 6.4 + 2j, values=values).run(8).outputs[-1].reason
    reversing = Drive(DOORWAY, 6.4 + 2j, values=values | {"pursuer.slowest": -0.6})
    assert finish(reversing).guidance.outcomes == [True]


def test_a_keep_out_zone_bars_the_way_but_not_the_view():
    zone = [(5, 0, 7, 6), (11, 0, 14, 8)]
    drive = Drive([], 2 + 2j, values=places(14 + 2j) | {"obstacles.keep_out": True})
    drive.guidance.receive("keep_out", grid_of(zone), drive.now)
    assert finish(drive).guidance.outcomes == [True]
    assert distance_to(zone, drive.track).min() >= RADIUS


def test_a_new_map_changes_the_route():
    drive = Drive([], 2 + 2j, values=places(14 + 2j)).run(1.5)
    drive.boxes += DOORWAY
    drive.guidance.receive("map", grid_of(drive.boxes, yaw=0.5, free=99), drive.now)
    assert finish(drive).guidance.outcomes == [True]
    assert max(np.imag(drive.track)) > 5.5


def test_it_steers_round_what_the_map_lacks_and_forgets_it_once_gone():
    drive = Drive(DOORWAY, 4 + 6j, 0, walk(12 + 2j), {"obstacles.scan": True})
    drive.boxes += [(5, 5.6, 5.4, 6.4), (6.8, 5.5, 7.2, 6.7)]
    assert drive.run(6).place.real < 6.8
    drive.boxes.pop()
    assert drive.run(14).seen[-1]


def test_it_gives_way_to_someone_who_crosses():
    drive = Drive([], 1 + 4j, 0, walk(4 + 4j, 13 + 4j, pace=1.3), {"obstacles.scan": True})
    drive.bystanders = [crossing := walk(6 + 0.5j, 6 + 7.5j, after=1.7)]
    gaps = [abs(at - crossing(tick / RATE)) for tick, at in enumerate(drive.run(10).track)]
    assert min(gaps) > 0.5
    assert drive.seen[-1]


def test_it_has_room_to_stop_for_someone_who_comes_out_from_behind_the_subject():
    corridor = [(0, 0, 14, 3.3), (0, 4.7, 14, 8)]
    drive = Drive(corridor, 1 + 4j, 0, walk(3 + 4j, 13 + 4j, pace=1.1), {"obstacles.scan": True})
    drive.bystanders = [oncoming := walk(13.5 + 4j, 1 + 4j, after=0)]
    gaps = [(oncoming(tick / RATE) - at).real for tick, at in enumerate(drive.run(9).track)]
    assert drive.speeds[np.argmax(np.less(gaps, 0.45))] < 0.25
    assert min(gaps) < 0.45


def test_a_run_repeats_exactly():
    values = {"obstacles.scan": True}
    first, second = (Drive(DOORWAY, 3 + 3j, 0, THROUGH_THE_DOOR, values).run(3) for _ in "12")
    assert first.track == second.track
    assert first.speed > 0
