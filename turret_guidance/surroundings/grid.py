"""An occupancy grid placed in the world, and rays through it. No cost grows with its area."""

from cmath import rect
from collections.abc import Callable
from math import ceil, floor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from turret_guidance.model.state import Vector3, direction

Points = NDArray[np.complexfloating[Any, Any]]
Lengths = NDArray[np.floating[Any]]
Cells = NDArray[np.int8]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

FREE, OCCUPIED, UNKNOWN = 0, 100, -1
"""As in nav_msgs/OccupancyGrid. Values from 1 to 99, such as a costmap's inflation, are free."""
MAX_SIDE = 16_384
"""The most cells along either side of a map."""


def not_free(cells: Cells) -> Mask:
    """Which cells are occupied or unknown."""
    return (cells < FREE) | (cells >= OCCUPIED)


def occupied(cells: Cells) -> Mask:
    """Which cells are known to hold an obstacle."""
    return cells >= OCCUPIED


def cast_rays(
    blocks: Callable[[Points], Mask], start: complex, angles: ArrayLike, along: Lengths
) -> Lengths:
    """For each ray, the first of the distances `along` at which it is blocked, or infinity."""
    rays = np.exp(1j * np.atleast_1d(angles))[:, None]
    ranges, live = np.full(len(rays), np.inf), np.arange(len(rays))
    stride = max(4096 // len(rays), 32)  # Most rays end early.
    for first in range(0, len(along), stride):
        stretch = along[first : first + stride]
        blocked = blocks(start + rays[live] * stretch)
        ended = blocked.any(axis=1)
        ranges[live[ended]] = stretch[blocked[ended].argmax(axis=1)]
        if not len(live := live[~ended]):
            break
    return ranges


class Grid:
    """Cells [row, column], with columns along the origin's x axis. All beyond it is unknown."""

    def __init__(self, origin: Vector3, resolution: float, cells: Cells) -> None:
        """`origin` is the x, y and yaw of the outer corner of cell [0, 0]. Nothing is copied."""
        self.origin, self.resolution, self.cells = origin, resolution, cells
        self._corner, self._cell = complex(*origin[:2]), rect(resolution, origin[2])

    def to_cells(self, points: ArrayLike) -> Points:
        """Points as column + i row, with fractions."""
        cells: Points = (np.asarray(points, complex) - self._corner) * (1.0 / self._cell)
        return cells

    def to_world(self, cells: ArrayLike) -> Points:
        """The inverse of `to_cells`."""
        points: Points = self._corner + np.asarray(cells, complex) * self._cell
        return points

    def at(self, points: ArrayLike) -> Cells:
        """The value under each point."""
        where, (height, width) = self.to_cells(points), self.cells.shape
        inside = (
            (where.real >= 0) & (where.real < width) & (where.imag >= 0) & (where.imag < height)
        )
        where = np.where(inside, where, 0.0)
        values = self.cells[where.imag.astype(np.intp), where.real.astype(np.intp)]
        return np.where(inside, values, np.int8(UNKNOWN))

    def crop(self, row: int, column: int, height: int, width: int) -> Cells:
        """A copy of a block of cells, which may reach beyond the edges."""
        block = np.full((height, width), UNKNOWN, np.int8)
        top, left = max(row, 0), max(column, 0)
        part = self.cells[top : max(row + height, 0), left : max(column + width, 0)]
        block[top - row :, left - column :][: part.shape[0], : part.shape[1]] = part
        return block

    def clearance(self, point: complex, reach: float) -> float:
        """The distance to the nearest cell that is not free, or `reach` if that is less."""
        where, cells = complex(self.to_cells(point)), ceil(reach / self.resolution) + 1
        row, column = floor(where.imag) - cells, floor(where.real) - cells
        rows, columns = np.nonzero(not_free(self.crop(row, column, 2 * cells + 1, 2 * cells + 1)))
        across = np.maximum(abs(columns + (column + 0.5 - where.real)) - 0.5, 0.0)
        along = np.maximum(abs(rows + (row + 0.5 - where.imag)) - 0.5, 0.0)
        return min(float(np.hypot(across, along).min(initial=cells)) * self.resolution, reach)

    def cast(self, start: complex, angles: ArrayLike, reach: float) -> Lengths:
        """How far each ray goes before a cell that is not free; infinite beyond `reach`."""
        along = np.arange(0.0, reach, 0.5 * self.resolution)
        return cast_rays(lambda points: not_free(self.at(points)), start, angles, along)

    def sees(self, start: complex, end: complex, short: float = 0.0) -> bool:
        """Whether the line is over free cells, until it is within `short` of its end."""
        return bool(np.isinf(self.cast(start, direction(end - start), abs(end - start) - short))[0])
