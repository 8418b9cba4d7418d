"""Reads any bag: a folder or a file; MCAP, sqlite3 or ROS 1; split, compressed or cut short."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from functools import lru_cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import zstandard
from rosbags.typesys import Stores, TypesysError, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from turret_guidance.bags.message_types import typestore
from turret_guidance.bags.storage.feed import Feed, Raw, Storage
from turret_guidance.bags.storage.parts import ZSTD, find_parts, open_part
from turret_guidance.errors import InputError
from turret_guidance.files.share import PACKAGE
from turret_guidance.interface import decode
from turret_guidance.interface.topics import absolute
from turret_guidance.progress import progress_bar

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
            self._parts = self._open_parts(scratch, stack)
            feeds = [feed for part in self._parts for feed in part.feeds]
            for feed in feeds:
                if feed.messages:
                    kind, before = self.topics.get(name := absolute(feed.topic), (feed.type, 0))
                    self.topics[name] = Topic(kind, before + feed.messages)
            self.silent = {absolute(feed.topic) for feed in feeds} - set(self.topics)
            """The topics that were recorded, and had no messages."""
            if not self.topics:
                raise InputError("; ".join([f"{path}: the bag is empty", *self.warnings]))
            self.close = stack.pop_all().close

    def messages(self, labels: Mapping[str, str]) -> Iterator[tuple[str, int, Any]]:
        """The label, log time and message of the topics in `labels`. No other is decoded.

        A message of an input's type comes as `decode.READERS` gives it.
        """
        total, read, broken = sum(self.topics[name].messages for name in labels), 0, Counter[str]()
        with progress_bar(total=total, unit="msg", unit_scale=True, delay=2.0) as progress:
            for part in self._parts:
                wanted = [feed for feed in part.feeds if self._is_among(feed, labels)]
                plan = {
                    feed.id: (feed.topic, labels[absolute(feed.topic)], _decoder(feed))
                    for feed in wanted
                }
                for number, log_time, data in self._raw(part, wanted):
                    topic, label, decoder = plan[number]
                    read += 1
                    if not read % PROGRESS_STEP:
                        progress.update(PROGRESS_STEP)
                    try:
                        if data[:4] == ZSTD:
                            data = zstandard.ZstdDecompressor().decompressobj().decompress(data)
                        message = decoder(data)
                    except Exception:  # noqa: BLE001 - generated parsers raise what they like
                        broken[topic] += 1
                    else:
                        yield label, log_time, message
        for topic, count in broken.items():
            self.warn(f"{count:,} messages on {topic} are unreadable")

    def warn(self, text: str) -> None:
        """Add a warning, once however often the bag is read."""
        if text not in self.warnings:
            self.warnings.append(text)

    def _is_among(self, feed: Feed, labels: Mapping[str, str]) -> bool:
        name = absolute(feed.topic)
        return name in labels and feed.type == self.topics[name].type

    def _raw(self, part: Storage, wanted: list[Feed]) -> Iterator[Raw]:
        try:
            yield from part.read(wanted) if wanted else ()
        except Exception as error:  # noqa: BLE001 - each storage and codec has errors of its own
            self.warn(f"a part is damaged, and was read only up to there: {error}")

    def _open_parts(self, scratch: Path, stack: ExitStack) -> list[Storage]:
        """One bad part of several is passed over, with a warning."""
        opened: list[Storage] = []
        failures = []
        parts = find_parts(self.path, self.warn)
        self.home = self.path if parts == [self.path] else parts[0].parent
        """The file or folder that is the bag proper, and must not be written to."""
        for number, part in enumerate(parts):
            try:
                opened.append(open_part(part, scratch / f"part{number}", str(part), self.warn))
            except InputError as error:
                failures.append(str(error))
            except Exception as error:  # noqa: BLE001 - as above
                cause = " ".join(str(error).replace(str(scratch), "").split())
                failures.append(f"{part}: not a readable bag: {cause}")
            else:
                stack.callback(opened[-1].close)
        if not opened:
            raise InputError(failures[0])
        self.warnings += failures
        return opened


def _decoder(feed: Feed) -> Callable[[bytes], Any]:
    deserialise = _ros1_deserialiser(feed) if feed.ros1 else _cdr_deserialiser(feed)
    if (read := decode.READERS.get(feed.type)) is None:
        return deserialise
    return lambda data: read(deserialise(data))


def _ros1_deserialiser(feed: Feed) -> Callable[[bytes], Any]:
    """Early releases kept the header in roslib. It has the bytes of std_msgs/Header."""
    store = _recorded_store(feed.definition.replace("roslib/Header", "std_msgs/Header"), feed.type)
    store = store or get_typestore(Stores.ROS1_NOETIC)
    return partial(store.deserialize_ros1, typename=feed.type)


def _cdr_deserialiser(feed: Feed) -> Callable[[bytes], Any]:
    """Our own messages are read by the definition recorded with them, whichever release it was."""
    ours = feed.type.startswith(f"{PACKAGE}/")
    store = _recorded_store(feed.definition, feed.type) if ours else None
    return partial((store or typestore()).deserialize_cdr, typename=feed.type)


@lru_cache
def _recorded_store(definition: str, message_type: str) -> Typestore | None:
    """None if the definition is missing, malformed or incomplete."""
    store = get_typestore(Stores.EMPTY)
    try:
        store.register(get_types_from_msg(definition, message_type))
        store.get_msgdef(message_type)
    except (TypesysError, KeyError):
        return None
    return store if definition.strip() else None
