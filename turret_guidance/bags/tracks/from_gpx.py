"""A track from a GPX file."""

import re
from collections.abc import Sequence
from datetime import timezone
from math import nan
from pathlib import Path

import gpxpy
from gpxpy.gpx import GPXException, GPXRoutePoint, GPXTrackPoint, GPXWaypoint

from turret_guidance.bags.tracks.positions import Positions
from turret_guidance.errors import InputError

_DECLARATION = re.compile(r"\s*<\?xml.*?\?>", re.DOTALL)
"""It may name an encoding, and the text is decoded already."""


def from_gpx(path: Path, text: str) -> Positions:
    """Every track's points in turn; without any, the routes'; or else the waypoints."""
    try:
        gpx = gpxpy.parse(_DECLARATION.sub("", text, count=1))
    except (GPXException, ValueError) as error:
        raise InputError(f"{path}: not readable as GPX: {' '.join(str(error).split())}") from None
    points: Sequence[GPXTrackPoint | GPXRoutePoint | GPXWaypoint] = (
        [point for track in gpx.tracks for part in track.segments for point in part.points]
        or [point for route in gpx.routes for point in route.points]
        or gpx.waypoints
    )
    if not any(point.time for point in points):
        raise InputError(f"{path}: has no GPX points with times")
    positions = Positions(geographic=True)
    for point in points:
        time = point.time and point.time.replace(tzinfo=point.time.tzinfo or timezone.utc)
        positions.add(time.timestamp() if time else nan, point.latitude, point.longitude)
    return positions
