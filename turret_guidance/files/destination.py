"""Checks on where results will go, made before the work and not after it."""

import os
from pathlib import Path

from turret_guidance.errors import InputError


def check_new_bag(folder: Path) -> None:
    """A recording is never overwritten."""
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise InputError(
            f"{folder} already exists, and a recording is never overwritten; choose another"
        )


def prepare_output(path: Path, *inputs: Path | None) -> None:
    """Make the file's folder, and refuse a file that cannot be written or is among the inputs."""
    target = path.resolve()
    for source in filter(None, inputs):
        same = path.exists() and source.exists() and path.samefile(source)
        if same or source.resolve() in target.parents:
            raise InputError(f"{path}: will not write to the input, {source}")
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give a file's name")
    path.parent.mkdir(parents=True, exist_ok=True)
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"{path}: permission denied")
