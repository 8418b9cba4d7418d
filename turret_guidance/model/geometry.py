"""The line of sight, and the sector that the sensor covers."""

from cmath import rect
from math import hypot
from typing import NamedTuple

from turret_guidance.model.sight import in_the_picture
from turret_guidance.model.state import State, direction, wrap
from turret_guidance.scenario.parameters import Sensor

CONFIDENCE = 3.5
"""An estimated target is in view only if it is this many σ inside the sector."""
TOUCHING = 1e-9
"""The range, m, below which the line of sight has no direction of its own."""
SMALL_STEP = 0.25
"""A tick of more than this many sensor ranges, or radians, is too long to interpolate."""
GLIMPSES = 16


class Geometry(NamedTuple):
    """The paper's polar description of the engagement, measured from the camera."""

    range: float
    """r, m. With tilt, the slant range."""
    bearing: float
    """γ, rad, from the world's x axis."""
    bearing_rate: float
    """γ̇, rad/s."""
    closing_speed: float
    """v_c = −ṙ, m/s."""
    pointing_error: float
    """γ − ψ, rad, wrapped. With tilt, the target's angle to the left in the picture."""
    elevation_error: float = 0.0
    """With tilt, its angle above the middle of the picture, rad."""
    hidden: bool = False
    """Whether an obstacle blocks the line of sight."""


def line_of_sight(state: State) -> Geometry:
    """Measure the engagement: as the sensor has it, and so in space if there is tilt."""
    flat, space = over_the_ground(state), state.space
    if space is None:
        return flat
    across, above = in_the_picture(state, space)
    slant = hypot(flat.range, space.height)
    return Geometry(
        range=slant,
        bearing=flat.bearing,
        bearing_rate=flat.bearing_rate,
        closing_speed=flat.closing_speed * flat.range / max(slant, TOUCHING),
        pointing_error=across if slant >= TOUCHING else 0.0,
        elevation_error=above,
    )


def over_the_ground(state: State) -> Geometry:
    """The paper's planar geometry, from the camera. At r = 0 the target counts as dead ahead."""
    target = state.target
    offset = complex(target.x, target.y) - state.camera
    distance, bearing = abs(offset), direction(offset)
    if distance < TOUCHING:
        return Geometry(distance, wrap(state.boresight), 0.0, 0.0, 0.0)
    passing = (rect(target.speed, target.heading) - state.camera_velocity) * rect(1.0, -bearing)
    return Geometry(
        range=distance,
        bearing=bearing,
        bearing_rate=passing.imag / distance,
        closing_speed=-passing.real,
        pointing_error=wrap(bearing - state.boresight),
    )


def in_view(geometry: Geometry, sensor: Sensor, clearance: float = 0.0, slack: float = 0.0) -> bool:
    """Whether the target is within the ranges and in the picture: the one definition of it.

    It must be `clearance` metres from every edge, and a further `slack` radians from the sides.
    """
    distance = geometry.range
    return (
        not geometry.hidden
        and distance <= sensor.range - clearance
        and (distance >= sensor.min_range + clearance or not sensor.min_range)
        and in_picture(geometry, sensor, clearance / max(distance, TOUCHING), slack)
    )


def in_picture(geometry: Geometry, sensor: Sensor, inset: float = 0.0, slack: float = 0.0) -> bool:
    """Whether the sensor points at the target, at any range. `inset` is from every edge, rad."""
    above = geometry.elevation_error
    return abs(geometry.pointing_error) + inset + slack <= sensor.half_angle and (
        not above or abs(above) + inset <= sensor.half_vertical
    )


def glimpsed(before: Geometry, after: Geometry, sensor: Sensor, clearance: float) -> bool:
    """Whether the target cut a corner of the sector between two ticks.

    It is taken to move straight while the sensor turns evenly, with clearance for the error.
    With tilt it is also taken to rise evenly in the picture, which is rougher.
    """
    if before.hidden or after.hidden:
        return False
    turn = wrap(after.bearing - after.pointing_error - before.bearing + before.pointing_error)
    start = rect(before.range, before.pointing_error)
    move = rect(after.range, after.pointing_error + turn) - start
    rise = after.elevation_error - before.elevation_error
    if max(abs(turn), abs(rise)) > SMALL_STEP or abs(move) > SMALL_STEP * sensor.range:
        return False
    clearance += 0.25 * abs(turn * move)
    if before.elevation_error or after.elevation_error:
        swept = abs(turn) + abs(rise) + abs(move) / max(before.range, TOUCHING)
        clearance += 0.5 * before.range * swept * swept
    for step in range(1, GLIMPSES):
        share = step / GLIMPSES
        there = start + share * move
        distance, angle = abs(there), direction(there)
        across, above = wrap(angle - share * turn), before.elevation_error + share * rise
        if in_view(Geometry(distance, 0.0, 0.0, 0.0, across, above), sensor, clearance):
            return True
    return False


def sector_outline(sensor: Sensor, apex: complex, boresight: float) -> list[complex]:
    """The sector as a closed line of points x + iy, for drawing."""
    angles = [boresight + sensor.half_angle * step / 12.0 for step in range(-12, 13)]
    outer = [apex + rect(sensor.range, angle) for angle in angles]
    inner = [apex + rect(sensor.min_range, angle) for angle in reversed(angles)]
    return [*outer, *inner, outer[0]]
