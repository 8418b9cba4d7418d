"""A recording's target, rewritten as a camera on the vehicle saw it, must replay as before."""

from contextlib import closing

import numpy as np
from scipy.spatial.transform import Rotation

from test.bags.making import only_states, point, tf, transform, write_bag, write_ros1
from test.bags.test_reader import AS_RECORDED
from test.support import RECORDINGS, SECOND, needs_recordings
from turret_guidance.bags.frames import MAX_WAITING, Transforms
from turret_guidance.bags.reader import Bag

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
    with closing(Bag(write_bag(tmp_path / "bag", messages))) as bag:
        transforms = Transforms(bag, {}, "/target/state")
        events = bag.messages({"/target/state": "target"} | transforms.labels)
        out = [(time, m.frame, m.position[0]) for _, time, m in transforms.applied(events, "map")]
    assert out[:4] == [
        (times[0], "map", 0),
        (times[2] + 1, "map", 1),
        (times[2] + 1, "map", 2),
        (times[2 + MAX_WAITING], "base", 0),
    ]


@needs_recordings
def test_a_real_robots_tf_agrees_with_its_odometry():
    with closing(Bag(RECORDINGS / "evo" / "nav2_turtlebot.mcap")) as bag:
        transforms = Transforms(bag, {}, "/odom")
        events = bag.messages({"/odom": "target"} | transforms.labels)
        seen = [sample for _, _, sample in transforms.applied(events, "base_link")]
    offsets = [np.hypot(*sample.position[:2]) for sample in seen if sample.frame == "base_link"]
    assert len(offsets) > 0.99 * len(seen)
    assert max(offsets) < 0.01
