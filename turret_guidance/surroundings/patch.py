"""A square of cells on a lattice that is fixed in the world, and drawing on it."""

from collections.abc import Callable, Sequence
from math import floor
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from turret_guidance.surroundings.grid import Cells, Grid, Indices, Mask, Points


class Patch(NamedTuple):
    """Cell [0, 0] of the lattice has its corner at the frame's origin."""

    row: int
    column: int
    size: int
    """Cells along each side."""
    cell: float
    """The side of one, m."""

    @classmethod
    def around(cls, centre: complex, size: int, cell: float) -> "Patch":
        """The patch with a point in its middle. It starts at an even row and column."""
        row, column = (
            2 * floor(0.5 * (at / cell - 0.5 * size)) for at in (centre.imag, centre.real)
        )
        return cls(row, column, size, cell)

    @property
    def corner(self) -> complex:
        """The outer corner of its first cell."""
        return complex(self.column, self.row) * self.cell

    @property
    def centre(self) -> complex:
        """Its middle."""
        return self.corner + (0.5 + 0.5j) * self.size * self.cell

    def points(self) -> Points:
        """The centre of each cell."""
        along = (np.arange(self.size) + 0.5) * self.cell
        points: Points = (self.corner + along) + 1j * along[:, None]
        return points

    def to_cells(self, points: ArrayLike) -> Points:
        """Points as column + i row, with fractions."""
        cells: Points = (np.asarray(points) - self.corner) * (1.0 / self.cell)
        return cells

    def holds(self, points: ArrayLike, inset: float = 0.0) -> Mask:
        """Which points are inside it, by at least `inset` metres."""
        offset, half = np.asarray(points) - self.centre, 0.5 * self.size * self.cell - inset
        inside: Mask = np.maximum(abs(offset.real), abs(offset.imag)) < half
        return inside

    def flat_index(self, points: ArrayLike) -> Indices:
        """Of the nearest cell to each point, counting row by row."""
        pairs = self.to_cells(points)[..., None].view(float)
        whole = np.fmin(np.fmax(pairs, 0.0), self.size - 1.0).astype(np.intp)
        indices: Indices = whole[..., 1] * self.size + whole[..., 0]
        return indices

    def window(self, grid: Grid) -> tuple[slice, slice]:
        """The rows and the columns of a grid that lie under it."""
        square = self.size * self.cell * np.array([0.0, 1.0, 1j, 1.0 + 1j])
        corners = grid.to_cells(self.corner + square)
        rows, columns = (
            slice(max(floor(part.min()), 0), max(floor(part.max()) + 1, 0))
            for part in (corners.imag, corners.real)
        )
        return rows, columns

    def draw_grid(self, grid: Grid, *tests: Callable[[Cells], Mask]) -> list[Mask]:
        """For each test, the cells in which some part of the grid passes it.

        A wall that is thinner than a cell could fall between their centres, so the grid's own
        cells are drawn too, wherever one differs from its neighbour.
        """
        sampled, (rows_under, columns_under) = grid.at(self.points()), self.window(grid)
        first = complex(columns_under.start + 0.5, rows_under.start + 0.5)
        masks = []
        for test in tests:
            mask, source = test(sampled), test(grid.cells[rows_under, columns_under])
            if grid.resolution < 1.5 * self.cell and source.size:
                rows, columns = np.divmod(np.flatnonzero(_outline(source)), source.shape[1])
                points = grid.to_world(first + columns + 1j * rows)
                mask.flat[self.flat_index(points[self.holds(points)])] = True
            masks.append(mask)
        return masks

    def draw_polygon(self, corners: Sequence[complex]) -> Mask:
        """The cells whose centres are inside a polygon, by the even-odd rule."""
        start = self.to_cells(corners) - (0.5 + 0.5j)
        end, levels = np.roll(start, -1), np.arange(self.size)[:, None]
        rows, edges = np.nonzero((start.imag <= levels) != (end.imag <= levels))
        span = (end - start)[edges]
        crossing = start.real[edges] + (rows - start.imag[edges]) * span.real / span.imag
        crossings = np.zeros((self.size, self.size + 1), np.int32)
        np.add.at(crossings, (rows, np.clip(np.ceil(crossing), 0, self.size).astype(np.intp)), 1)
        inside: Mask = crossings[:, :-1].cumsum(axis=1) % 2 == 1
        return inside


def _outline(mask: Mask) -> Mask:
    inner = np.zeros_like(mask)
    inner[1:-1, 1:-1] = mask[:-2, 1:-1] & mask[2:, 1:-1] & mask[1:-1, :-2] & mask[1:-1, 2:]
    return mask & ~inner
