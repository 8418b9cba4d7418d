"""Long routes, found a patch at a time, so that no call's work depends on the size of the map.

This is Block A* (Yap, Burch, Holte and Schaeffer, 2011): each step solves one tile, and hands the
costs at its border on to the tiles beside it.
"""

from dataclasses import dataclass
from functools import lru_cache
from heapq import heappop, heappush
from math import floor, inf

import numpy as np

from turret_guidance.surroundings.cost_to_go import MOVES, Graph, Sources, chain
from turret_guidance.surroundings.grid import Cells, Indices, Lengths, Points
from turret_guidance.surroundings.patch import Patch
from turret_guidance.surroundings.world import Surroundings

TILE = 48
"""Nodes along a tile's side. It also holds the ring of nodes round those."""
PAD = 7
"""Further nodes that are drawn round it, for the obstacles just outside."""
GREED = 1.15
"""The weight of the distance left. A route is at most this much longer than the shortest."""
MOST_TILES = 1500
"""A search that has visited this many gives up. They take about 50 MB."""
Key = tuple[int, int]


@dataclass
class Tile:
    """For each node: its cost so far, the next node, and the tile that its cost came from."""

    graph: Graph
    seeds: Lengths
    came_from: Cells
    onward: Indices


class RouteSearch:
    """Spreads from one set of points until it has the cheapest way to any of another."""

    def __init__(self, world: Surroundings, sources: Sources, goals: Sources) -> None:
        """Nothing is searched yet."""
        self._world, self._cell, self._sources, self._goals = world, world.cell, sources, goals
        self._aim = complex(goals.points.mean()) if len(goals.points) else 0j
        self._slack = float(abs(goals.points - self._aim).max(initial=0.0))
        self._tiles: dict[Key, Tile] = {}
        self._pending: dict[Key, list[tuple[Points, Lengths, int]]] = {}
        self._queue: list[tuple[float, Key]] = []
        self._best: tuple[float, Key, int] = inf, (0, 0), 0
        self.steps = 0
        cells = sources.points / (2.0 * TILE * self._cell)
        keys = np.floor(cells.real) + 1j * np.floor(cells.imag)
        for key in np.unique(keys):
            points, costs = sources.points[keys == key], sources.costs[keys == key]
            self._offer((floor(key.imag), floor(key.real)), points, costs, -1)

    @property
    def done(self) -> bool:
        """Whether nothing that is left could give a better route."""
        while self._queue and self._queue[0][1] not in self._pending:
            heappop(self._queue)
        return not self._queue or self._queue[0][0] >= self._best[0] or self.gave_up

    @property
    def gave_up(self) -> bool:
        """Whether it has searched as widely as it may."""
        return len(self._tiles) >= MOST_TILES

    def step(self) -> None:
        """Solve the most promising tile."""
        if self.done:
            return
        self.steps += 1
        _, key = heappop(self._queue)
        tile = self._tiles.get(key) or self._new_tile(key)
        if not self._take_offers(key, tile):
            return
        seeded = np.flatnonzero(np.isfinite(tile.seeds))
        costs, onward = tile.graph.solve(seeded, tile.seeds[seeded])
        improved = costs < tile.seeds - 0.5 * self._cell
        tile.seeds = np.where(improved, costs, tile.seeds).astype(np.float32)
        tile.onward = np.where(improved, onward, tile.onward).astype(np.int16)
        nodes, extra = tile.graph.nodes(self._goals)
        if len(nodes):
            totals = costs[nodes] + extra
            self._best = min(self._best, (totals.min(), key, int(nodes[totals.argmin()])))
        for move, (down, across) in enumerate(MOVES):
            border = _border(down, across)
            if len(border := border[improved[border]]):
                points = tile.graph.points(border)
                self._offer((key[0] + down, key[1] + across), points, costs[border], move)

    def route(self) -> Points | None:
        """From the goal that was reached to its source; None if there is no way."""
        cost, key, node = self._best
        if cost == inf:
            return None
        parts = []
        for _ in range(8 * len(self._tiles)):
            tile = self._tiles[key]
            nodes = chain(tile.onward, node)
            parts.append(tile.graph.points(nodes))
            if (move := tile.came_from[nodes[-1]]) < 0:
                break
            key = key[0] - MOVES[move][0], key[1] - MOVES[move][1]
            node = int(self._tiles[key].graph.patch.flat_index(parts[-1][-1]))
        return np.concatenate(parts)

    def _offer(self, key: Key, points: Points, costs: Lengths, move: int) -> None:
        left = np.maximum(abs(points - self._aim) - self._slack, 0.0)
        self._pending.setdefault(key, []).append((points, costs, move))
        heappush(self._queue, (float((costs + GREED * left).min()), key))

    def _take_offers(self, key: Key, tile: Tile) -> bool:
        """Returns whether any was better than what the tile had."""
        any_better = False
        for points, costs, move in self._pending.pop(key):
            nodes, costs = tile.graph.nodes(Sources(points, costs))
            better = costs < tile.seeds[nodes] - 0.5 * self._cell
            nodes = nodes[better]
            np.minimum.at(tile.seeds, nodes, costs[better])
            tile.came_from[nodes], tile.onward[nodes] = move, -1
            any_better |= bool(len(nodes))
        return any_better

    def _new_tile(self, key: Key) -> Tile:
        row, column = (2 * (each * TILE - 1 - PAD) for each in key)
        field = self._world.layers.field(Patch(row, column, 2 * (TILE + 2 + 2 * PAD), self._cell))
        count = (TILE + 2) ** 2
        self._tiles[key] = tile = Tile(
            Graph(field, self._world.least_clearance, PAD),
            np.full(count, np.inf, np.float32),
            np.full(count, -1, np.int8),
            np.full(count, -1, np.int16),
        )
        return tile


@lru_cache
def _border(down: int, across: int) -> Indices:
    """The nodes of a tile's ring that belong to the tile in that direction."""
    spans = {-1: [0], 0: list(range(1, TILE + 1)), 1: [TILE + 1]}
    return np.array([row * (TILE + 2) + column for row in spans[down] for column in spans[across]])
