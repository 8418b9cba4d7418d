"""All that is known of the surroundings, with a distance field kept round the vehicle."""

import numpy as np
from numpy.typing import ArrayLike

from turret_guidance.model.state import direction
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.distance_field import DistanceField
from turret_guidance.surroundings.grid import (
    FREE,
    Lengths,
    Mask,
    Points,
    cast_rays,
    occupied,
)
from turret_guidance.surroundings.layers import Disc, Drawing, Excerpt, Layers
from turret_guidance.surroundings.movers import Mover, Movers
from turret_guidance.surroundings.patch import Patch
from turret_guidance.surroundings.scan import Scan
from turret_guidance.surroundings.scan_grid import ScanGrid

CELLS_PER_RADIUS = 5.0
SIZE = 256
"""Cells along each side of the field. A vehicle that must look further ahead gets larger cells."""
MARGIN = 1.2
"""The gap that is kept to an obstacle, in cells. It covers the error of drawing on them."""
OFF_CENTRE = 0.13
"""The field is drawn again when the vehicle is this share of its side from the middle."""
REFRESH, TIDYING = 0.5, 2.0
"""How often the field takes in the scans, s; and changes that only roughen its walls.

The guard also has the newest scan itself.
"""
SHARES = (np.arange(32) + 0.5) / 32
CROSS = np.array([0, 1, -1, 1j, -1j])[:, None]
APART = 6.0
"""A new return within this many cells of an obstacle is taken for more of it, not for a person."""
NO_POINTS: Points = np.zeros(0, complex)


class Surroundings:
    """Call `cover` and `move_to` at each tick before asking anything."""

    def __init__(self, scenario: Scenario) -> None:
        """Start with only the fence."""
        self.layers = Layers(scenario.fence.corners)
        self._radius, self._scanned = scenario.pursuer.radius, scenario.obstacles.scan
        self.cell = 0.0
        """The side of a cell, m."""
        self._drawing: Drawing | None = None
        self._drawn: list[Excerpt] = []
        self._time = self._refreshed = self._built = self._scan_time = 0.0
        self.field: DistanceField
        self.forget_scans()

    @property
    def least_clearance(self) -> float:
        """From the vehicle's origin to an obstacle, m."""
        return self._radius + MARGIN * self.cell

    @property
    def movers(self) -> list[Mover]:
        """Everything that moves but the subject, where it should be by now."""
        return [each.after(self._time - self._scan_time) for each in self._movers.tracks]

    def forget_scans(self) -> None:
        """As when the clock or the frame has changed."""
        self.layers.scans = ScanGrid(self.cell) if self._scanned and self.cell else None
        self._movers, self._drawing = Movers(), None
        self.returns = NO_POINTS
        """Of the newest scan, but for the subject's."""
        self.fixed_returns = NO_POINTS
        """The same, but for the movers' too."""
        self._scan: Scan | None = None
        self._start: complex | None = None

    def keep_away(self, points: list[complex], distance: float) -> None:
        """Have routes keep the vehicle's origin this far from each point."""
        discs = tuple(Disc(each, distance - self._radius) for each in points) if distance else ()
        if discs != self.layers.discs:
            self.layers.discs, self._drawing = discs, None

    def cover(self, reach: float) -> None:
        """Have the field reach this far from the vehicle, m. Widening it forgets the scans."""
        if 2.0 * reach > SIZE * self.cell:
            self.cell = max(self._radius / CELLS_PER_RADIUS, 2.4 * reach / SIZE)
            self.forget_scans()

    def move_to(self, here: complex, time: float) -> None:
        """Keep the field round the vehicle, and up to date. `time` is in seconds."""
        self._time, drawing, layers = time, self._drawing, self.layers
        self._start = here if self._start is None else self._start
        if drawing is None or self._outdated(drawing.patch, here):
            self._drawing = drawing = layers.draw(Patch.around(here, SIZE, self.cell))
            self._drawn = [Excerpt(each, drawing.patch) for each in (layers.map, layers.keep_out)]
            self._rebuild(drawing, layers.solid(drawing))
        elif layers.scans is not None and time - self._refreshed >= REFRESH:
            self._refreshed, solid = time, layers.solid(drawing)
            if self.field.differs(solid, slightly=time - self._built >= TIDYING):
                self._rebuild(drawing, solid)

    def add_scan(self, scan: Scan, time: float, subject: Disc | None) -> None:
        """Sort its returns into the subject's, the movers' and the fixed, and draw the last."""
        scans, points = self.layers.scans, scan.points
        if scans is None:
            return
        others = np.ones(len(points), bool)
        if subject is not None:
            others = abs(points - subject.centre) > subject.radius
        unmapped = others & scans.in_reach(scan)
        unmapped[unmapped] = ~self._at_a_wall(points[unmapped])
        new = unmapped.copy()
        new[unmapped] = self._was_free(scans, points[unmapped])
        moving = self._movers.update(scan, new, time - self._scan_time)
        scans.add(scan, points[unmapped & ~moving])
        if self._scan is None:
            self._refreshed = self._built = -np.inf
        self._scan, self._scan_time = scan, time
        self.returns, self.fixed_returns = points[others], points[others & ~moving]

    def known_free(self, points: Points) -> Mask:
        """Which points the map or the scans show to be free, or the vehicle first stood on."""
        first = abs(points - (self._start or 0j)) <= self._radius + 2.0 * self.cell
        return self.layers.known_free(points) | first

    def hides(self, camera: complex, subject: Disc, is_place: bool) -> bool:
        """Whether something stands between the camera and the subject's disc."""
        offset = subject.centre - camera
        length = abs(offset) - subject.radius
        if length <= 0.0:
            return False
        if not self._plainly_clear(camera, camera + offset * (length / abs(offset))):
            unseen = is_place and self.beside_free_space(subject)
            if self.sight_limits(camera, [direction(offset)], length, unseen)[0] < length:
                return True
        if self._scan is None:
            return False
        # The newest scan also has the movers, and what is too far away to be drawn.
        seen = (self.returns - camera) * (abs(offset) / offset)
        between = (seen.real > 0.0) & (seen.real < length - self.cell)
        return bool((between & (abs(seen.imag) < 0.6 * self._scan.spacing * seen.real)).any())

    def sight_limits(
        self,
        apex: complex,
        angles: ArrayLike,
        reach: float,
        unseen: bool = False,
        skip: float = 0.0,
    ) -> Lengths:
        """How far the view goes along each angle, up to `reach`, ignoring the first `skip` metres.

        With `unseen`, what the map does not know blocks it too.
        """
        layers = self.layers
        if not layers.grids:
            return np.full(np.shape(angles), reach)
        step = max(0.5 * min(each.resolution for each in layers.grids), reach / 20_000)
        blocks = self._not_known_free if unseen and layers.map else layers.known_obstacle
        return np.minimum(cast_rays(blocks, apex, angles, np.arange(skip, reach, step)), reach)

    def beside_free_space(self, place: Disc) -> bool:
        """Whether a line of sight to a place can lie wholly over cells known to be free."""
        around = place.centre + (place.radius + self.cell) * np.exp(0.25j * np.pi * np.arange(8))
        return bool(self.layers.known_free(around).any())

    def _plainly_clear(self, start: complex, end: complex) -> bool:
        """Whether the field shows room along a whole line, which spares casting a ray."""
        patch, slack = self.field.patch, abs(end - start) * SHARES[0] + 2.0 * self.cell
        if max(abs(start - patch.centre), abs(end - patch.centre)) > 0.48 * SIZE * patch.cell:
            return False
        return bool(self.field.to_solid(start + (end - start) * SHARES).min() > slack)

    def _not_known_free(self, points: Points) -> Mask:
        return ~self.layers.known_free(points)

    def _rebuild(self, drawing: Drawing, solid: Mask) -> None:
        self.field = DistanceField(drawing.patch, solid, drawing.to_zones)
        self._refreshed = self._built = self._time

    def _at_a_wall(self, points: Points) -> Mask:
        """Which returns are within a cell of a wall of the map."""
        if self.layers.map is None:
            return np.zeros(len(points), bool)
        return occupied(self.layers.map.at(points + self.cell * CROSS).max(axis=0))

    def _was_free(self, scans: ScanGrid, points: Points) -> Mask:
        """Which are in space that the scans showed to be free; or the map, with room to spare."""
        before = scans.around(points)
        free: Mask = (before == FREE).all(axis=1)
        if self.layers.map is not None and self._drawing is not None:
            field, room = self.field, APART * self.cell
            apart = field.patch.holds(points, room) & (field.to_solid(points) > room)
            free |= apart & (before <= FREE).all(axis=1)
        return free

    def _outdated(self, patch: Patch, here: complex) -> bool:
        if not patch.holds(here, (0.5 - OFF_CENTRE) * patch.size * patch.cell):
            return True
        return not all(map(Excerpt.matches, self._drawn, (self.layers.map, self.layers.keep_out)))
