"""The map, the keep-out mask, the fence and the scans, laid over each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from turret_guidance.surroundings.distance_field import DistanceField, signed_distances
from turret_guidance.surroundings.grid import (
    FREE,
    Grid,
    Lengths,
    Mask,
    Points,
    not_free,
    occupied,
)
from turret_guidance.surroundings.patch import Patch
from turret_guidance.surroundings.scan_grid import ScanGrid

SLIGHT_DRIFT = 0.3
"""A map that has moved by less than this share of a cell is not drawn again."""


class Disc(NamedTuple):
    """A circle and all within it."""

    centre: complex
    radius: float


class Excerpt:
    """The part of a grid that was drawn on a patch, to tell whether a new one differs there."""

    def __init__(self, grid: Grid | None, patch: Patch) -> None:
        """Copies it, as its sender may change the cells in place and send them again."""
        self._drawn = self._checked = grid
        self._patch, self._cells = patch, grid.cells[patch.window(grid)].copy() if grid else None

    def matches(self, grid: Grid | None) -> bool:
        """Whether it has the same cells there, in nearly the same place."""
        drawn, patch = self._drawn, self._patch
        if grid is self._checked:
            return True
        if grid is None or drawn is None or self._cells is None:
            return False
        ends = patch.centre + np.array([0.25, -0.25]) * patch.size * patch.cell
        drift = abs(grid.to_world(drawn.to_cells(ends)) - ends).max()
        same = np.array_equal(grid.cells[patch.window(drawn)], self._cells)
        self._checked = grid
        return bool(same and drift <= SLIGHT_DRIFT * patch.cell)


class Drawing(NamedTuple):
    """The layers that do not change from scan to scan, on one patch."""

    patch: Patch
    walls: Mask
    unmapped: Mask
    """What the map does not show to be free. Without a map, nothing."""
    to_zones: Lengths | None
    """The signed distance to a keep-out zone or the fence."""


class Layers:
    """Each is optional. A wall on the map stands, whatever the scans show."""

    def __init__(self, fence: Sequence[complex]) -> None:
        """Start with only the fence."""
        self.fence = fence
        self.map: Grid | None = None
        self.keep_out: Grid | None = None
        self.scans: ScanGrid | None = None
        self.discs: tuple[Disc, ...] = ()
        """Further zones, such as `sensor.min_range` round each place of a round."""

    @property
    def grids(self) -> list[Grid]:
        """The map and the scans, of those that there are."""
        scanned = self.scans.grid if self.scans else None
        return [grid for grid in (self.map, scanned) if grid is not None]

    def draw(self, patch: Patch) -> Drawing:
        """The map, the mask and the fence."""
        walls = unmapped = np.zeros((patch.size, patch.size), bool)
        if self.map is not None:
            walls, unmapped = patch.draw_grid(self.map, occupied, not_free)
        to_zones = self._to_zones(patch)
        for centre, radius in self.discs:
            if patch.holds(centre, -radius - 16.0 * patch.cell):
                to_disc = abs(patch.points() - centre) - radius
                to_zones = to_disc if to_zones is None else np.minimum(to_zones, to_disc)
        return Drawing(patch, walls, unmapped, to_zones)

    def solid(self, drawing: Drawing) -> Mask:
        """What a plan must go round.

        With a map, that includes all that is unknown. With scans alone, a plan may count on what
        they have not yet shown, and the guard holds the vehicle back until they have.
        """
        if self.scans is None:
            return drawing.unmapped
        scanned = self.scans.on(drawing.patch)
        solid: Mask = drawing.walls | occupied(scanned) | (drawing.unmapped & (scanned != FREE))
        return solid

    def field(self, patch: Patch) -> DistanceField:
        """The distances on any patch."""
        drawing = self.draw(patch)
        return DistanceField(patch, self.solid(drawing), drawing.to_zones)

    def known_obstacle(self, points: Points) -> Mask:
        """Which points the map or the scans show to be occupied."""
        found = np.zeros(points.shape, bool)
        for grid in self.grids:
            found |= occupied(grid.at(points))
        return found

    def known_free(self, points: Points) -> Mask:
        """Which points one shows to be free, and neither to be occupied. With neither, all."""
        values = [grid.at(points) for grid in self.grids]
        if not values:
            return np.ones(points.shape, bool)
        free: Mask = ~not_free(np.maximum.reduce(values))
        return free

    def _to_zones(self, patch: Patch) -> Lengths | None:
        if self.keep_out is None and not self.fence:
            return None
        zones = np.zeros((patch.size, patch.size), bool)
        if self.keep_out is not None:
            zones |= patch.draw_grid(self.keep_out, occupied)[0]
        if self.fence:
            inside = patch.draw_polygon(self.fence)
            if not inside.any():  # Far outside, the way back is towards the nearest corner.
                corner = min(self.fence, key=lambda each: abs(each - patch.centre))
                lengths: Lengths = -abs(patch.points() - corner)
                return lengths
            zones |= ~inside
        return signed_distances(zones, patch.cell)
