import re
import sqlite3
from contextlib import closing

import pytest
from mcap.reader import make_reader
from mcap.writer import CompressionType, Writer
from rosbags import rosbag1
from rosbags.typesys import Stores, get_typestore

from test.bags.making import only_states, write_bag
from test.support import RECORDINGS, needs_recordings
from turret_guidance.bags.message_types import typestore

AS_RECORDED = ["--scenario=paper", "--set=rate=20", "--json"]


def assert_exact(outcome):
    assert outcome.status == 0, outcome.err
    assert (outcome.json["captured"], round(outcome.json["time"], 2)) == (True, 7.88)
    assert outcome.json["max_accel_difference"] <= 1e-9
    assert outcome.json["max_torque_difference"] <= 1e-9


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("storage", "compression"),
    [
        ("MCAP", None),
        ("MCAP", "STORAGE"),
        ("MCAP", "FILE"),
        ("SQLITE3", None),
        ("SQLITE3", "FILE"),
        ("SQLITE3", "MESSAGE"),
    ],
)
def test_every_storage_as_a_folder_a_bare_file_and_without_metadata(
    cli, tmp_path, messages, storage, compression
):
    bag = write_bag(tmp_path / "bag", messages, storage, compression).rename(tmp_path / "day #2?")
    before = snapshot(tmp_path)
    assert_exact(cli("replay", bag, "--json"))
    assert snapshot(tmp_path) == before
    (bag / "metadata.yaml").unlink()
    assert_exact(cli("replay", bag, "--json"))
    assert_exact(cli("replay", next(bag.iterdir()), "--json"))


def test_split_bags_are_read_in_number_order(cli, tmp_path, messages):
    (folder := tmp_path / "split").mkdir()
    size = len(messages) // 12 + 1
    for n in range(12):
        part = write_bag(tmp_path / f"p{n}", messages[n * size : (n + 1) * size])
        next(part.glob("*.mcap")).rename(folder / f"run_{n}.mcap")
    assert_exact(cli("replay", folder, "--json"))


def test_no_definitions_no_slashes_another_clock_and_images_alongside(cli, tmp_path, messages):
    moved = [
        [f"boat{topic}", time + 1_700_000_000 * 10**9, message] for topic, time, message in messages
    ]
    moved.insert(9, ["/camera", moved[9][1], ("sensor_msgs/msg/Image", b"undecodable" * 200_000)])
    bag = write_bag(tmp_path / "bag", moved, "SQLITE3")
    with closing(sqlite3.connect(bag / "bag.db3")) as database, database:
        database.execute("DELETE FROM message_definitions")
    assert_exact(outcome := cli("replay", bag, "--json"))
    assert outcome.json["warnings"] == []


def test_ros_1(cli, tmp_path, messages):
    store, connections = get_typestore(Stores.ROS1_NOETIC), {}
    with rosbag1.Writer(tmp_path / "old.bag") as writer:
        for topic, time, message in only_states(messages):
            kind = message.__msgtype__
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=store)
            writer.write(
                connections[topic],
                time,
                typestore().cdr_to_ros1(typestore().serialize_cdr(message, kind), kind),
            )
    result = cli("replay", tmp_path / "old.bag", *AS_RECORDED).json
    assert (result["captured"], round(result["time"], 2), result["max_accel_difference"]) == (
        True,
        7.88,
        None,
    )


@pytest.mark.parametrize(
    "options",
    [
        {"use_chunking": False},
        {"compression": CompressionType.NONE},
        {"chunk_size": 20_000},
        {"compression": CompressionType.LZ4},
    ],
)
def test_a_truncated_mcap_is_read_up_to_the_cut(cli, tmp_path, recorded, options):
    with (
        (recorded / "bag" / "bag_0.mcap").open("rb") as source,
        (path := tmp_path / "cut.mcap").open("wb") as file,
    ):
        writer, channels = Writer(file, **options), {}
        writer.start("ros2")
        for schema, channel, message in make_reader(source).iter_messages():
            if channel.id not in channels:
                kind = writer.register_schema(schema.name, schema.encoding, schema.data)
                channels[channel.id] = writer.register_channel(channel.topic, "cdr", kind)
            writer.add_message(channels[channel.id], message.log_time, message.data, 0)
        writer.finish()
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    outcome = cli("replay", path, "--json")
    assert re.search(r"truncated: read [\d,]+ messages \([2-7]\.\d s\)", outcome.err)
    assert (outcome.status, outcome.json["max_accel_difference"]) == (0, 0)


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"hello",
        b"\x89MCAP0\r\n",
        b"SQLite format 3\0junk",
        b"#ROSBAG V2.0\njunk",
        b"\x28\xb5\x2f\xfd!",
    ],
)
def test_a_file_that_is_no_bag(cli, tmp_path, data):
    (path := tmp_path / "x.mcap").write_bytes(data)
    assert cli("replay", path).refused("x.mcap", "bag")


def test_the_input_and_earlier_recordings_are_safe(cli, tmp_path, recorded):
    before = snapshot(recorded)
    assert cli("replay", recorded / "bag", "--csv", recorded / "bag" / "bag_0.mcap").refused(
        "input"
    )
    assert cli("sim", "--out", recorded).refused("never overwritten")
    assert cli("replay", tmp_path).refused("not a bag")
    assert snapshot(recorded) == before


@needs_recordings
@pytest.mark.parametrize(
    ("bag", "words"),
    [
        ("rosbag2/empty_bag", ["empty"]),
        ("rosbag2/split_mcap", ["--topic pursuer=", "Odometry"]),
        ("rosbag2/no_metadata", ["--topic pursuer=", "Odometry"]),
        ("nav2/cm_moving_obstacle", ["--topic pursuer=", "/clock"]),
        ("evo/nav2_turtlebot.mcap", ["--topic pursuer=/odom"]),
    ],
)
def test_other_peoples_bags_open_and_say_what_they_lack(cli, bag, words):
    assert cli("replay", RECORDINGS / bag, "--scenario=rover").refused(*words)


@needs_recordings
def test_a_pose_track_without_definitions(cli):
    outcome = cli(
        "sim", "rover", "--target-from", RECORDINGS / "plotjuggler/rosbag2_test", "--json"
    )
    assert "/pose" in outcome.err
    assert outcome.json["captured"]
