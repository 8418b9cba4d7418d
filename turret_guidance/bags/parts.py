"""Finds a bag's storage files, and stages each in a form that the rosbags library opens.

A file is known by its first bytes, and metadata.yaml is only advice. The input is never written to.
"""

import re
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import yaml
import zstandard

from turret_guidance.bags.salvage import MAGIC, salvage
from turret_guidance.errors import InputError

ZSTD = b"\x28\xb5\x2f\xfd"
_KINDS = {MAGIC: ".mcap", b"SQLite format 3": ".db3", b"#ROSBAG V2.0": ".bag", ZSTD: ".zstd"}
_PART = re.compile(r".*\.(mcap|db3|sqlite3|bag)(\.zstd|\.zst)?", re.IGNORECASE)


def find_parts(path: Path, warn: Callable[[str], None]) -> list[Path]:
    """The storage files of a folder, in order; or the file itself."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.name == "metadata.yaml":
        path = path.parent
    if not path.is_dir():
        return [path]
    files = [file for file in sorted(path.iterdir(), reverse=True) if _PART.fullmatch(file.name)]
    parts = {
        _plain_name(file.name): file for file in files if file.is_file() and file.name[0] != "."
    }
    if not parts and (path / "bag").is_dir():
        return find_parts(path / "bag", warn)
    if not parts:
        raise InputError(f"{path}: not a bag: it holds no .mcap, .db3 or .bag file")
    with suppress(OSError, yaml.YAMLError, KeyError, TypeError, ValueError):
        metadata = yaml.safe_load((path / "metadata.yaml").read_bytes())
        for listed in metadata["rosbag2_bagfile_information"]["relative_file_paths"]:
            if _plain_name(Path(listed).name) not in parts:
                warn(f"{listed} is listed in metadata.yaml, and missing")
    return sorted(
        parts.values(), key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(12), file.name)
    )


def stage(part: Path, scratch: Path, warn: Callable[[str], None], name: str) -> Path:
    """A link or a repaired copy at `scratch`, plus the right suffix."""
    with part.open("rb") as file:
        head = file.read(16)
        file.seek(max(part.stat().st_size - len(MAGIC), 0))
        tail = file.read()
    kind = next((kind for magic, kind in _KINDS.items() if head.startswith(magic)), None)
    if kind is None or kind == scratch.suffix:
        why = "neither MCAP, sqlite3 nor ROS 1" if head else "the file is empty"
        raise InputError(f"{name}: not a bag: {why}")
    staged = scratch.with_suffix(kind)
    if kind == ".zstd":
        with part.open("rb") as packed, staged.open("wb") as plain, suppress(zstandard.ZstdError):
            zstandard.ZstdDecompressor().copy_stream(packed, plain)
        return stage(staged, staged, warn, name)
    journal = part.with_name(part.name + "-wal")
    if kind == ".mcap" and (tail != MAGIC or len(head) == len(MAGIC)):
        count, seconds = salvage(part, staged)
        warn(f"{name} is truncated: read {count:,} messages ({seconds:.1f} s), up to the cut")
    elif kind == ".db3" and journal.is_file() and journal.stat().st_size:
        # A recorder that was killed leaves its last messages in the journal.
        shutil.copyfile(part, staged)
        shutil.copyfile(journal, f"{staged}-wal")
        with closing(sqlite3.connect(staged)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    else:
        try:
            staged.symlink_to(part.resolve())
        except OSError:  # Windows, without the right to make links.
            shutil.copyfile(part, staged)
    return staged


def _plain_name(name: str) -> str:
    return name.removesuffix(".zstd").removesuffix(".zst")
