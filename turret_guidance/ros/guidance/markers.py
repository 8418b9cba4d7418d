"""The vehicle, the target, what the sensor covers, and the plan, for RViz."""

from collections.abc import Iterable

import numpy as np
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface.encode import height_of, set_planar_pose, set_time
from turret_guidance.model.geometry import sector_outline
from turret_guidance.model.sight import footprint

Colour = tuple[float, float, float]
BLUE, WHITE = (0.2, 0.5, 1.0), (0.9, 0.9, 0.9)
GREEN, AMBER = (0.2, 0.8, 0.3), (1.0, 0.6, 0.1)


def markers(guidance: Guidance, output: Output) -> MarkerArray:
    """Sized by the sensor's range. They fade after a second, and vanish while inputs are stale."""
    state, sensor = output.state, guidance.scenario.sensor
    if state is None or output.geometry is None:
        return MarkerArray(markers=[Marker(action=Marker.DELETEALL)])

    def marker(name: str, kind: int, colour: Colour, width: float) -> Marker:
        red, green, blue = colour
        made = Marker(ns=name, type=kind, color=ColorRGBA(r=red, g=green, b=blue, a=1.0))
        made.header.frame_id, made.lifetime.sec = guidance.inputs.pursuer.frame, 1
        set_time(made.header.stamp, output.stamp)
        made.scale.x = made.scale.y = made.scale.z = width * sensor.range
        return made

    def line(name: str, colour: Colour, points: Iterable[complex], z: float) -> Marker:
        made = marker(name, Marker.LINE_STRIP, colour, 0.015)
        made.points = [Point(x=float(point.real), y=float(point.imag), z=z) for point in points]
        made.action = Marker.ADD if made.points else Marker.DELETE
        return made

    space, below = state.space, complex(*state.pursuer[:2])
    height, level = float(height_of(state)), float(space.target_z) if space else 0.0
    vehicle = marker("vehicle", Marker.ARROW, BLUE, 0.06)
    vehicle.scale.x *= 5.0
    set_planar_pose(vehicle.pose, below.real, below.imag, state.yaw, height)
    target = marker("target", Marker.SPHERE, WHITE, 0.12)
    set_planar_pose(target.pose, state.target.x, state.target.y, state.target.heading, level)
    path = guidance.path
    plan = line("plan", BLUE, np.zeros(0) if path is None else path.x + 1j * path.y, height)
    colour = GREEN if output.view.in_view else AMBER
    if space is None:
        sector = line("sector", colour, sector_outline(sensor, below, state.boresight), level)
        return MarkerArray(markers=[vehicle, target, sector, plan])
    picture = line("footprint", colour, footprint(sensor, state, space), level)
    plumb_line = line("height", WHITE, [below, below], level)
    plumb_line.points[0].z = height
    return MarkerArray(markers=[vehicle, target, picture, plan, plumb_line])
