"""A track from a GPX file. The XML is streamed, and no tree of it is built."""

from contextlib import suppress
from datetime import timezone
from itertools import dropwhile
from math import nan
from xml.parsers import expat

import numpy as np

from turret_guidance.bags.tracks.clock import read_moment
from turret_guidance.bags.tracks.positions import Positions
from turret_guidance.errors import InputError
from turret_guidance.files.text import TextFile

_POINTS = ("trkpt", "rtept", "wpt")


def from_gpx(text: TextFile) -> Positions:
    """Every track's points in turn; without any, the routes'; or else the waypoints."""
    points, parser = _Points(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = points.start, points.end
    parser.CharacterDataHandler = points.characters
    pieces = dropwhile(lambda piece: not piece.strip(), text.pieces())
    try:
        parser.Parse(next(pieces).lstrip())
        for piece in pieces:
            parser.Parse(piece)
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(f"{text.path}: not readable as GPX: {error}") from None
    positions = next((each for each in points.by_kind.values() if len(each.times)), None)
    if positions is None or np.isnan(positions.times).all():
        raise InputError(f"{text.path}: has no GPX points with times")
    return positions


class _Points:
    """Gathers the points from the parser's events."""

    def __init__(self) -> None:
        self.by_kind = {kind: Positions(geographic=True) for kind in _POINTS}
        self._open: list[str] = []
        """The elements that have started and not ended, without their prefixes."""
        self._point: dict[str, str] = {}
        """Its attributes, and the text of its time and fix."""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._open.append(name.rpartition(":")[2])
        if self._open[-1] in _POINTS:
            self._point = attributes | {"time": "", "fix": ""}

    def characters(self, text: str) -> None:
        if (name := self._open[-1]) in ("time", "fix") and self._open[-2:][0] in _POINTS:
            self._point[name] += text

    def end(self, _name: str) -> None:
        if (kind := self._open.pop()) in _POINTS:
            self.by_kind[kind].add(self._seconds(), *self._place())

    def _seconds(self) -> float:
        time = read_moment(self._point["time"].strip(), day_first=False)
        return time.replace(tzinfo=time.tzinfo or timezone.utc).timestamp() if time else nan

    def _place(self) -> tuple[float, float]:
        with suppress(KeyError, ValueError):
            if self._point["fix"].strip().lower() != "none":
                return float(self._point["lat"]), float(self._point["lon"])
        return nan, nan
