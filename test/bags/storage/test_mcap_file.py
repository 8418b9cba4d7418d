import pytest
from mcap.writer import Writer

from test.bags.making import read_walk, walk
from test.support import FIXTURES
from turret_guidance.bags.message_types import typestore

POINT = "geometry_msgs/msg/PointStamped"
STRANGERS = {
    "unknown": (("a/action/B_FeedbackMessage", "unknown", b""), "cdr", {}),
    "empty": (("a/msg/B", "", b""), "cdr", {}),
    "protobuf": (("foxglove.Log", "protobuf", b"\xff\xfe\x80"), "protobuf", {}),
    "schemaless": (None, "json", {}),
    "bad qos": (("a/msg/B", "ros2msg", b"}{"), "cdr", {"offered_qos_profiles": "- [: 1"}),
}


def write(path, stranger, encoding="ros2msg", **options):
    schema, *about = STRANGERS[stranger]
    with path.open("wb") as file:
        writer = Writer(file, chunk_size=500, **options)
        writer.start("ros2")
        kind = writer.register_schema(*schema) if schema else 0
        other = writer.register_channel("/other", about[0], kind, about[1])
        kind = writer.register_schema(POINT, encoding, b"")
        ours = writer.register_channel("/target/state", "cdr", kind)
        for _, time, message in walk(40):
            writer.add_message(other, time, b"?", time)
            writer.add_message(ours, time, bytes(typestore().serialize_cdr(message, POINT)), time)
        writer.finish()
    return path


@pytest.mark.parametrize("stranger", STRANGERS)
@pytest.mark.parametrize("options", [{}, {"use_chunking": False}, {"use_statistics": False}])
def test_no_other_topic_matters(tmp_path, stranger, options):
    path = write(tmp_path / "a.mcap", stranger, **options)
    assert read_walk(path) == (list(range(40)), [])
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    read, (warning,) = read_walk(path)
    assert len(read) > 10
    assert read == list(range(len(read)))
    assert "truncated" in warning


def test_a_standard_type_needs_no_schema(tmp_path):
    assert read_walk(write(tmp_path / "a.mcap", "empty", "unknown")) == (list(range(40)), [])


def test_a_bag_with_an_actions_feedback_replays(cli):
    result = cli("replay", FIXTURES / "bags" / "unknown_schema.mcap", "--json").json
    assert (result["captured"], result["warnings"]) == (True, [])
