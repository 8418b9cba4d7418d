import yaml
from rosbags.rosbag2 import Reader

from test.bags.making import read_walk, walk
from test.support import SECOND
from turret_guidance.bags import writer
from turret_guidance.bags.message_types import typestore

POINT = "geometry_msgs/msg/PointStamped"


def described(folder):
    return yaml.safe_load((folder / "metadata.yaml").read_text())["rosbag2_bagfile_information"]


def test_the_metadata_keeps_up_with_the_log_and_is_not_rewritten_at_every_flush(
    tmp_path, monkeypatch
):
    now, counts = 0.0, set()
    monkeypatch.setattr(writer, "monotonic", lambda: now)
    with writer.BagWriter(tmp_path) as bag:
        bag.add_topic("/target/state", POINT)
        bag.flush()
        for topic, time, message in walk(23):
            bag.write(topic, time, bytes(typestore().serialize_cdr(message, POINT)))
            bag.flush()
            about = described(tmp_path)
            counts.add(about["message_count"])
            assert about["starting_time"]["nanoseconds_since_epoch"] == SECOND
            assert 0 <= time - SECOND - about["duration"]["nanoseconds"] < SECOND
        assert len(counts) == 5
        now += 1.0  # The log has paused.
        bag.flush()
        on_disk = len(read_walk(tmp_path)[0])
        assert described(tmp_path)["topics_with_message_count"][0]["message_count"] == on_disk == 23
    with Reader(tmp_path) as reader:
        assert reader.message_count == 23
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bag_0.mcap", "metadata.yaml"]
