"""The likely mistake behind a rate, from the ratio of what it claims to what happened."""

from cmath import rect
from math import degrees, tau

SPEED_UNITS = {"knots": 1.944, "mph": 2.237, "ft/s": 3.281, "km/h": 3.6, "cm/s": 100.0, "mm/s": 1e3}
TURN_UNITS = {"rev/s": 1.0 / tau, "rpm": 60.0 / tau, "deg/s": degrees(1.0)}
NEAR = 0.2
WORLD_FRAME = "it must be in the child frame, not the world frame"


def of_velocity(moved: complex, reckoned: complex, yaw: float, constant: bool) -> str:
    """What is probably wrong with the linear velocity."""
    ratio = reckoned / moved if moved else 0j
    if abs(ratio - rect(1.0, yaw)) < min(2.0 * NEAR, abs(ratio + 1.0) - 1e-3):
        return WORLD_FRAME
    fallback = f"check its units and the wheels' grip; {WORLD_FRAME}"
    return _cause(ratio, reckoned, constant, SPEED_UNITS, "m/s") or fallback


def of_yaw_rate(turned: complex, reckoned: complex, constant: bool) -> str:
    """What is probably wrong with the yaw rate."""
    ratio = reckoned / turned if turned else 0j
    return _cause(ratio, reckoned, constant, TURN_UNITS, "rad/s") or "check its units and its bias"


def _cause(
    ratio: complex, reckoned: complex, constant: bool, units: dict[str, float], proper: str
) -> str:
    if not reckoned:
        return "it is left at zero"
    if abs(ratio + 1.0) < NEAR:
        return "its sign is reversed"
    unit = min(units, key=lambda name: abs(ratio / units[name] - 1.0))
    if abs(ratio / units[unit] - 1.0) < NEAR:
        return f"it seems to be in {unit}, not {proper}"
    return "it is stuck at one value" if constant else ""
