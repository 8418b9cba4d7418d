"""ROS 1 bags."""

import bz2
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

import lz4.frame
from rosbags import rosbag1

from turret_guidance.bags.storage.feed import (
    Feed,
    Raw,
    Storage,
    Warn,
    cut_notice,
    full_type,
    open_with_rosbags,
)
from turret_guidance.sensing.samples import NANOSECONDS

_MESSAGE, _CHUNK, _CHUNK_INFO, _CONNECTION = b"\x02", b"\x05", b"\x06", b"\x07"
_DAMAGE = (OSError, EOFError, RuntimeError, KeyError)

Fields = dict[bytes, bytes]


def open_ros1(path: Path, name: str, warn: Warn) -> Storage:
    """Without a sound index, which a recorder writes last, the file is read from end to end."""
    with suppress(Exception):
        return open_with_rosbags(rosbag1.Reader(path))
    feeds, counts, first, last, is_whole = {}, Counter[int](), 0, 0, False
    for fields, data in _bag_records(path):
        is_whole |= fields[b"op"] == _CHUNK_INFO
        if fields[b"op"] == _CONNECTION:
            feeds[_connection(fields)] = _feed(fields, _fields(data))
        elif fields[b"op"] == _MESSAGE:
            counts[_connection(fields)] += 1
            first, last = first or _log_time(fields), _log_time(fields)
    if not is_whole:
        warn(cut_notice(name, counts.total(), last - first))

    def read(wanted: Collection[Feed]) -> Iterator[Raw]:
        ids = {feed.id for feed in wanted}
        for fields, data in _bag_records(path):
            if fields[b"op"] == _MESSAGE and (number := _connection(fields)) in ids:
                yield number, _log_time(fields), data

    counted = [feed._replace(messages=counts[feed.id]) for feed in feeds.values()]
    return Storage(counted, read, close=lambda: None)


def _bag_records(path: Path) -> Iterator[tuple[Fields, bytes]]:
    with path.open("rb") as file, suppress(*_DAMAGE):
        file.readline()
        yield from _records(file, path.stat().st_size)


def _records(file: BinaryIO, size: int) -> Iterator[tuple[Fields, bytes]]:
    """Every whole record, those of a chunk that the cut runs through included."""
    while header := file.read(min(_integer(file.read(4)), size)):
        fields, length = _fields(header), _integer(file.read(4))
        if fields[b"op"] == _CHUNK:
            # The chunk that was being written has no length yet.
            inside = _chunk_contents(fields[b"compression"], file.read(min(length or size, size)))
            yield from _records(BytesIO(inside), len(inside))
        elif len(data := file.read(min(length, size))) == length and length:
            yield fields, data


def _chunk_contents(compression: bytes, data: bytes) -> bytes:
    if compression == b"bz2":
        return bz2.BZ2Decompressor().decompress(data)
    if compression == b"lz4":
        return bytes(lz4.frame.LZ4FrameDecompressor().decompress(data))
    return data


def _fields(header: bytes) -> Fields:
    fields, stream = {}, BytesIO(header)
    while field := stream.read(_integer(stream.read(4))):
        key, _, value = field.partition(b"=")
        fields[key] = value
    return fields


def _feed(fields: Fields, about: Fields) -> Feed:
    topic, kind, definition = (
        (about | fields).get(key, b"").decode("utf-8", "replace")
        for key in (b"topic", b"type", b"message_definition")
    )
    return Feed(
        id=_connection(fields),
        topic=topic,
        type=full_type(kind),
        messages=0,
        definition=definition,
        ros1=True,
    )


def _connection(fields: Fields) -> int:
    return _integer(fields[b"conn"])


def _log_time(fields: Fields) -> int:
    return _integer(fields[b"time"][:4]) * NANOSECONDS + _integer(fields[b"time"][4:])


def _integer(data: bytes) -> int:
    return int.from_bytes(data, "little")
