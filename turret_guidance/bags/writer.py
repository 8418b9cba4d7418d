"""Writes a standard rosbag2 in MCAP that survives a kill: all that was flushed can be read."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

import yaml
from mcap.writer import Writer

from turret_guidance.bags.message_types import typestore
from turret_guidance.errors import InputError
from turret_guidance.files.destination import check_new_bag
from turret_guidance.sensing.samples import NANOSECONDS

FILE_NAME = "bag_0.mcap"
METADATA_PERIOD = 0.5
"""The most, s, by which a flush leaves metadata.yaml behind, on the wall clock or the log's."""
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)  # Several times quicker, where it is built.
_FOR_EVER = {"sec": 9223372036, "nsec": 854775807}


class _Described(NamedTuple):
    """How things stood when metadata.yaml was last written."""

    wall_time: float
    log_time: int
    messages: int


class BagWriter:
    """A new bag, with its message definitions embedded. A full disk raises `InputError`."""

    def __init__(self, folder: Path) -> None:
        """The folder must be new or empty."""
        check_new_bag(folder)
        self._folder = folder
        self._topics: dict[str, dict[str, Any]] = {}
        self._channels: dict[str, int] = {}
        self._schemas: dict[str, int] = {}
        self._count = self._start = self._end = 0
        self._described: _Described | None = None
        with self._writing():
            folder.mkdir(parents=True, exist_ok=True)
            self._file = (folder / FILE_NAME).open("xb")
            self._mcap = Writer(self._file)
            self._mcap.start(profile="ros2")

    def __enter__(self) -> "BagWriter":
        """Close on leaving."""
        return self

    def __exit__(self, *_: object) -> None:
        """Write the index and the metadata."""
        try:
            with self._writing():
                self._mcap.add_metadata(
                    "rosbag2", {"serialized_metadata": yaml.safe_dump(self._information())}
                )
                self._mcap.finish()  # type: ignore[no-untyped-call]
                self._file.flush()
                self._write_metadata()
        finally:
            with suppress(OSError):
                self._file.close()

    def add_topic(self, name: str, message_type: str, latched: bool = False) -> None:
        """Declare a topic, before its first message."""
        if message_type not in self._schemas:
            definition, _ = typestore().generate_msgdef(message_type, ros_version=2)
            self._schemas[message_type] = self._mcap.register_schema(
                message_type, "ros2msg", definition.encode()
            )
        about = {
            "offered_qos_profiles": _offered_qos(latched),
            "topic_type_hash": typestore().hash_rihs01(message_type),
        }
        self._channels[name] = self._mcap.register_channel(
            name, "cdr", self._schemas[message_type], about
        )
        self._topics[name] = {
            "message_count": 0,
            "topic_metadata": {
                "name": name,
                "type": message_type,
                "serialization_format": "cdr",
                "offered_qos_profiles": about["offered_qos_profiles"],
                "type_description_hash": about["topic_type_hash"],
            },
        }

    def write(self, topic: str, log_time: int, data: bytes) -> None:
        """Add one serialised message."""
        self._topics[topic]["message_count"] += 1
        self._start = min(self._start, log_time) if self._count else log_time
        self._count, self._end = self._count + 1, max(self._end, log_time)
        with self._writing():
            self._mcap.add_message(self._channels[topic], log_time, data, log_time)

    def flush(self) -> None:
        """Hand everything so far to the operating system, and keep metadata.yaml true to it."""
        with self._writing():
            self._mcap.flush()  # type: ignore[no-untyped-call]
            if self._metadata_is_due():
                self._write_metadata()

    def _metadata_is_due(self) -> bool:
        if (last := self._described) is None:
            return True
        behind = max(monotonic() - last.wall_time, (self._end - last.log_time) / NANOSECONDS)
        return self._count > last.messages and (behind >= METADATA_PERIOD or not last.messages)

    def _write_metadata(self) -> None:
        """A reader, or a kill, finds the old file or the new one, and never half of either."""
        self._described = _Described(monotonic(), self._end, self._count)
        draft = self._folder / "metadata.yaml.tmp"
        draft.write_text(
            yaml.dump({"rosbag2_bagfile_information": self._information()}, Dumper=_DUMPER)
        )
        draft.replace(self._folder / "metadata.yaml")

    def _information(self) -> dict[str, Any]:
        def span() -> dict[str, Any]:
            return {
                "starting_time": {"nanoseconds_since_epoch": self._start},
                "duration": {"nanoseconds": self._end - self._start},
                "message_count": self._count,
            }

        return span() | {
            "version": 8,
            "storage_identifier": "mcap",
            "relative_file_paths": [FILE_NAME],
            "files": [span() | {"path": FILE_NAME}],
            "topics_with_message_count": list(self._topics.values()),
            "compression_format": "",
            "compression_mode": "",
            "custom_data": None,
            "ros_distro": "",
        }

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"cannot record to {self._folder}: {error.strerror}; what was written is readable"
            ) from None


def _offered_qos(latched: bool) -> str:
    """Keep-last and reliable, in the numeric form of metadata version 8."""
    profile = {
        "history": 1,
        "depth": 1 if latched else 100,
        "reliability": 1,
        "durability": 1 if latched else 2,
        "deadline": dict(_FOR_EVER),
        "lifespan": dict(_FOR_EVER),
        "liveliness": 1,
        "liveliness_lease_duration": dict(_FOR_EVER),
        "avoid_ros_namespace_conventions": False,
    }
    return yaml.safe_dump([profile], sort_keys=False)
