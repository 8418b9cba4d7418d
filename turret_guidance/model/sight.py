"""The line of sight in three dimensions: through the vehicle's attitude, then pan, then tilt.

Vectors are (forward, left, up), from the camera. Each rotation is about one axis, so it is a turn
in a plane.
"""

from cmath import rect
from itertools import pairwise
from math import atan2, cos, hypot, sin, tan

from turret_guidance.model.state import Space, State, Vector3
from turret_guidance.scenario.parameters import Sensor, Turret

GRAVITY = 9.81
WIDEST = 1.5
"""rad. A wider half angle is drawn as this, since a picture is flat."""
POINTS_PER_EDGE = 8


def camera_offset(turret: Turret, roll: float, pitch: float) -> tuple[complex, float]:
    """`State.pivot`, and the camera's height above the vehicle's origin, at this attitude."""
    left, up = _unturn(turret.y, turret.z, -roll)
    up, forward = _unturn(up, turret.x, -pitch)
    return complex(forward, left), up


def from_the_body(state: State, space: Space) -> Vector3:
    """The target, along the vehicle's own axes."""
    return leaning(from_the_nose(state), space.height, space.roll, space.pitch)


def from_the_nose(state: State) -> complex:
    """The target over the ground, as forward + i left."""
    return (complex(state.target.x, state.target.y) - state.camera) * rect(1.0, -state.yaw)


def leaning(level: complex, height: float, roll: float, pitch: float) -> Vector3:
    """A target that lies there `from_the_nose`, in the frame of a vehicle with this attitude."""
    up, forward = _unturn(-height, level.real, pitch)
    left, up = _unturn(level.imag, up, roll)
    return forward, left, up


def in_the_picture(state: State, space: Space) -> tuple[float, float]:
    """The target's angles to the left of and above the sensor's axis, in the sensor's frame."""
    forward, left, up = from_the_body(state, space)
    forward, left = _unturn(forward, left, state.pan)
    up, forward = _unturn(up, forward, space.tilt)
    return atan2(left, forward), atan2(up, abs(forward))


def centring(sight: Vector3) -> tuple[float, float]:
    """The pan and the tilt that would centre a target that lies there `from_the_body`."""
    forward, left, up = sight
    return atan2(left, forward), atan2(-up, hypot(forward, left))


def best_tilt(sight: Vector3, pan: float) -> float:
    """The tilt that levels it in the picture, at the pan that the mount has."""
    forward, left, up = sight
    return atan2(-up, abs(forward * cos(pan) + left * sin(pan)))


def footprint(sensor: Sensor, state: State, space: Space) -> list[complex]:
    """The picture's edge on the target's level, cut off at the range, as a closed line x + iy."""
    wide, high = tan(min(sensor.half_angle, WIDEST)), tan(min(sensor.half_vertical, WIDEST))
    corners = [complex(wide, high), complex(-wide, high), -complex(wide, high)]
    corners += [complex(wide, -high), corners[0]]
    edge = [
        start + (end - start) * step / POINTS_PER_EDGE
        for start, end in pairwise(corners)
        for step in range(POINTS_PER_EDGE)
    ]
    farthest = max(sensor.range**2 - space.height**2, 0.0) ** 0.5
    points = []
    for pixel in [*edge, edge[0]]:
        x, y, z = _to_the_world((1.0, pixel.real, pixel.imag), state, space)
        level = hypot(x, y) or 1e-12
        reach = -space.height / z * level if z * space.height < 0.0 else farthest
        points.append(state.camera + complex(x, y) * min(reach, farthest) / level)
    return points


def _to_the_world(ray: Vector3, state: State, space: Space) -> Vector3:
    x, y, z = ray
    z, x = _unturn(z, x, -space.tilt)
    x, y = _unturn(x, y, -state.pan)
    y, z = _unturn(y, z, -space.roll)
    z, x = _unturn(z, x, -space.pitch)
    return (*_unturn(x, y, -state.yaw), z)


def _unturn(first: float, second: float, angle: float) -> tuple[float, float]:
    """Two coordinates, in a frame turned by `angle` from the first axis towards the second."""
    c, s = cos(angle), sin(angle)
    return c * first + s * second, c * second - s * first
