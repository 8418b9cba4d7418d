"""Which frame a track is given in. The simulator's is level, and fixed to the ground."""

import re
from collections.abc import Sequence

from turret_guidance.bags.transforms import TransformTree

_FIXED = {"map", "odom", "world", "utm", "enu", "global", "init", "origin", "station"}
"""Words in the name of a fixed frame: REP 105's, and those of common SLAM and RTK packages."""
_NOT_LEVEL = re.compile(r"optical|(?<![a-z])(ned|ecef|earth)(?![a-z])")
_CARRIED = re.compile(
    r"cam(?!p)|base|body|link|footprint|chassis|sensor|gimbal|turret|lidar|laser|radar|sonar|depth"
    r"|velodyne|livox|ouster|realsense|kinect|(?<![a-z])(imu|rgb|zed|oak|frd|flu|gps)(?![a-z])"
)


def is_fixed(frame: str) -> bool:
    """Whether its name says that it is level and fixed."""
    name = frame.lower().rpartition("/")[2]
    return bool(_FIXED & set(re.findall("[a-z]+", name))) and not _NOT_LEVEL.search(name)


def is_unfit(frame: str) -> bool:
    """Whether its name says that it is a vehicle's or a sensor's, or that z is not up."""
    name = frame.lower().rpartition("/")[2]
    return not is_fixed(frame) and bool(_NOT_LEVEL.search(name) or _CARRIED.search(name))


def fixed_frame(frames: Sequence[str], tree: TransformTree) -> str:
    """For positions in these frames: the nearest that is fixed by name, or else the tree's root."""
    above = tree.ancestors(frames[0])
    beside = [frame for frame in tree.frames() if tree.ancestors(frame)[-1] == above[-1]]
    return next(filter(is_fixed, [*frames, *above, *beside]), above[-1])
