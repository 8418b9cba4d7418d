"""Where a simulation's maps are. A name with no suffix is that of a shipped map."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from turret_guidance.errors import InputError, shown
from turret_guidance.files.share import share_directory

T = TypeVar("T")
MAP_KEYS = ("plant.map", "plant.keep_out")


def anchored(values: Mapping[str, T], folder: Path) -> dict[str, T | str]:
    """The values, with each map's path taken from `folder`. The files need not exist."""
    paths = {key: _path(str(values[key])) for key in MAP_KEYS if key in values}
    return dict(values) | {
        key: str((folder / path).absolute()) for key, path in paths.items() if path.suffix
    }


def find_map(name: str) -> Path:
    """The file that a path or a shipped map's name stands for."""
    if (path := _path(name)).suffix:
        return path
    shipped = {each.stem: each for each in (share_directory() / "config" / "maps").glob("*.yaml")}
    if name not in shipped:
        names = ", ".join(sorted(shipped))
        raise InputError(f"{shown(name)} is neither a .yaml file nor a shipped map ({names})")
    return shipped[name]


def _path(name: str) -> Path:
    try:
        return Path(name).expanduser()
    except RuntimeError:  # There is no such user.
        return Path(name)
