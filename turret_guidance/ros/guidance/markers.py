"""The vehicle, the target, the sector and the plan, for RViz."""

from collections.abc import Iterable

import numpy as np
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface.encode import set_planar_pose, set_time
from turret_guidance.model.geometry import in_view, sector_outline

BLUE, WHITE = (0.2, 0.5, 1.0), (0.9, 0.9, 0.9)
GREEN, AMBER = (0.2, 0.8, 0.3), (1.0, 0.6, 0.1)


def markers(guidance: Guidance, output: Output) -> MarkerArray:
    """Sized by the sensor's range. They fade after a second, and vanish while inputs are stale."""
    state, sensor = output.state, guidance.scenario.sensor
    if state is None or output.geometry is None:
        return MarkerArray(markers=[Marker(action=Marker.DELETEALL)])

    def marker(name: str, kind: int, colour: tuple[float, float, float], width: float) -> Marker:
        red, green, blue = colour
        made = Marker(ns=name, type=kind, color=ColorRGBA(r=red, g=green, b=blue, a=1.0))
        made.header.frame_id, made.lifetime.sec = guidance.inputs.pursuer.frame, 1
        set_time(made.header.stamp, output.stamp)
        made.scale.x = made.scale.y = made.scale.z = width * sensor.range
        return made

    def line(name: str, colour: tuple[float, float, float], points: Iterable[complex]) -> Marker:
        made = marker(name, Marker.LINE_STRIP, colour, 0.015)
        made.points = [Point(x=float(point.real), y=float(point.imag)) for point in points]
        made.action = Marker.ADD if made.points else Marker.DELETE
        return made

    vehicle = marker("vehicle", Marker.ARROW, BLUE, 0.06)
    vehicle.scale.x *= 5.0
    set_planar_pose(vehicle.pose, *state.pursuer[:2], state.pursuer.heading + state.crab)
    target = marker("target", Marker.SPHERE, WHITE, 0.12)
    set_planar_pose(target.pose, *state.target[:3])
    apex = complex(*state.pursuer[:2])
    seen = in_view(output.geometry, sensor)
    sector = line("sector", GREEN if seen else AMBER, sector_outline(sensor, apex, state.boresight))
    path = guidance.path
    plan = line("plan", BLUE, np.zeros(0) if path is None else path.x + 1j * path.y)
    return MarkerArray(markers=[vehicle, target, sector, plan])
