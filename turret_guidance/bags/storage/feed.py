"""What an open storage file offers, whatever its kind."""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from rosbags import rosbag1, rosbag2
from rosbags.interfaces import MessageDefinitionFormat

MAX_MESSAGE = 2**17
"""Larger messages, such as images, are left out of a mended copy, unless they are maps."""

Warn = Callable[[str], None]
Raw = tuple[int, int, bytes]
"""A feed's id, a log time, and a serialised message."""


class Feed(NamedTuple):
    """A topic as one file declares it. A topic may have several, one for each publisher."""

    id: int
    topic: str
    type: str
    messages: int
    definition: str = ""
    """The text of the .msg files, if that was recorded."""
    ros1: bool = False
    """Whether it is serialised as in ROS 1, and not as CDR."""


class Storage(NamedTuple):
    """An open file."""

    feeds: list[Feed]
    read: Callable[[Collection[Feed]], Iterator[Raw]]
    """The messages of some of the feeds, in the order of the log."""
    close: Callable[[], None]


def full_type(name: str) -> str:
    """nav_msgs/Odometry as nav_msgs/msg/Odometry."""
    return name.replace("/", "/msg/") if name.count("/") == 1 else name


def open_with_rosbags(reader: rosbag1.Reader | rosbag2.Reader) -> Storage:
    """The quick way, for a file that the rosbags library takes whole."""
    reader.open()
    connections = {each.id: each for each in reader.connections}
    feeds = [
        Feed(
            id=each.id,
            topic=each.topic,
            type=full_type(each.msgtype),
            messages=each.msgcount,
            definition=each.msgdef.data * (each.msgdef.format == MessageDefinitionFormat.MSG),
            ros1=isinstance(reader, rosbag1.Reader),
        )
        for each in connections.values()
    ]

    def read(wanted: Collection[Feed]) -> Iterator[Raw]:
        for connection, logged, data in reader.messages([connections[feed.id] for feed in wanted]):
            yield connection.id, logged, data

    return Storage(feeds, read, reader.close)


def cut_notice(name: str, count: int, nanoseconds: int) -> str:
    """The warning for a file that was read only in part."""
    return (
        f"{name} is truncated: read {count:,} messages ({nanoseconds * 1e-9:.1f} s), up to the cut"
    )
