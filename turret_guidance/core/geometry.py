"""The line of sight, and the sector that the sensor covers."""

from math import atan2, cos, hypot, sin
from typing import NamedTuple

from turret_guidance.core.parameters import Sensor
from turret_guidance.core.state import State, wrap

TOUCHING = 1e-9
"""The range, m, below which the line of sight has no direction of its own."""


class Geometry(NamedTuple):
    """The paper's polar description of the engagement."""

    range: float
    """r, m."""
    bearing: float
    """γ, rad, from the world's x axis."""
    bearing_rate: float
    """γ̇, rad/s."""
    closing_speed: float
    """v_c = −ṙ, m/s."""
    pointing_error: float
    """γ − ψ, rad, wrapped."""


def line_of_sight(state: State) -> Geometry:
    """Measure the engagement. At r = 0 the target counts as dead ahead of the sensor."""
    px, py, pursuer_heading, pursuer_speed, _ = state.pursuer
    tx, ty, target_heading, target_speed, _ = state.target
    boresight = pursuer_heading + state.crab + state.pan
    distance = hypot(tx - px, ty - py)
    if distance < TOUCHING:
        return Geometry(distance, wrap(boresight), 0.0, 0.0, 0.0)
    bearing = atan2(ty - py, tx - px)
    lead, aspect = pursuer_heading - bearing, target_heading - bearing
    return Geometry(
        distance,
        bearing,
        (target_speed * sin(aspect) - pursuer_speed * sin(lead)) / distance,
        pursuer_speed * cos(lead) - target_speed * cos(aspect),
        wrap(bearing - boresight),
    )


def in_view(geometry: Geometry, sensor: Sensor, clearance: float = 0.0) -> bool:
    """Whether the target lies in the sector, at least `clearance` metres from its edges."""
    distance = geometry.range
    return (
        distance <= sensor.range - clearance
        and (distance >= sensor.min_range + clearance or not sensor.min_range)
        and abs(geometry.pointing_error) + clearance / max(distance, TOUCHING) <= sensor.half_angle
    )
