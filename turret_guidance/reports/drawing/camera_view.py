"""What the camera sees, ray-cast in flat colours.

The tiles, the hills and the pictures on the walls are made up. They stand still in the world, so
they show how the camera moves. Vectors are (forward, left, up).
"""

from math import atan2, hypot, log2, pi, tan

import numpy as np
from matplotlib.colors import to_rgba_array
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from turret_guidance.model.sight import WIDEST
from turret_guidance.reports.drawing.track import BYSTANDER, Track
from turret_guidance.scenario.actuator import Array
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.grid import Grid, Mask, not_free

Picture = NDArray[np.uint8]
"""[row, column], as indices into COLOURS."""

FLAT_LENS = 1.1
"""The widest half angle, rad, that is drawn in true perspective, and not as a panorama."""
CHEST, WALL_HEIGHT = 1.1, 2.5
"""Above the ground, m. The point looked at is a person's chest."""
SMALLEST = 9.0
"""Pixels to the metre: a person who is far away is drawn no smaller."""
REFINEMENTS = 6
COLOURS = {
    "sky": "#dcebf7", "hills": "#a9c0b4", "ceiling": "#f4f4f1", "far": "#cbc4b2",
    "tile": "#d6cfbd", "other tile": "#bdb5a1", "wall": "#e2e5e9", "other wall": "#c4cad2",
    "skirting": "#7d848e", "picture": "#7fa8c9", "other picture": "#d9a86c",
    "subject": "#1b1f24", "bystander": BYSTANDER,
}  # fmt: skip
_INDEX = {name: index for index, name in enumerate(COLOURS)}
_PALETTE = np.rint(255 * to_rgba_array(list(COLOURS.values()))[:, :3]).astype(np.uint8)


class CameraView:
    """Renders the rows of a track. A planar run's camera is level with the subject."""

    def __init__(self, scenario: Scenario, track: Track, width: int, height: int) -> None:
        """The picture fits in that many pixels. With tilt it has the sensor's own shape."""
        self._scenario, self._track, sensor = scenario, track, scenario.sensor
        self._flat = sensor.half_angle <= FLAT_LENS
        half_width = tan(sensor.half_angle) if self._flat else min(sensor.half_angle, pi)
        if scenario.spatial:
            shape = tan(min(sensor.half_vertical, WIDEST)) / half_width
            width, height = min(width, round(height / shape)), min(height, round(width * shape))
        self.width, self.height = max(width, 2), max(height, 2)
        self._focal = 0.5 * self.width / half_width
        self._left, self._up = np.meshgrid(
            *((0.5 * (n - 1) - np.arange(n)) / self._focal for n in (self.width, self.height)),
            sparse=True,
        )
        level = (np.ones_like(self._left), self._left)
        level = level if self._flat else (np.cos(self._left), np.sin(self._left))
        self._rays = np.stack(np.broadcast_arrays(*level, self._up))
        # In a large open scene, people and tiles grow with the range, to stay visible.
        grows = track.site.walls is None
        self._scale = 2.0 ** round(log2(max(sensor.range / 8.0, 1.0))) if grows else 1.0

    def render(self, row: int) -> NDArray[np.uint8]:
        """The picture at one row, as RGB."""
        track = self._track
        camera, attitude = track.camera[row], track.attitude(row)
        x, y, z = np.tensordot(attitude.as_matrix(), self._rays, 1)
        level = np.maximum(np.sqrt(x * x + y * y), 1e-9)
        directions, slopes = (x + 1j * y) / level, z / level
        chest = CHEST * (1.0 if self._scenario.spatial else self._scale)
        altitude = max(track.height[row] + chest, 0.3)

        picture = np.empty((self.height, self.width), np.uint8)
        self._draw_landscape(picture, camera, directions, slopes, altitude)
        depth = np.full(slopes.shape, np.inf)
        if (walls := track.site.walls) is not None:
            depth = self._draw_walls(picture, walls, camera, directions, slopes, altitude)
        people = [(at, "bystander") for at in track.site.bystanders_at(track.times[row])]
        people.append((track.target[row], "subject"))
        for at, who in sorted(people, key=lambda person: -abs(person[0] - camera)):
            offset = at - camera
            rise = -track.height[row] if who == "subject" else chest - altitude
            visible = depth > abs(offset) - self._scenario.target.radius
            is_place = who == "subject" and track.is_place[row]
            picture[visible & self._figure(attitude, offset, rise, is_place)] = _INDEX[who]
        rgb: NDArray[np.uint8] = _PALETTE.take(picture, axis=0)
        return rgb

    def _draw_landscape(
        self, picture: Picture, camera: complex, directions: Array, slopes: Array, altitude: float
    ) -> None:
        if self._track.site.walls is None:
            bearing, relief = np.angle(directions), min(0.25 * self.width / self._focal, 0.3)
            skyline = (
                3.0 + np.sin(3 * bearing) + np.sin(8 * bearing + 1) + 0.6 * np.sin(29 * bearing)
            )
            picture[:] = _INDEX["sky"]
            picture[slopes < 0.1 * relief * skyline] = _INDEX["hills"]
        else:
            picture[:] = _INDEX["ceiling"]
        distance = altitude / np.maximum(-slopes, 1e-9)
        ground = (camera + directions * distance) / self._scale
        odd = (np.floor(ground.real) + np.floor(ground.imag)).astype(np.int64) & 1 == 1
        # Tiles that are only a few pixels deep would flicker.
        sharp = self._focal * self._scale * altitude > 3.0 * (distance**2 + altitude**2)
        picture[slopes < 0.0] = _INDEX["far"]
        picture[sharp & odd], picture[sharp & ~odd] = _INDEX["tile"], _INDEX["other tile"]

    def _draw_walls(
        self,
        picture: Picture,
        walls: Grid,
        camera: complex,
        directions: Array,
        slopes: Array,
        altitude: float,
    ) -> Array:
        """Returns each pixel's distance to its wall, over the ground."""
        ahead = directions[self.height // 2, self.width // 2]
        bearings, pixel = np.angle(directions / ahead), 0.5 / self._focal
        first = bearings.min()
        pixel = max(pixel, np.ptp(bearings) / (4 * self.width))
        beams = np.rint((bearings - first) / pixel).astype(int)
        fan = np.angle(ahead) + first + pixel * np.arange(beams.max() + 1)
        reach = max(3.0 * self._scenario.sensor.range, 30.0)
        distance, along, sideways = _faces(walls, camera, fan, reach)
        distance = distance[beams]
        z = altitude + slopes * distance
        wall = (distance < reach) & (z >= 0.0) & (z <= WALL_HEIGHT)
        hung = wall & (abs(z - 1.55) < 0.25) & (abs(along % 2.0 - 1.0) < 0.3)[beams]
        for name, where in (
            ("wall", wall),
            ("other wall", wall & sideways[beams]),
            ("skirting", wall & (z < 0.1)),
            ("picture", hung),
            ("other picture", hung & (along % 4.0 < 2.0)[beams]),
        ):
            picture[where] = _INDEX[name]
        return np.where(wall, distance, np.inf)

    def _figure(self, attitude: Rotation, offset: complex, rise: float, is_place: bool) -> Mask:
        """The pixels of a person, or of a place's marker, at that offset from the camera."""
        forward, left, up = attitude.inv().apply([offset.real, offset.imag, rise])
        depth = forward if self._flat else hypot(forward, left)
        if depth < 0.05:
            return np.zeros(self._left.shape, bool)
        across = left / depth if self._flat else atan2(left, forward)
        size = 1.0 if self._scenario.spatial else self._scale
        metre = max(size / depth, SMALLEST / self._focal)
        x, y = abs(self._left - across) / metre, (self._up - up / depth) / metre
        if is_place:
            marker: Mask = (abs(x + abs(y) - 0.22) < 0.04) | (x + abs(y) < 0.08)
            return marker
        head = x**2 + (y - 0.5) ** 2 < 0.12**2
        body = (x / 0.23) ** 4 + ((y - 0.02) / 0.35) ** 4 < 1.0
        legs = (abs(x - 0.09) < 0.075) & (y > -CHEST) & (y < 0.0)
        person: Mask = head | body | legs
        return person


def _faces(walls: Grid, start: complex, angles: Array, reach: float) -> tuple[Array, Array, Mask]:
    """Each ray's distance to a wall, how far along that it lands, and which way it faces."""
    rays = np.exp(1j * angles)
    inside = np.minimum(walls.cast(start, angles, reach), reach)
    outside = inside - 0.5 * walls.resolution
    for _ in range(REFINEMENTS):
        middle = 0.5 * (inside + outside)
        blocked = not_free(walls.at(start + rays * middle))
        inside, outside = np.where(blocked, middle, inside), np.where(blocked, outside, middle)
    before, after = (walls.to_cells(start + rays * each) for each in (outside, inside))
    sideways = np.floor(before.real) != np.floor(after.real)
    return inside, np.where(sideways, after.imag, after.real) * walls.resolution, sideways
