"""Dijkstra's algorithm over the places on a patch where the vehicle fits.

A node stands for two by two cells. Costs are in metres, and more where there is little room.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from turret_guidance.surroundings.distance_field import DistanceField
from turret_guidance.surroundings.grid import Indices, Lengths, Points
from turret_guidance.surroundings.patch import Patch

ELBOW_ROOM, TOLL = 6.0, 1.5
"""Within this many cells of the least clearance, a metre costs up to this much more."""
SPARE = 0.4
"""A route needs this share of a cell beyond the least clearance, so that it can be driven."""
FAR = 1e9
MOVES = [(row, column) for row in (-1, 0, 1) for column in (-1, 0, 1) if row or column]


class Sources(NamedTuple):
    """Where routes end, and the cost of ending at each."""

    points: Points
    costs: Lengths

    @classmethod
    def near(cls, point: complex, radius: float) -> "Sources":
        """A point that may itself be just too close to an obstacle, and those round it."""
        along = np.linspace(-radius, radius, 9)
        offsets = (along + 1j * along[:, None]).ravel()
        offsets = offsets[abs(offsets) <= radius]
        return cls(point + offsets, 2.0 * abs(offsets))

    def joined(self, other: "Sources") -> "Sources":
        """These and those."""
        return Sources(np.r_[self.points, other.points], np.r_[self.costs, other.costs])


class Graph:
    """The nodes of a field, each joined to its eight neighbours."""

    def __init__(self, field: DistanceField, least_clearance: float, inset: int = 0) -> None:
        """`inset` nodes along each edge are left out."""
        row, column, size, cell = field.patch
        self.patch = Patch(row // 2 + inset, column // 2 + inset, size // 2 - 2 * inset, 2.0 * cell)
        cells = field.cells[2 * inset : size - 2 * inset, 2 * inset : size - 2 * inset]
        room = np.maximum(cells[::2], cells[1::2])
        room = (np.maximum(room[:, ::2], room[:, 1::2]).ravel() - least_clearance) / cell
        tolls = 1.0 + TOLL * np.maximum(1.0 - room / ELBOW_ROOM, 0.0) ** 2
        self.tolls = np.where(room >= SPARE, tolls * self.patch.cell, np.inf).astype(np.float32)
        """The cost of a step into each node; infinite where the vehicle does not fit."""

    def nodes(self, sources: Sources) -> tuple[Indices, Lengths]:
        """The sources that are on this patch, and where the vehicle fits."""
        nodes = self.patch.flat_index(sources.points)
        usable = self.patch.holds(sources.points) & np.isfinite(self.tolls[nodes])
        return nodes[usable], sources.costs[usable]

    def points(self, nodes: Indices) -> Points:
        """The centres of nodes."""
        rows, columns = np.divmod(nodes, self.patch.size)
        points: Points = self.patch.corner + (columns + 0.5 + 1j * (rows + 0.5)) * self.patch.cell
        return points

    def solve(self, nodes: Indices, costs: Lengths, limit: float = FAR) -> tuple[Lengths, Indices]:
        """The least cost from each node to a source, up to `limit`, and the next node on the way.

        At a source, and where there is no way, the next node is −1.
        """
        count = len(self.tolls)
        neighbours, lengths, starts = _edges(self.patch.size)
        weights = np.r_[self.tolls.take(neighbours) * lengths, costs + 1e-9]
        ends = np.r_[neighbours, nodes.astype(np.int32)]  # One more node leads to every source.
        starts = np.r_[starts, np.int32(len(ends))]
        graph = csr_matrix((weights, ends, starts), (count + 1, count + 1))
        totals, onward = dijkstra(graph, indices=count, return_predecessors=True, limit=limit)
        return totals[:-1], np.where((onward[:-1] < 0) | (onward[:-1] == count), -1, onward[:-1])


def chain(onward: Indices, node: int) -> Indices:
    """The nodes from one to its source."""
    nodes = [node]
    while (node := onward.item(node)) >= 0:
        nodes.append(node)
    return np.array(nodes)


@lru_cache
def _edges(size: int) -> tuple[NDArray[np.int32], NDArray[np.float32], NDArray[np.int32]]:
    """In compressed rows. An edge that would leave the patch ends on its border."""
    rows, columns = np.divmod(np.arange(size * size)[:, None], size)
    down, across = np.array(MOVES).T
    ends = np.clip(rows + down, 0, size - 1) * size + np.clip(columns + across, 0, size - 1)
    lengths = np.tile(np.hypot(down, across), size * size).astype(np.float32)
    starts = np.arange(size * size + 1, dtype=np.int32) * len(MOVES)
    return ends.ravel().astype(np.int32), lengths, starts
