"""What the scans have shown to be free or occupied, on a patch that rolls along with the laser."""

from functools import lru_cache
from math import tau

import numpy as np
from numpy.typing import NDArray

from turret_guidance.surroundings.grid import OCCUPIED, UNKNOWN, Cells, Grid, Indices, Mask, Points
from turret_guidance.surroundings.patch import Patch
from turret_guidance.surroundings.scan import Scan

SIZE = 1024
"""Cells along each side. What falls off the edge is forgotten, so memory stays flat."""
REACH = 128
"""A scan changes the cells within this many of the laser."""
SECTORS = 720
DIRECTIONS = np.arange(SECTORS) * (tau / SECTORS)
SHORT = 1.5
"""A beam clears the cells up to this many before its return."""
NEIGHBOURS = np.array([complex(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])


class ScanGrid:
    """A cell keeps what the last beam through it said, however long ago."""

    def __init__(self, cell: float) -> None:
        """Start with nothing known."""
        self._place(Patch.around(0j, SIZE, cell), np.full((SIZE, SIZE), UNKNOWN, np.int8))

    def on(self, patch: Patch) -> Cells:
        """A copy of the cells of another patch of the lattice."""
        own = self._patch
        return self.grid.crop(
            patch.row - own.row, patch.column - own.column, patch.size, patch.size
        )

    def in_reach(self, scan: Scan) -> Mask:
        """Which of its returns are near enough to be drawn, and so to be cleared again."""
        near: Mask = abs(scan.points - scan.origin) < (REACH - SHORT) * self._patch.cell
        return near

    def around(self, points: Points) -> Cells:
        """The nine cells at and beside each point."""
        return self.grid.at(points[:, None] + NEIGHBOURS * self._patch.cell)

    def add(self, scan: Scan, obstacles: Points) -> None:
        """Clear what the beams passed through, and draw those of the returns that are to stay."""
        cell = self._patch.cell
        if not self._patch.holds(scan.origin, 3 * REACH * cell):
            rolled = Patch.around(scan.origin, SIZE, cell)
            self._place(rolled, self.on(rolled))
        row, column = divmod(int(self._patch.flat_index(scan.origin)), SIZE)
        near = self.grid.cells[row - REACH : row + REACH + 1, column - REACH : column + REACH + 1]
        sectors, lengths = _polar()
        free = np.minimum(scan.free_ranges(DIRECTIONS, tau / SECTORS) / cell - SHORT, REACH)
        near *= lengths >= free.astype(np.float32).take(sectors)  # Free is zero.
        self.grid.cells.put(self._patch.flat_index(obstacles), OCCUPIED)

    def _place(self, patch: Patch, cells: Cells) -> None:
        self._patch = patch
        self.grid = Grid((patch.corner.real, patch.corner.imag, 0.0), patch.cell, cells)


@lru_cache
def _polar() -> tuple[Indices, NDArray[np.float32]]:
    """The sector of each cell round the laser, and its distance in cells."""
    along = np.arange(-REACH, REACH + 1)
    offsets = along + 1j * along[:, None]
    sectors = np.rint(np.angle(offsets) * (SECTORS / tau)).astype(np.intp) % SECTORS
    return sectors, abs(offsets).astype(np.float32)
