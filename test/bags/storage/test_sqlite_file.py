import random
import shutil
import sqlite3
from contextlib import closing

import pytest

from test.bags.making import read_walk, walk, write_bag
from test.support import FIXTURES
from turret_guidance.bags.message_types import typestore


def run(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


@pytest.mark.parametrize(
    "change",
    [
        "message_definitions SET encoding = 'unknown', encoded_message_definition = ''",
        "message_definitions SET encoding = ''",
        "message_definitions SET encoded_message_definition = CAST(x'fffe' AS TEXT)",
        "topics SET offered_qos_profiles = '- [: 1'",
    ],
)
def test_no_definition_or_qos_matters(tmp_path, change):
    other = ("/other", 1, ("std_msgs/msg/String", b"?"))
    bag = write_bag(tmp_path / "bag", [other, *walk(5)], "SQLITE3")
    run(bag / "bag.db3", f"UPDATE {change}")
    assert read_walk(bag) == (list(range(5)), [])


@pytest.mark.parametrize("frame", ["map", "long" * 300])
def test_a_cut_anywhere_keeps_what_came_before_it(tmp_path, frame):
    """Small pages make a tree of three levels, and the long frame makes rows overflow."""
    messages = walk(1000, frame=frame)
    path = write_bag(tmp_path / "bag", messages[:1], "SQLITE3") / "bag.db3"
    run(path, "PRAGMA page_size = 512; VACUUM")
    with closing(sqlite3.connect(path)) as database, database:
        for _, time, message in messages[1:]:
            data = bytes(typestore().serialize_cdr(message, message.__msgtype__))
            database.execute("INSERT INTO messages VALUES (NULL, 1, ?, ?)", (time, data))
    whole, draw = path.read_bytes(), random.Random(1)
    for share in (draw.uniform(0.2, 0.4), draw.uniform(0.4, 0.8), 0.99):
        path.write_bytes(whole[: int(share * len(whole))])
        read, (warning,) = read_walk(path)
        assert read == list(range(len(read)))
        assert len(read) / 1000 == pytest.approx(share, abs=0.07)
        assert f"truncated: read {len(read):,} messages" in warning
    path.write_bytes(whole[: len(whole) // 2].ljust(len(whole), b"\0"))  # As after a power cut.
    assert len(read_walk(path)[0]) > 400


def test_a_killed_recorders_journal_is_read(tmp_path):
    path = write_bag(tmp_path / "bag", walk(3), "SQLITE3") / "bag.db3"
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("INSERT INTO messages SELECT NULL, 1, timestamp * 9, data FROM messages")
        shutil.copytree(path.parent, tmp_path / "killed")
    assert read_walk(tmp_path / "killed") == ([0, 1, 2] * 2, [])


def test_a_cut_bag_gives_a_track(cli):
    outcome = cli("sim", "rover", "--target-from", FIXTURES / "bags" / "cut.db3")
    assert outcome.status == 0
    assert "truncated: read 1,702 messages (170.1 s)" in outcome.err
