"""MCAP files."""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from mcap.reader import make_reader
from mcap.records import Channel, Schema
from rosbags import rosbag2

from turret_guidance.bags.storage.feed import (
    Feed,
    Raw,
    Storage,
    Warn,
    cut_notice,
    full_type,
    open_with_rosbags,
)
from turret_guidance.bags.storage.mcap_salvage import MAGIC, salvage


def open_mcap(path: Path, name: str, warn: Warn) -> Storage:
    """`path` is in a scratch folder, where a mended copy may go beside it."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - len(MAGIC), len(MAGIC)))
        is_whole = file.read() == MAGIC
    if not is_whole:
        cut, path = path, path.with_stem(f"{path.stem}-mended")
        warn(cut_notice(name, *salvage(cut, path)))
    # rosbags is the quicker, but refuses the file for any one topic whose schema or QoS is strange.
    with suppress(Exception):
        return open_with_rosbags(rosbag2.Reader(path))
    return _open_with_mcap(path)


def _open_with_mcap(path: Path) -> Storage:
    with path.open("rb") as file:
        summary = make_reader(file).get_summary()
    indexed = bool(summary and summary.chunk_indexes and summary.channels)

    def read(wanted: Collection[Feed]) -> Iterator[Raw]:
        ids, names = {feed.id for feed in wanted}, {feed.topic for feed in wanted}
        with path.open("rb") as file:
            # To sort a file that has no index, the library would hold it all in memory.
            for _, channel, message in make_reader(file).iter_messages(
                names, log_time_order=indexed
            ):
                if channel.id in ids:
                    yield channel.id, message.log_time, message.data

    if summary and indexed and summary.statistics and summary.statistics.channel_message_counts:
        counts = summary.statistics.channel_message_counts
        feeds = [
            _feed(summary.schemas.get(each.schema_id), each, counts.get(each.id, 0))
            for each in summary.channels.values()
        ]
    else:
        feeds = _count_feeds(path, indexed)
    return Storage(feeds, read, close=lambda: None)


def _count_feeds(path: Path, indexed: bool) -> list[Feed]:
    declared, counts = {}, Counter[int]()
    with path.open("rb") as file:
        for schema, channel, _ in make_reader(file).iter_messages(log_time_order=indexed):
            declared[channel.id] = schema, channel
            counts[channel.id] += 1
    return [_feed(*declared[number], count) for number, count in counts.items()]


def _feed(schema: Schema | None, channel: Channel, count: int) -> Feed:
    text = schema.data if schema and schema.encoding in ("ros1msg", "ros2msg") else b""
    return Feed(
        id=channel.id,
        topic=channel.topic,
        type=full_type(schema.name) if schema else "no type",
        messages=count,
        definition=text.decode("utf-8", "replace"),
        ros1=channel.message_encoding == "ros1",
    )
