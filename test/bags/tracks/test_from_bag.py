from math import cos, hypot, sin

import pytest
from scipy.spatial.transform import Rotation

from test.bags.making import point, stamped, tf, transform, walk, write_bag
from test.support import FIXTURES, RECORDINGS, SECOND, needs_recordings
from turret_guidance import InputError
from turret_guidance.bags.track import read_track

MOUNT = transform(0, "base_link", "camera_optical_frame", turn=(-0.5, 0.5, -0.5, 0.5))


def read(tmp_path, messages, **chosen):
    warnings = []
    bag = write_bag(tmp_path / "bag", sorted(messages, key=lambda each: each[1]))
    return read_track(bag, chosen, warnings.append), warnings


def seen_ahead(seconds):
    """10 m along the optical axis, half way between the transforms."""
    stamps = [n * SECOND + SECOND // 2 for n in seconds]
    return [
        ("/target/state", t, point(t, "camera_optical_frame", (0.0, 0.0, 10.0))) for t in stamps
    ]


def driving(parent="odom"):
    """East at 1 m/s, turning left at 0.2 rad/s."""
    turns = {n: Rotation.from_euler("z", 0.2 * n).as_quat() for n in range(1, 7)}
    return [("/tf_static", SECOND, tf(MOUNT))] + [
        ("/tf", n * SECOND, tf(transform(n * SECOND, parent, "base_link", (n, 0, 0), turn)))
        for n, turn in turns.items()
    ]


def ahead(time):
    return pytest.approx((time + 10 * cos(0.2 * time), 10 * sin(0.2 * time)))


def pursuer(frame):
    return [("/pursuer/state", SECOND, stamped("nav_msgs/msg/Odometry", SECOND, frame))]


def test_a_moving_cameras_detections_become_a_track_on_the_ground(tmp_path):
    track, warnings = read(tmp_path, driving() + seen_ahead(range(7)))
    assert [track.at(n)[:2] for n in range(5)] == [ahead(n + 1.5) for n in range(5)]
    assert "dropped 2 positions in 'camera_optical_frame'" in warnings[0]


def test_the_only_tf_serves_whatever_its_namespace(tmp_path):
    elsewhere = [(f"/robot{topic}", *rest) for topic, *rest in driving()]
    assert read(tmp_path, elsewhere + seen_ahead([1, 2]))[0].at(0)[:2] == ahead(1.5)


def test_a_change_of_frame_is_followed(tmp_path):
    late = [("/target/state", 9 * SECOND, point(9 * SECOND, "odom", (3.0, 4.0, 0.0)))]
    track, warnings = read(tmp_path, driving() + seen_ahead([1, 2]) + late)
    assert (track.at(0)[:2], track.at(99)[:2], warnings) == (ahead(1.5), (3, 4), [])


@pytest.mark.parametrize(("more", "x"), [([], 0), (pursuer("map"), 100)])
def test_the_pursuers_frame_or_else_the_tracks_own(tmp_path, more, x):
    shift = [("/tf_static", SECOND, tf(transform(0, "map", "odom", (100, 0, 0))))]
    track, warnings = read(tmp_path, shift + walk(3, frame="odom") + more)
    assert (track.at(0).x, warnings) == (x, [])


@pytest.mark.parametrize(
    ("messages", "words"),
    [
        (walk(3, frame="base_link"), "frame 'base_link', with no transform"),
        (walk(3, frame="robot1/velodyne"), "frame 'robot1/velodyne', with no transform"),
        (walk(3, frame="odom_ned"), "frame 'odom_ned', with no transform"),
        (walk(3, frame="mystery") + pursuer("map"), "frame 'mystery', with no transform"),
        (driving()[:1] + seen_ahead([1, 2]), "'camera_optical_frame'.*only to 'base_link'"),
        (driving() + seen_ahead([20, 21]), "'camera_optical_frame' at times that tf does not"),
        (walk(3) + walk(6, frame="odom")[3:], "changes frame between 'map' and 'odom'"),
        (driving() + seen_ahead([1, 2]) + walk(2, frame=""), "changes between no frame and"),
    ],
)
def test_a_frame_that_cannot_be_placed_is_refused_by_name(tmp_path, messages, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, messages)


@pytest.mark.parametrize(
    "messages", [walk(3, frame="vicon"), driving("vicon") + seen_ahead([1, 2])]
)
def test_a_frame_of_unknown_kind_is_named(tmp_path, messages):
    assert read(tmp_path, messages)[1] == [
        "/target/state: taking frame 'vicon' to be fixed and level"
    ]


def test_an_optical_frame_is_not_chased(cli):
    outcome = cli("sim", "rover", "--target-from", FIXTURES / "bags" / "optical_frame")
    assert outcome.refused("camera_optical_frame")


def test_fixes_without_those_that_are_none(tmp_path):
    messages = pursuer("odom")
    for n, (status, latitude) in enumerate([(-1, 7.0), (0, 0.0), (0, 45.0), (-2, 45.001)], 1):
        fix = stamped("sensor_msgs/msg/NavSatFix", n * SECOND, "gps_link")
        fix.status.status, fix.latitude = status, latitude
        messages.append(("/gps/fix", n * SECOND, fix))
    track, warnings = read(tmp_path, messages)
    assert track.at(1)[:2] == pytest.approx((0, 111.132), abs=1e-3)
    assert "dropped 2" in warnings[-1]


@needs_recordings
def test_a_real_receiver_agrees_with_the_wheels():
    bag, distances = RECORDINGS / "robot_localization" / "test1.bag", []
    for chosen in ({}, {"target": "/fix"}):
        track = read_track(bag, chosen, print)
        distances.append(hypot(track.at(40).x - track.at(0).x, track.at(40).y - track.at(0).y))
    assert distances[1] == pytest.approx(distances[0], rel=0.15)
