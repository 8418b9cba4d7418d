"""Finds a bag's storage files, and opens each by its kind.

A file is known by its first bytes, and metadata.yaml is only advice. The input is never written to.
"""

import re
import shutil
from contextlib import suppress
from pathlib import Path

import yaml
import zstandard

from turret_guidance.bags.storage.feed import Storage, Warn
from turret_guidance.bags.storage.mcap_file import open_mcap
from turret_guidance.bags.storage.mcap_salvage import MAGIC
from turret_guidance.bags.storage.ros1_file import open_ros1
from turret_guidance.bags.storage.sqlite_file import open_sqlite
from turret_guidance.errors import InputError

ZSTD = b"\x28\xb5\x2f\xfd"
_KINDS = {MAGIC: ".mcap", b"SQLite format 3": ".db3", b"#ROSBAG V2.0": ".bag", ZSTD: ".zstd"}
_OPENERS = {".mcap": open_mcap, ".db3": open_sqlite, ".bag": open_ros1}
_PART = re.compile(r".*\.(mcap|db3|sqlite3|bag)(\.zstd|\.zst)?", re.IGNORECASE)


def find_parts(path: Path, warn: Warn) -> list[Path]:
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


def is_bag(path: Path) -> bool:
    """Whether it is a folder, or a file with a bag's name or a bag's first bytes."""
    named = path.name == "metadata.yaml" or _PART.fullmatch(path.name)
    return bool(path.is_dir() or named or (path.is_file() and _kind(path)))


def open_part(part: Path, scratch: Path, name: str, warn: Warn) -> Storage:
    """Open it through a link or an unpacked copy at `scratch`, plus the right suffix."""
    kind = _kind(part)
    if kind is None or kind == scratch.suffix:
        why = "neither MCAP, sqlite3 nor ROS 1" if part.stat().st_size else "the file is empty"
        raise InputError(f"{name}: not a bag: {why}")
    staged = scratch.with_suffix(kind)
    if kind == ".zstd":
        with part.open("rb") as packed, staged.open("wb") as plain, suppress(zstandard.ZstdError):
            zstandard.ZstdDecompressor().copy_stream(packed, plain)
        return open_part(staged, staged, name, warn)
    try:
        staged.symlink_to(part.resolve())
    except OSError:  # Windows, without the right to make links.
        shutil.copyfile(part, staged)
        with suppress(FileNotFoundError):
            shutil.copyfile(f"{part}-wal", f"{staged}-wal")
    return _OPENERS[kind](staged, name, warn)


def _kind(part: Path) -> str | None:
    with part.open("rb") as file:
        head = file.read(16)
    return next((kind for magic, kind in _KINDS.items() if head.startswith(magic)), None)


def _plain_name(name: str) -> str:
    return name.removesuffix(".zstd").removesuffix(".zst")
