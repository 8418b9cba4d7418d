"""The last guard of `sensor.min_range`, for when no plan is being flown."""

from math import cos, inf, sin

from turret_guidance.model.geometry import Geometry
from turret_guidance.model.state import State
from turret_guidance.scenario.parameters import Scenario

CLEARANCE = 1.15
"""The pass is aimed at this many times `min_range`."""


def swerve(scenario: Scenario, state: State, geometry: Geometry) -> float:
    """The acceleration that passes clear of the target; zero if flying straight does."""
    clear = CLEARANCE * scenario.sensor.min_range
    distance, closing = geometry.range, geometry.closing_speed
    if not clear or closing <= 0.0 or distance > 2.0 * scenario.sensor.range:
        return 0.0
    across = geometry.bearing_rate * distance
    relative = (closing * closing + across * across) ** 0.5
    miss = distance * across / relative
    if abs(miss) >= clear:
        return 0.0
    # Turn the relative velocity to the circle's tangent within a quarter of the time to reach it.
    side = 1.0 if miss >= 0.0 else -1.0
    time = max(0.25 * (distance - clear) / closing, 2.0 / scenario.rate)
    wanted = relative * (clear - abs(miss)) / (max(distance, clear) * time)
    lead = state.pursuer.heading - geometry.bearing
    leverage = (closing * cos(lead) - across * sin(lead)) / relative
    if scenario.pursuer.max_accel == inf and abs(leverage) < 0.1:
        return 0.0
    return -side * wanted / leverage if leverage else 0.0
