"""Copies the rows that are whole in a truncated sqlite3 bag to a sound one.

SQLite reaches a table's rows through pages that it writes after them, so a cut can hide every one.
This reads the leaf pages directly (https://www.sqlite.org/fileformat.html), and tells the tables
apart by the types in a row.
"""

import sqlite3
import struct
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import BinaryIO

from turret_guidance.bags.storage.feed import MAX_MESSAGE
from turret_guidance.interface.topics import GRID

_HEADER = struct.Struct(">16xH2xB7xI")
"""The size of a page, the bytes reserved at its end, and the number of pages."""
_TABLE_LEAF = 0x0D
_INTEGER_SIZES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8, 7: 8}
"""By serial type. The last is a float, which no bag holds."""
_TABLES = """
    CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type);
    CREATE TABLE message_definitions(topic_type, encoding, encoded_message_definition);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);
    CREATE INDEX timestamp_idx ON messages(timestamp);
"""

Column = int | str | bytes | None


def is_cut(path: Path) -> bool:
    """Whether the file is shorter than its header says."""
    with path.open("rb") as file:
        size, _, pages = _header(file)
    return path.stat().st_size < size * pages


def salvage(source: Path, copy: Path) -> tuple[int, int]:
    """Returns how many messages precede the cut, and the nanoseconds that they span."""
    with source.open("rb") as file, closing(sqlite3.connect(copy)) as database, database:
        database.executescript(f"PRAGMA synchronous = OFF; {_TABLES}")
        grids: set[Column] = set()
        for key, row in _rows(file, grids):
            match row:
                case [None, int(), int(), bytes()]:
                    insert, values = "messages VALUES (?, ?, ?, ?)", (key, *row[1:])
                case [None, str(), str(kind), str(), *_] if "/" in kind:
                    insert, values = "topics VALUES (?, ?, ?)", (key, *row[1:3])
                    grids.update([key] if kind == GRID else [])
                case [None, str(), "ros2msg", str(), *_]:
                    insert, values = "message_definitions VALUES (?, ?, ?)", tuple(row[1:4])
                case _:
                    continue
            database.execute(f"INSERT OR IGNORE INTO {insert}", values)
        count, span = database.execute(
            "SELECT count(*), max(timestamp) - min(timestamp) FROM messages"
        ).fetchone()
    return count, span or 0


def _header(file: BinaryIO) -> tuple[int, int, int]:
    size, reserved, pages = _HEADER.unpack(file.read(_HEADER.size).ljust(_HEADER.size, b"\0"))
    return 2**16 if size == 1 else max(size, 512), reserved, pages


def _rows(file: BinaryIO, grids: set[Column]) -> Iterator[tuple[int, list[Column]]]:
    """The key and the columns of every whole row of any table. `grids` are the maps' topics."""
    size, reserved, _ = _header(file)

    def page_at(number: int) -> bytes:
        file.seek((number - 1) * size)
        page = file.read(size)
        return page[: size - reserved] if len(page) == size else b""

    number = 2  # The first holds only the schema.
    while page := page_at(number):
        number += 1
        cells = int.from_bytes(page[3:5], "big")
        if page[0] == _TABLE_LEAF and 8 + 2 * cells <= len(page):
            for start in struct.unpack_from(f">{cells}H", page, 8):
                with suppress(IndexError, ValueError):
                    key, payload = _cell(page, start, page_at, grids)
                    yield key, _columns(payload)


def _cell(
    page: bytes, start: int, page_at: Callable[[int], bytes], grids: set[Column]
) -> tuple[int, bytes]:
    """A row's key and payload. What does not fit the page is in a chain of others."""
    length, start = _varint(page, start)
    key, start = _varint(page, start)
    end = start + _local_size(length, len(page))
    if key >= 2**63 or (length > MAX_MESSAGE and _columns(page[start:end])[1] not in grids):
        raise ValueError("too large")
    payload, link = bytearray(page[start:end]), page[end : end + 4]
    while len(payload) < length:
        number = int.from_bytes(link, "big")
        if not number or not (overflow := page_at(number)):
            raise ValueError("cut")
        link = overflow[:4]
        payload += overflow[4:]
    return key, bytes(payload[:length])


def _local_size(length: int, usable: int) -> int:
    """How much of a payload stays on the leaf, by the format's rule."""
    most, least = usable - 35, (usable - 12) * 32 // 255 - 23
    if length <= most:
        return length
    filling = least + (length - least) % (usable - 4)
    return filling if filling <= most else least


def _columns(payload: bytes) -> list[Column]:
    body, at = _varint(payload, 0)
    columns, start = list[Column](), body
    while at < body:
        serial, at = _varint(payload, at)
        end = start + ((serial - 12) // 2 if serial >= 12 else _INTEGER_SIZES.get(serial, 0))
        data, start = payload[start:end], end
        if serial >= 12:
            columns.append(data.decode("utf-8", "replace") if serial % 2 else data)
        elif serial in _INTEGER_SIZES:
            columns.append(int.from_bytes(data, "big", signed=True))
        else:
            columns.append({8: 0, 9: 1}.get(serial))
    return columns


def _varint(data: bytes, start: int) -> tuple[int, int]:
    """The number, and where it ends."""
    value = 0
    for at in range(start, start + 8):
        value = value << 7 | data[at] & 0x7F
        if data[at] < 0x80:
            return value, at + 1
    return value << 8 | data[start + 8], start + 9
