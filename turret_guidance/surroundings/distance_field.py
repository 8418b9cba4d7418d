"""How far each cell of a patch is from an obstacle."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import distance_transform_edt, map_coordinates

from turret_guidance.model.state import clip
from turret_guidance.surroundings.grid import Lengths, Mask
from turret_guidance.surroundings.patch import Patch

GONE = 8
"""Fewer cells than this that come free at once are taken for noise."""


def distances(obstacles: Mask, cell: float) -> Lengths:
    """From each cell's centre to the edge of the nearest obstacle, m."""
    if not obstacles.any():
        return np.full(obstacles.shape, 2.0 * len(obstacles) * cell)
    lengths: Lengths = (distance_transform_edt(~obstacles) - 0.5) * cell
    return lengths


def signed_distances(zones: Mask, cell: float) -> Lengths:
    """The same, falling below zero within a zone, so that it shows the way out."""
    return np.where(zones, -distances(~zones, cell), distances(zones, cell))


class DistanceField:
    """Beyond its patch, the clearance is that at the edge, and nothing blocks the view."""

    def __init__(self, patch: Patch, solid: Mask, to_zones: Lengths | None) -> None:
        """`solid` bars the way and the view. Zones bar the way alone."""
        self.patch, self.solid = patch, solid
        to_solid = distances(solid, patch.cell)
        self._to_solid = np.pad(to_solid[1:-1, 1:-1], 1, constant_values=patch.size * patch.cell)
        self.cells = to_solid if to_zones is None else np.minimum(to_solid, to_zones)
        """The clearance of each cell."""

    def differs(self, solid: Mask, slightly: bool) -> bool:
        """Whether something has come or gone. Unless `slightly`, not just a rougher surface."""
        changed = solid != self.solid
        if slightly:
            return bool(changed.any())
        apart = self._to_solid[changed & solid] > 1.5 * self.patch.cell
        return bool(apart.any() or np.count_nonzero(changed & ~solid) > GONE)

    def clearance(self, points: ArrayLike) -> Lengths:
        """The distance to anything that bars the way, m, interpolated."""
        cells = self.patch.to_cells(points) - (0.5 + 0.5j)
        lengths: Lengths = map_coordinates(
            self.cells, [cells.imag, cells.real], order=1, mode="nearest"
        )
        return lengths

    def clearance_at(self, point: complex) -> float:
        """The same for one point, without an array's overhead."""
        where, last = complex(self.patch.to_cells(point)) - (0.5 + 0.5j), self.patch.size - 1.001
        row, up = divmod(clip(where.imag, 0.0, last), 1.0)
        column, across = divmod(clip(where.real, 0.0, last), 1.0)
        (a, b), (c, d) = self.cells[int(row) :, int(column) :][:2, :2].tolist()
        return float((1.0 - up) * (a + across * (b - a)) + up * (c + across * (d - c)))

    def nearest(self, points: ArrayLike) -> Lengths:
        """The clearance of the nearest cell, which is quicker."""
        return self.cells.take(self.patch.flat_index(points))

    def to_solid(self, points: ArrayLike) -> Lengths:
        """The distance to anything that blocks the view, m, to the nearest cell."""
        return self._to_solid.take(self.patch.flat_index(points))
