"""For RViz: the vehicle, the target, what the sensor covers, the plan, and the surroundings."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface.encode import height_of, set_planar_pose, set_time
from turret_guidance.model.sight import footprint
from turret_guidance.model.state import State
from turret_guidance.sensing.samples import ScanSample

Colour = tuple[float, float, float]
BLUE, CYAN, WHITE = (0.2, 0.5, 1.0), (0.2, 0.9, 0.9), (0.9, 0.9, 0.9)
GREEN, AMBER, RED = (0.2, 0.8, 0.3), (1.0, 0.6, 0.1), (0.9, 0.2, 0.2)
LINE_WIDTH = 0.01
"""As a share of the sensor's range, like every size here."""
RAYS = 49
"""Across the sector."""
MAX_RETURNS = 360
WALL_RAYS, WALL_REACH = 180, 40.0
"""All round the vehicle, and how far they go, in its radii."""


class Markers:
    """One picture. Each marker fades after a second."""

    def __init__(self, guidance: Guidance, output: Output, scan: ScanSample | None) -> None:
        """`scan` is the last that guidance was given."""
        self._guidance, self._output, self._scan = guidance, output, scan
        self._scenario = guidance.scenario

    def array(self) -> Any:
        """A MarkerArray, which clears the display while an input is unusable."""
        state = self._output.state
        if state is None or self._output.geometry is None:
            return MarkerArray(markers=[Marker(action=Marker.DELETEALL)])
        level = float(state.space.target_z) if state.space else 0.0
        height = height_of(state, self._scenario)
        return MarkerArray(
            markers=[
                *self._bodies(state, height, level),
                *self._view(state, height, level),
                *self._ways(height),
                *self._surroundings(complex(*state.pursuer[:2]), height),
            ]
        )

    def _bodies(self, state: State, height: float, level: float) -> Iterator[Any]:
        vehicle = self._marker("vehicle", Marker.ARROW, BLUE, 0.03)
        vehicle.scale.x *= 5.0
        set_planar_pose(vehicle.pose, state.pursuer.x, state.pursuer.y, state.yaw, height)
        target = self._marker("target", Marker.SPHERE, WHITE, 0.08)
        set_planar_pose(target.pose, state.target.x, state.target.y, state.target.heading, level)
        yield from (vehicle, target)
        if radius := self._scenario.pursuer.radius:
            circle = radius * np.exp(1j * np.linspace(-np.pi, np.pi, 25))
            yield self._line("radius", BLUE, complex(*state.pursuer[:2]) + circle, height)

    def _view(self, state: State, height: float, level: float) -> Iterator[Any]:
        sensor, space, at = self._scenario.sensor, state.space, state.camera
        colour = GREEN if self._output.view.in_view else AMBER
        camera_z = level + space.height if space else 0.0
        if state.pivot or camera_z != height:
            camera = self._marker("camera", Marker.CUBE, colour, 0.03)
            set_planar_pose(camera.pose, at.real, at.imag, state.boresight, camera_z)
            yield camera
        if space is None:
            yield self._line("sector", colour, self._sector(state), level)
        else:
            yield self._line("footprint", colour, footprint(sensor, state, space), level)
            plumb_line = self._line("height", WHITE, [at, at], level)
            plumb_line.points[0].z = float(camera_z)
            yield plumb_line

    def _sector(self, state: State) -> Iterable[complex]:
        """From the camera, and cut off by what blocks the view."""
        sensor = self._scenario.sensor
        angles = state.boresight + np.linspace(-sensor.half_angle, sensor.half_angle, RAYS)
        far = self._guidance.sight_limits(state.camera, angles, sensor.range)
        rays = np.exp(1j * angles)
        outer, inner = far * rays, np.minimum(far, sensor.min_range) * rays
        return list(state.camera + np.concatenate([outer, inner[::-1], outer[:1]]))

    def _ways(self, height: float) -> Iterator[Any]:
        path, route = self._guidance.path, self._guidance.route
        yield self._line("plan", BLUE, [] if path is None else path.x + 1j * path.y, height)
        if self._guidance.inputs.surroundings.world is not None:
            yield self._line("route", CYAN, [] if route is None else route, height)

    def _surroundings(self, here: complex, height: float) -> Iterator[Any]:
        scenario = self._scenario
        if corners := scenario.fence.corners:
            yield self._line("fence", RED, [*corners, corners[0]], height)
        if scenario.obstacles.map or scenario.obstacles.scan:
            yield self._dots("walls", WHITE, self._walls(here), height)
        if self._scan is not None:
            yield self._dots("scan", RED, _returns(self._scan), height)

    def _walls(self, here: complex) -> Iterable[complex]:
        """Those that face the vehicle, where guidance has them from the map and from past scans."""
        angles = np.linspace(-np.pi, np.pi, WALL_RAYS, endpoint=False)
        reach = WALL_REACH * self._scenario.pursuer.radius
        far = self._guidance.sight_limits(here, angles, reach)
        return list((here + far * np.exp(1j * angles))[far < reach])

    def _marker(self, name: str, kind: int, colour: Colour, size: float) -> Any:
        red, green, blue = colour
        made = Marker(ns=name, type=kind, color=ColorRGBA(r=red, g=green, b=blue, a=1.0))
        made.header.frame_id, made.lifetime.sec = self._guidance.inputs.pursuer.frame, 1
        set_time(made.header.stamp, self._output.stamp)
        made.scale.x = made.scale.y = made.scale.z = size * self._scenario.sensor.range
        return made

    def _line(self, name: str, colour: Colour, points: Iterable[complex], z: float) -> Any:
        made = self._marker(name, Marker.LINE_STRIP, colour, LINE_WIDTH)
        made.points = [Point(x=float(point.real), y=float(point.imag), z=z) for point in points]
        made.action = Marker.ADD if made.points else Marker.DELETE
        return made

    def _dots(self, name: str, colour: Colour, points: Iterable[complex], z: float) -> Any:
        made = self._line(name, colour, points, z)
        made.type = Marker.POINTS
        return made


def _returns(scan: ScanSample) -> Iterable[complex]:
    """Where guidance placed them, which shows a laser that is mounted otherwise than tf says."""
    (x, y, yaw), ranges = scan.pose, np.asarray(scan.ranges, float)
    beams = np.flatnonzero((ranges > max(scan.range_min, 0.0)) & (ranges < scan.range_max))
    beams = beams[:: 1 + len(beams) // (MAX_RETURNS + 1)]
    angles = yaw + scan.angle_min + beams * scan.angle_increment
    return list(complex(x, y) + ranges[beams] * np.exp(1j * angles))
