"""Copies what is whole in a truncated MCAP file to a sound one."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

import lz4.frame
import zstandard
from mcap.data_stream import ReadDataStream
from mcap.opcode import Opcode
from mcap.records import Channel, Message, Schema
from mcap.writer import Writer

from turret_guidance.bags.storage.feed import MAX_MESSAGE, full_type
from turret_guidance.interface.topics import GRID

MAGIC = b"\x89MCAP0\r\n"
_FRAME = struct.Struct("<BQ")
_DAMAGE = (struct.error, zstandard.ZstdError, RuntimeError, ValueError, EOFError, KeyError)


def salvage(source: Path, copy: Path) -> tuple[int, int]:
    """Returns how many messages precede the cut, and the nanoseconds that they span."""
    schemas, channels, count, first, last = {0: 0}, {}, 0, 0, 0
    grid_schemas, grid_channels = set(), set()
    with source.open("rb") as file, copy.open("wb") as out:
        writer = Writer(out)
        writer.start(profile="ros2")
        file.seek(len(MAGIC))
        with suppress(*_DAMAGE):
            for opcode, body in _records(file, source.stat().st_size):
                stream = ReadDataStream(BytesIO(body))
                if opcode == Opcode.SCHEMA and (schema := Schema.read(stream)).id not in schemas:
                    schemas[schema.id] = writer.register_schema(
                        schema.name, schema.encoding, schema.data
                    )
                    if full_type(schema.name) == GRID:
                        grid_schemas.add(schema.id)
                elif (
                    opcode == Opcode.CHANNEL
                    and (channel := Channel.read(stream)).id not in channels
                ):
                    channels[channel.id] = writer.register_channel(
                        channel.topic,
                        channel.message_encoding,
                        schemas[channel.schema_id],
                        channel.metadata,
                    )
                    if channel.schema_id in grid_schemas:
                        grid_channels.add(channel.id)
                elif opcode == Opcode.MESSAGE:
                    message = Message.read(stream, len(body))
                    if len(body) <= MAX_MESSAGE or message.channel_id in grid_channels:
                        writer.add_message(
                            channels[message.channel_id],
                            message.log_time,
                            message.data,
                            message.publish_time,
                        )
                    count, first, last = count + 1, first or message.log_time, message.log_time
        writer.finish()  # type: ignore[no-untyped-call]
    return count, last - first


def _records(file: BinaryIO, size: int) -> Iterator[tuple[int, bytes]]:
    """Every whole record, those of a chunk that the cut runs through included.

    The mcap library would drop that chunk, and many a bag is a single chunk.
    """
    while len(frame := file.read(_FRAME.size)) == _FRAME.size:
        opcode, length = _FRAME.unpack(frame)
        if opcode in (0, Opcode.DATA_END):
            return
        body = file.read(min(length, size))
        if opcode == Opcode.CHUNK:
            inside = _chunk_contents(body)
            yield from _records(BytesIO(inside), len(inside))
        elif len(body) == length:
            yield opcode, body


def _chunk_contents(body: bytes) -> bytes:
    (name_length,) = struct.unpack_from("<I", body, 28)  # After two times, a size and a checksum.
    compression, data = body[32 : 32 + name_length], body[40 + name_length :]
    if compression == b"zstd":
        return zstandard.ZstdDecompressor().decompressobj().decompress(data)
    if compression == b"lz4":
        return bytes(lz4.frame.LZ4FrameDecompressor().decompress(data))
    return data
