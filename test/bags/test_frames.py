"""A recording's target, rewritten as a camera on the vehicle saw it, must replay as before."""

from contextlib import closing

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from test.bags.making import only_states, point, tf, transform, write_bag, write_ros1
from test.bags.test_reader import AS_RECORDED
from test.support import RECORDINGS, SECOND, needs_recordings
from turret_guidance.bags.frames import TfReader
from turret_guidance.bags.reader import Bag
from turret_guidance.bags.track import read_track
from turret_guidance.bags.transforms import TransformTree

OPTICAL, MOUNTED_AT = Rotation.from_quat([-0.5, 0.5, -0.5, 0.5]), np.array([0.3, 0.0, 1.0])


def pose_of(odometry):
    p, q = odometry.pose.pose.position, odometry.pose.pose.orientation
    return np.array([p.x, p.y, p.z]), Rotation.from_quat([q.x, q.y, q.z, q.w])


def through_a_camera(messages, space=""):
    """Each transform is logged after the target that needs it, and the static one much later."""
    rewritten = []
    for topic, time, message in messages:
        rewritten.append([space + topic, time, message])
        if topic == "/pursuer/state":
            (base, heading), world = pose_of(message), message.header.frame_id
        elif topic == "/target/state":
            (place, facing), back = pose_of(message), (heading * OPTICAL).inv()
            p, q = message.pose.pose.position, message.pose.pose.orientation
            p.x, p.y, p.z = back.apply(place - base - heading.apply(MOUNTED_AT))
            q.x, q.y, q.z, q.w = (back * facing).as_quat()
            message.header.frame_id = "optical"
            moved = transform(time, world, "base_link", base, heading.as_quat())
            rewritten.append([f"{space}/tf", time, tf(moved)])
    mount = transform(0, "base_link", "optical", MOUNTED_AT, OPTICAL.as_quat())
    rewritten.insert(200, [f"{space}/tf_static", rewritten[200][1], tf(mount)])
    return rewritten


def assert_as_flown(result):
    assert (result["captured"], round(result["time"], 2), result["warnings"]) == (True, 7.88, [])


def test_the_commands_are_those_recorded(cli, tmp_path, messages):
    result = cli("replay", write_bag(tmp_path / "bag", through_a_camera(messages)), "--json").json
    assert_as_flown(result)
    assert result["max_accel_difference"] < 1e-3


def test_ros_1_with_its_first_tf_type(cli, tmp_path, messages):
    def retype(kind, text):
        return kind.replace("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage"), text

    bag = write_ros1(tmp_path / "a.bag", through_a_camera(only_states(messages)), retype=retype)
    assert_as_flown(cli("replay", bag, *AS_RECORDED).json)


def test_each_vehicle_has_its_own_tf(cli, tmp_path, messages):
    ours = through_a_camera(only_states(messages), "/a")
    world = ours[0][2].header.frame_id
    others = [
        [name, time, tf(transform(time, world, "base_link"))]
        for topic, time, _ in ours
        for name in ("/b/tf", "/tf")
        if topic == "/a/tf"
    ]
    bag = write_bag(tmp_path / "bag", sorted(others + ours, key=lambda each: each[1]))
    assert_as_flown(cli("replay", bag, *AS_RECORDED).json)
    wrong = ["--topic=tf=/b/tf", "--topic=tf_static=/a/tf_static"]
    assert not cli("replay", bag, *AS_RECORDED, *wrong).json["captured"]


def test_with_a_link_missing_it_waits_as_the_node_would(cli, tmp_path, messages):
    kept = [each for each in through_a_camera(only_states(messages)) if each[0] != "/tf"]
    outcome = cli("replay", write_bag(tmp_path / "bag", kept), "--scenario=paper", "--set=rate=20")
    assert outcome.out.startswith("not captured")
    assert "'optical', with no transform" in outcome.out


def test_a_target_waits_for_tf_but_not_for_ever(tmp_path):
    times = [n * SECOND for n in range(1, 50)]
    messages = [("/target/state", t, point(t, "base", (0.0, 0.0, 0.0))) for t in times]
    messages.insert(0, ("/tf", times[0], tf(transform(times[0], "map", "base"))))
    messages.insert(4, ("/tf", times[2] + 1, tf(transform(times[2], "map", "base", (2, 0, 0)))))
    warnings = []
    track = read_track(write_bag(tmp_path / "bag", messages), {}, warnings.append)
    assert [track.at(time).x for time in range(4)] == pytest.approx([0, 1, 2, 2])
    assert "dropped 46 positions in 'base'" in warnings[0]


@needs_recordings
def test_a_real_robots_tf_agrees_with_its_odometry():
    with closing(Bag(RECORDINGS / "evo" / "nav2_turtlebot.mcap")) as bag:
        reader, waiting, offsets = TfReader(bag, {}, "/odom", tree := TransformTree()), [], []
        for _, _, sample in reader.messages({"/odom": "odom"}):
            waiting.append(sample)
            if len(waiting) > 10:
                past = waiting.pop(0)
                if pose := tree.lookup("base_link", past.frame, past.stamp):
                    offsets.append(np.hypot(*pose.apply(past.position)[:2]))
        assert len(offsets) > 0.99 * bag.topics["/odom"].messages
    assert max(offsets) < 0.01
