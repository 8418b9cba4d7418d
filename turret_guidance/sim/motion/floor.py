"""Where people can walk among walls, as a graph."""

from collections.abc import Sequence
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from turret_guidance.errors import InputError
from turret_guidance.surroundings.grid import Grid, Lengths, Points, not_free

STEP = 0.1
"""The spacing of the graph's nodes, m, unless the map is coarser."""
ROAM = 20.0
"""How far the floor reaches beyond the points that it is made for, m."""
COMFORT, WALL_COST = 0.6, 4.0
"""A metre walked costs more within COMFORT metres of brushing a wall: WALL_COST more at it."""
MAX_NODES = 4_000_000
NEIGHBOURS = ((0, 1), (1, 0), (1, 1), (1, -1))


class Floor:
    """The part of a map near some points, for people of one radius."""

    def __init__(self, walls: Grid, points: Sequence[complex], radius: float) -> None:
        """Its cost depends on the span of the points, and not on the size of the map."""
        self._walls, self._radius = walls, radius
        block = max(int(STEP / walls.resolution + 1e-3), 1)
        where, pad = walls.to_cells(points), ROAM / walls.resolution
        (row, height), (column, width) = (
            _window(along.min() - pad, along.max() + pad, size, block)
            for along, size in zip((where.imag, where.real), walls.cells.shape, strict=True)
        )
        if height * width > MAX_NODES:
            span = abs(points[-1] - points[0])
            raise InputError(
                f"plant.waypoints: a leg of {span:.0f} m is too long to plan; split it"
            )
        cells = walls.crop(row, column, height * block, width * block)
        solid = not_free(cells).reshape(height, block, width, block).any(axis=(1, 3))
        self._step = block * walls.resolution
        room = (ndimage.distance_transform_edt(~solid) - 0.5) * self._step - radius
        rows, columns = np.nonzero(room > 0.0)
        corner = complex(column, row)
        self.nodes: Points = walls.to_world(corner + block * (columns + 0.5 + 1j * (rows + 0.5)))
        """Every point at which a person fits."""
        cost = 1.0 + WALL_COST * np.maximum(1.0 - room[rows, columns] / COMFORT, 0.0)
        self._graph = _lattice(rows, columns, cost * self._step)

    def has_room(self, point: complex) -> bool:
        """Whether a person fits there, or within a step or two."""
        near = bool((abs(self.nodes - point) <= 2.0 * self._step).any())
        return near and not not_free(self._walls.at(point))

    def costs(self, start: complex) -> Lengths:
        """Of walking to each node: about the distance, m, or infinite if there is no way."""
        costs: Lengths = dijkstra(self._graph, directed=False, indices=self._nearest(start))
        return costs

    def route(self, start: complex, end: complex) -> list[complex]:
        """Straight if there is room, or else the cheapest way. Empty if there is none."""
        line = np.linspace(start, end, ceil(abs(end - start) / self._step) + 1).tolist()
        needed = self._radius + self._step
        if all(self._walls.clearance(point, needed) >= needed for point in line):
            return [start, end]
        costs, onward = dijkstra(
            self._graph, directed=False, indices=self._nearest(end), return_predecessors=True
        )
        nodes = [self._nearest(start)]
        if np.isinf(costs[nodes[0]]):
            return []
        while onward[nodes[-1]] >= 0:
            nodes.append(onward[nodes[-1]])
        return [start, *self.nodes[nodes[1:-1]].tolist(), end]

    def _nearest(self, point: complex) -> int:
        return int(abs(self.nodes - point).argmin())


def _window(low: float, high: float, size: int, block: int) -> tuple[int, int]:
    """The first cell and the number of blocks, reaching at most a block beyond the map."""
    first = max(floor(low), -block)
    return first, max(ceil((min(high, size + block) - first) / block), 1)


def _lattice(rows: NDArray[np.intp], columns: NDArray[np.intp], cost: Lengths) -> sparse.csr_matrix:
    """Joins each node to its eight neighbours, at their mean cost for a step."""
    number = np.full((rows.max(initial=0) + 2, columns.max(initial=0) + 2), -1)
    number[rows, columns] = np.arange(len(rows))
    edges = []
    for down, across in NEIGHBOURS:
        neighbour = number[rows + down, columns + across]
        start, end = np.flatnonzero(neighbour >= 0), neighbour[neighbour >= 0]
        edges.append((start, end, 0.5 * (cost[start] + cost[end]) * np.hypot(down, across)))
    start, end, weight = map(np.concatenate, zip(*edges, strict=True))
    return sparse.csr_matrix((weight, (start, end)), (len(rows), len(rows)))
