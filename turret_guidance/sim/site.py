"""What stands round the vehicle: all of it in a simulation, and what was recorded in a replay."""

import numpy as np
from numpy.typing import ArrayLike

from turret_guidance.errors import InputError
from turret_guidance.model.state import State, direction, wrap
from turret_guidance.scenario.map_paths import find_map
from turret_guidance.scenario.parameters import Pursuer, Scenario
from turret_guidance.sensing.samples import GridSample, ScanSample
from turret_guidance.sim.bystanders import bystanders_of
from turret_guidance.sim.motion.path import Path
from turret_guidance.sim.thinned import Thinned
from turret_guidance.surroundings.grid import (
    FREE,
    MAX_SIDE,
    Cells,
    Grid,
    Lengths,
    Points,
    not_free,
)

MAX_SCANS = 300


class OccupiedOnly(Grid):
    """A grid in which unknown cells, and all beyond its edges, count as free."""

    def at(self, points: ArrayLike) -> Cells:
        """The value under each point."""
        return np.maximum(super().at(points), np.int8(FREE))

    def crop(self, row: int, column: int, height: int, width: int) -> Cells:
        """A copy of a block of cells."""
        return np.maximum(super().crop(row, column, height, width), np.int8(FREE))


class Site:
    """Walls and bystanders block the way and the view. Keep-out zones and the fence bar the way."""

    def __init__(self, scenario: Scenario) -> None:
        """An empty field within the scenario's fence, for a recording to fill by `receive`."""
        self.walls: Grid | None = None
        self.keep_out: Grid | None = None
        self.fence: Points = np.array(scenario.fence.corners, complex)
        self.bystanders: list[Path] = []
        self.bystander_radius = scenario.plant.bystanders.radius
        self.returns = Thinned[Points](MAX_SCANS)
        """Of some recorded scans, by stamp."""
        self._subject_radius, self._simulated = scenario.target.radius, False

    @classmethod
    def simulated(cls, scenario: Scenario) -> "Site":
        """The plant's, in which unknown cells are walls. Raises `InputError` if it is unusable."""
        site, plant = cls(scenario), scenario.plant
        site.walls = read_grid("plant.map", plant.map)
        site.keep_out = read_grid("plant.keep_out", plant.keep_out, OccupiedOnly)
        if site.walls is not None:
            _check_start(site.walls, scenario.pursuer)
        site.bystanders, site._simulated = bystanders_of(scenario, site.walls), True
        return site

    @property
    def obstructed(self) -> bool:
        """Whether anything could block the view."""
        return self.walls is not None or bool(self.bystanders)

    def receive(self, role: str, sample: object) -> None:
        """Take any recorded sample. A simulated site knows better, and ignores it."""
        if self._simulated:
            return
        if isinstance(sample, GridSample) and _is_sound(sample):
            grid = OccupiedOnly(sample.origin, sample.resolution, np.asarray(sample.cells, np.int8))
            if role == "map":
                self.walls = grid
            else:
                self.keep_out = grid
        elif isinstance(sample, ScanSample):
            self.returns.offer(sample.stamp, _returns(sample))

    def bystanders_at(self, time: float) -> list[complex]:
        """Where each one is."""
        return [complex(*each.at(time)[:2]) for each in self.bystanders]

    def cast(self, start: complex, angles: ArrayLike, reach: float, time: float) -> Lengths:
        """How far each ray goes before a wall or a bystander; infinite beyond `reach`."""
        angles = np.atleast_1d(angles)
        ranges = np.full(len(angles), np.inf)
        if self.walls is not None:
            across = abs(complex(self.walls.to_cells(start))) + sum(self.walls.cells.shape)
            ranges = self.walls.cast(start, angles, min(reach, across * self.walls.resolution))
        for centre in self.bystanders_at(time):
            ranges = np.minimum(
                ranges, cast_at_circle(start, angles, centre, self.bystander_radius)
            )
        return np.where(ranges < reach, ranges, np.inf)

    def hides(self, state: State, time: float) -> bool:
        """Whether the camera's line of sight is blocked, short of the subject's own circle."""
        if not self.obstructed:
            return False
        sight = complex(state.target.x, state.target.y) - state.camera
        reach = abs(sight) - self._subject_radius
        return bool(np.isfinite(self.cast(state.camera, direction(sight), reach, time))[0])


def cast_at_circle(start: complex, angles: ArrayLike, centre: complex, radius: float) -> Lengths:
    """How far each ray goes before it enters the circle; infinite if it never does."""
    seen = (centre - start) * np.exp(-1j * np.asarray(angles))
    entry = seen.real - np.sqrt(np.maximum(radius**2 - seen.imag**2, 0.0))
    return np.where((abs(seen.imag) < radius) & (entry > 0.0), entry, np.inf)


def read_grid(key: str, name: str, kind: type[Grid] = Grid) -> Grid | None:
    """The map that a parameter names, if it names one."""
    if not name:
        return None
    from turret_guidance.files.map_file import read_map  # Pillow is loaded only for a map.

    try:
        (x, y, yaw), resolution, cells = read_map(find_map(name), MAX_SIDE)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    # Rounded as they are after a trip through an OccupancyGrid, so that `sim` and `sil` agree.
    return kind((x, y, round(wrap(yaw), 9)), float(np.float32(resolution)), cells)


def _check_start(walls: Grid, pursuer: Pursuer) -> None:
    x, y, radius = pursuer.x, pursuer.y, pursuer.radius
    if not_free(walls.at(complex(x, y))):
        raise InputError(f"pursuer.x, pursuer.y: ({x:g}, {y:g}) is not free in plant.map")
    if 2.0 * radius > min(walls.cells.shape) * walls.resolution:
        raise InputError(f"pursuer.radius = {radius:g}: the vehicle is wider than plant.map")


def _is_sound(grid: GridSample) -> bool:
    placed = bool(np.isfinite([*grid.origin, grid.resolution]).all()) and grid.resolution > 0.0
    return placed and np.ndim(grid.cells) == 2 and np.size(grid.cells) > 0


def _returns(scan: ScanSample) -> Points:
    (x, y, yaw), ranges = scan.pose, np.asarray(scan.ranges, float).ravel()
    beams = np.flatnonzero((ranges > max(scan.range_min, 0.0)) & (ranges < scan.range_max))
    angles = yaw + scan.angle_min + scan.angle_increment * beams
    points: Points = complex(x, y) + ranges[beams] * np.exp(1j * angles)
    return points[np.isfinite(points)]
