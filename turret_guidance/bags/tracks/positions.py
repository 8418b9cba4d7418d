"""What every format gives, and latitude and longitude as metres."""

from array import array
from math import isfinite, nan

import numpy as np

from turret_guidance.scenario.actuator import Array

MAX_LATITUDE, MAX_LONGITUDE = 90.0, 360.0


class Positions:
    """Times and places, in the file's order, kept compactly."""

    def __init__(self, geographic: bool = False) -> None:
        """Places are x and y in metres, or else latitude and longitude in degrees."""
        self._geographic = geographic
        self._values = array("d")
        self.dropped = 0
        """Entries that had no time or no place."""

    def add(self, seconds: float, first: float, second: float) -> None:
        """Take one, unless it is no position. A receiver without a fix reports 0°, 0°."""
        if self._geographic:
            on_earth = abs(first) <= MAX_LATITUDE and abs(second) <= MAX_LONGITUDE
            first = first if on_earth and (first or second) else nan
        if isfinite(seconds + first + second):
            self._values.extend((seconds, first, second))
        else:
            self.dropped += 1

    def in_metres(self) -> tuple[Array, Array, Array]:
        """Times, x and y. A geographic track is east and north of its first point, on WGS 84."""
        times, first, second = np.frombuffer(self._values).reshape(-1, 3).T
        if not (self._geographic and len(times)):
            return times, first, second
        from pymap3d import geodetic2enu  # type: ignore[import-untyped]

        east, north, _ = geodetic2enu(first, second, np.zeros(len(times)), first[0], second[0], 0.0)
        return times, east, north
