"""A track from a TUM trajectory: on each line, t x y z qx qy qz qw."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from turret_guidance.bags.tracks.clock import epoch_seconds
from turret_guidance.bags.tracks.positions import Positions
from turret_guidance.errors import InputError

COLUMNS = 8
_NUMBER = r"[-+.\d][-+.\deE]*"
_FIRST_LINE = re.compile(rf"(\s*#.*\n)*\s*({_NUMBER}[ \t]+){{{COLUMNS - 1}}}{_NUMBER}[ \t]*(\n|$)")


def is_tum(text: str) -> bool:
    """Whether its first line, after any comments, is eight numbers."""
    return bool(_FIRST_LINE.match(text))


def from_tum(path: Path, text: str, warn: Callable[[str], None]) -> Positions:
    """The format names no frame, so z is taken to be up."""
    try:
        rows = np.loadtxt(text.splitlines(), ndmin=2)
    except ValueError as error:
        raise InputError(f"{path}: not readable as TUM: {str(error).partition(';')[0]}") from None
    *level, up = np.ptp(np.nan_to_num(rows[:, 1:4]), axis=0)
    if up > max(level):
        warn(f"{path}: it moves mostly along z, which is taken to be up; is this a camera's frame?")
    positions = Positions()
    times = epoch_seconds(rows[:, 0].tolist(), str(path), warn)
    for time, (x, y) in zip(times, rows[:, 1:3].tolist(), strict=True):
        positions.add(time, x, y)
    return positions
