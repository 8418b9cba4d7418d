"""What each kind of vehicle cares about. A cost of 1 is that of having the subject out of view."""

from typing import NamedTuple


class Weights(NamedTuple):
    """The terms of the cost that differ between a vehicle that can stop and one that cannot."""

    picture_edge: float
    """The subject starts to count as lost this share of the picture before its edge."""
    off_centre: float
    """The cost of having them at the picture's edge, and not in the middle."""
    astray: float
    """The cost of each radian that the mount cannot make up."""
    standoff: float
    """The range to keep from a subject who stands, as a share of the way across the ring."""
    trailing: float
    """And from one who moves briskly, and so may halt or turn back at any moment."""
    slack: float
    """Within this share of that, any range will do."""
    off_station: float
    """The cost of being about half the ring from it."""
    drift: float
    """The cost of the subject's crossing the picture at their usual rate. It damps the yaw."""
    urgent: float
    """While they are out of the picture or too far, a steady picture counts by this share."""


CAN_STOP = Weights(
    picture_edge=0.12,
    off_centre=0.12,
    astray=0.05,
    standoff=0.5,
    trailing=0.66,
    slack=0.03,
    off_station=0.3,
    drift=0.2,
    urgent=0.2,
)
UNDER_WAY = Weights(
    picture_edge=0.07,
    off_centre=0.015,
    astray=0.025,
    standoff=0.7,
    trailing=0.7,
    slack=0.1,
    off_station=0.15,
    drift=0.1,
    urgent=0.5,
)
"""It needs the whole picture, and keeps range in hand: it cannot wait for a subject who stops."""
