"""What every format gives, and latitude and longitude as metres."""

from array import array

import numpy as np
from numpy.typing import NDArray

from turret_guidance.scenario.actuator import Array

MAX_LATITUDE, MAX_LONGITUDE = 90.0, 360.0
_BLOCK = 2**16
"""Positions converted at a time."""


class Positions:
    """Times and places, in the file's order. There may be millions, so work is done in place."""

    def __init__(self, geographic: bool = False) -> None:
        """Places are x and y in metres, or else latitude and longitude in degrees."""
        self._geographic = geographic
        self._values = array("d")
        self._count: int | None = None
        """How many are left, once some are dropped."""
        self.dropped = 0
        """Entries that had no time or no place."""

    def add(self, seconds: float, first: float, second: float) -> None:
        """Take one. What is not known is NaN."""
        self._values.extend((seconds, first, second))

    @property
    def times(self) -> Array:
        """A view, through which they can be corrected."""
        return self._columns()[0]

    def drop_unknown(self) -> int:
        """Returns how many were no position. A receiver without a fix reports 0°, 0°."""
        times, first, second = self._columns()
        known = np.isfinite(times) & np.isfinite(first) & np.isfinite(second)
        if self._geographic:
            known &= (abs(first) <= MAX_LATITUDE) & (abs(second) <= MAX_LONGITUDE)
            known &= (first != 0.0) | (second != 0.0)
        return self.dropped + self._keep(known)

    def drop_out_of_order(self) -> int:
        """Returns how many were no later than one before them."""
        later = np.ones(len(times := self.times), bool)
        later[1:] = times[1:] > np.maximum.accumulate(times[:-1])
        return self._keep(later)

    def in_metres(self) -> tuple[Array, Array, Array]:
        """Times, x and y. A geographic track is east and north of its first point, on WGS 84."""
        times, first, second = self._columns()
        if self._geographic and len(times):
            from pymap3d import geodetic2enu  # type: ignore[import-untyped]

            self._geographic, origin = False, (first[0], second[0], 0.0)
            for start in range(0, len(times), _BLOCK):
                a, b = first[start : start + _BLOCK], second[start : start + _BLOCK]
                a[:], b[:], _ = geodetic2enu(a, b, np.zeros(len(a)), *origin)
        return times, first, second

    def _columns(self) -> tuple[Array, Array, Array]:
        times, first, second = np.frombuffer(self._values).reshape(-1, 3)[: self._count].T
        return times, first, second

    def _keep(self, wanted: NDArray[np.bool_]) -> int:
        count = int(wanted.sum())
        for column in self._columns():
            column[:count] = column[wanted]
        self._count = count
        return len(wanted) - count
