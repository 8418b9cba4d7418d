"""Reads any bag: a folder or a file; MCAP, sqlite3 or ROS 1; split, compressed or cut short."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import zstandard
from rosbags import rosbag1, rosbag2
from rosbags.interfaces import Connection, MessageDefinitionFormat
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from turret_guidance.bags.message_types import typestore
from turret_guidance.bags.odometry_cdr import LITTLE_ENDIAN, read_odometry
from turret_guidance.bags.parts import ZSTD, find_parts, stage
from turret_guidance.errors import InputError
from turret_guidance.files.share import PACKAGE
from turret_guidance.interface.decode import sample_reader
from turret_guidance.interface.topics import ODOMETRY, TARGET_TYPES, absolute
from turret_guidance.progress import progress_bar

Reader = rosbag1.Reader | rosbag2.Reader
PROGRESS_STEP = 4096


class Topic(NamedTuple):
    """A topic that has messages."""

    type: str
    messages: int


class Bag:
    """Topic names all start with a slash, whether or not they were recorded so."""

    def __init__(self, path: Path) -> None:
        """Raises `InputError` if the path is no bag, or an empty one."""
        self.path = path
        self.warnings: list[str] = []
        self.topics: dict[str, Topic] = {}
        with ExitStack() as stack:
            scratch = Path(stack.enter_context(TemporaryDirectory()))
            self._readers = self._open_parts(scratch, stack)
            for connection in (each for reader in self._readers for each in reader.connections):
                if connection.msgcount:
                    name = absolute(connection.topic)
                    kind, before = self.topics.get(name, (connection.msgtype, 0))
                    self.topics[name] = Topic(kind, before + connection.msgcount)
            if not self.topics:
                raise InputError("; ".join([f"{path}: the bag is empty", *self.warnings]))
            self.close = stack.pop_all().close

    def messages(self, labels: Mapping[str, str]) -> Iterator[tuple[str, int, Any]]:
        """The label, log time and message of the topics in `labels`. No other is decoded.

        An Odometry, PoseStamped or PointStamped comes as its `BodySample`.
        """
        total, read, broken = sum(self.topics[name].messages for name in labels), 0, Counter[str]()
        with progress_bar(total=total, unit="msg", unit_scale=True, delay=2.0) as progress:
            for reader in self._readers:
                wanted = [each for each in reader.connections if self._is_among(each, labels)]
                plan = {
                    each.id: (labels[absolute(each.topic)], _decoder(reader, each))
                    for each in wanted
                }
                for connection, log_time, data in self._raw(reader, wanted):
                    label, decode = plan[connection.id]
                    read += 1
                    if not read % PROGRESS_STEP:
                        progress.update(PROGRESS_STEP)
                    try:
                        if data[:4] == ZSTD:
                            data = zstandard.ZstdDecompressor().decompressobj().decompress(data)
                        message = decode(data)
                    except Exception:  # noqa: BLE001 - generated parsers raise what they like
                        broken[connection.topic] += 1
                    else:
                        yield label, log_time, message
        self.warnings += [
            f"{count:,} messages on {topic} are unreadable" for topic, count in broken.items()
        ]

    def _is_among(self, connection: Connection, labels: Mapping[str, str]) -> bool:
        name = absolute(connection.topic)
        return name in labels and connection.msgtype == self.topics[name].type

    def _raw(
        self, reader: Reader, wanted: list[Connection]
    ) -> Iterator[tuple[Connection, int, bytes]]:
        try:
            yield from reader.messages(wanted) if wanted else ()
        except Exception as error:  # noqa: BLE001 - each storage and codec has errors of its own
            self.warnings.append(f"a part is damaged, and was read only up to there: {error}")

    def _open_parts(self, scratch: Path, stack: ExitStack) -> list[Reader]:
        """One bad part of several is passed over, with a warning."""
        readers: list[Reader] = []
        failures = []
        parts = find_parts(self.path, self.warnings.append)
        self.home = self.path if parts == [self.path] else parts[0].parent
        """The file or folder that is the bag proper, and must not be written to."""
        for number, part in enumerate(parts):
            try:
                staged = stage(part, scratch / f"part{number}", self.warnings.append, str(part))
                reader = (
                    rosbag1.Reader(staged) if staged.suffix == ".bag" else rosbag2.Reader(staged)
                )
                reader.open()
            except InputError as error:
                failures.append(str(error))
            except Exception as error:  # noqa: BLE001 - as above
                cause = " ".join(str(error).replace(str(scratch), "").split())
                failures.append(f"{part}: not a readable bag: {cause}")
            else:
                stack.callback(reader.close)
                readers.append(reader)
        if not readers:
            raise InputError(failures[0])
        self.warnings += failures
        return readers


def _decoder(reader: Reader, connection: Connection) -> Callable[[bytes], Any]:
    deserialise = _deserialiser(reader, connection)
    if connection.msgtype not in TARGET_TYPES.values():
        return deserialise
    read = sample_reader(connection.msgtype, "")
    direct = connection.msgtype == ODOMETRY and isinstance(reader, rosbag2.Reader)
    return lambda data: (
        read_odometry(data) if direct and data[:2] == LITTLE_ENDIAN else read(deserialise(data))
    )


def _deserialiser(reader: Reader, connection: Connection) -> Callable[[bytes], Any]:
    """Our own messages are read by the definition recorded with them, whichever release it was."""
    kind = connection.msgtype
    if isinstance(reader, rosbag1.Reader):
        store = get_typestore(Stores.EMPTY)
        store.register(get_types_from_msg(connection.msgdef.data, kind))
        return partial(store.deserialize_ros1, typename=kind)
    store = typestore()
    if kind.startswith(f"{PACKAGE}/") and connection.msgdef.format == MessageDefinitionFormat.MSG:
        recorded = get_types_from_msg(connection.msgdef.data, kind)
        if recorded[kind] != store.fielddefs.get(kind):
            store = get_typestore(Stores.EMPTY)
            store.register(recorded)
    return partial(store.deserialize_cdr, typename=kind)
