"""A track from a TUM trajectory: on each line, t x y z qx qy qz qw."""

import re
from array import array
from collections.abc import Callable

import numpy as np

from turret_guidance.bags.tracks.clock import unit_of
from turret_guidance.bags.tracks.positions import Positions
from turret_guidance.errors import InputError, shown
from turret_guidance.files.text import TextFile

COLUMNS = 8
_NUMBER = r"[-+.\d][-+.\deE]*"
_LINE = re.compile(rf"({_NUMBER}[ \t]+){{{COLUMNS - 1}}}{_NUMBER}")


def is_tum(first_line: str) -> bool:
    """Whether the first line after any comments is eight numbers."""
    return bool(_LINE.fullmatch(first_line))


def from_tum(text: TextFile, warn: Callable[[str], None]) -> Positions:
    """The format names no frame, so z is taken to be up."""
    positions, heights, path = Positions(), array("d"), text.path
    for number, line in enumerate(text.lines(), 1):
        if fields := line.partition("#")[0].split():
            try:
                time, east, north, z, _qx, _qy, _qz, _qw = map(float, fields)
            except ValueError:
                cause = f"{shown(line.strip())} is not {COLUMNS} numbers"
                raise InputError(f"{path}, line {number}: not readable as TUM: {cause}") from None
            positions.add(time, east, north)
            heights.append(z)
    times, x, y = positions.in_metres()
    *level, up = (np.ptp(np.nan_to_num(axis)) for axis in (x, y, np.asarray(heights)))
    if up > max(level):
        warn(f"{path}: it moves mostly along z, which is taken to be up; is this a camera's frame?")
    times *= unit_of(times, str(path), warn)
    return positions
