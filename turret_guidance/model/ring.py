"""The ground ranges from which a level vehicle can have the target in view."""

from math import inf, pi, sqrt, tan

from turret_guidance.scenario.parameters import Scenario


def over_ground(slant: float, height: float) -> float:
    """The ground range at a slant range; zero if the height alone exceeds it."""
    return sqrt(max(slant * slant - height * height, 0.0)) if height else slant


def ring(scenario: Scenario, height: float) -> tuple[float, float]:
    """The nearest and the farthest. Inside lies the blind cone, or `sensor.min_range`.

    `height` is the camera's, above the target.
    """
    sensor, tilt = scenario.sensor, scenario.tilt
    # Only the height by which the whole vehicle is above the target keeps it clear of them.
    clearance = max(height - max(scenario.turret.z, 0.0), 0.0)
    near, far = over_ground(sensor.min_range, clearance), over_ground(sensor.range, height)
    if not scenario.spatial:
        return near, far
    shallowest, steepest = tilt.min - sensor.half_vertical, tilt.max + sensor.half_vertical
    if height < 0.0:
        shallowest, steepest = -steepest, -shallowest
    return max(near, _reach(abs(height), steepest)), min(far, _reach(abs(height), shallowest))


def height_trouble(scenario: Scenario, height: float) -> str:
    """Why no ground range will do at this height, or nothing."""
    near, far = ring(scenario, height)
    if near < far:
        return ""
    side = "above" if height >= 0.0 else "below"
    cause = "sensor.range" if abs(height) >= scenario.sensor.range else "tilt.min and tilt.max"
    return f"capture is impossible at this height {side} the target: limited by {cause}"


def _reach(height: float, depression: float) -> float:
    """Where a ray at this angle towards the target's level meets it."""
    if depression <= 0.0:
        return inf
    return height / tan(depression) if depression < 0.5 * pi else 0.0
