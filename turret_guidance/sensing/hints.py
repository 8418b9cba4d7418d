"""The likely mistake behind a wrong rate, for its warning."""

from math import degrees, tau

SPEED_UNITS = {
    "m/s": 1.0,
    "knots": 1.944,
    "mph": 2.237,
    "ft/s": 3.281,
    "km/h": 3.6,
    "cm/s": 100.0,
    "mm/s": 1000.0,
}
"""How many of each make one of the first, which is the right one."""
TURN_UNITS = {"rad/s": 1.0, "rev/s": 1.0 / tau, "rpm": 60.0 / tau, "deg/s": degrees(1.0)}
NEAR = 0.2
"""The share by which a ratio may miss the one that a mistake would give."""


def wrong_rate(moved: complex, claimed: complex, constant: bool, units: dict[str, float]) -> str:
    """From the motion by the values and by the rate, and whether the rate never changes."""
    if abs(claimed) <= 0.01 * abs(moved):
        return "it is left at zero"
    if constant:
        return "it is stuck at one value"
    ratio = claimed / moved if moved else 0.0
    if abs(ratio + 1.0) < NEAR:
        return "its sign is reversed"
    right, *others = units
    unit = min(others, key=lambda name: abs(ratio / units[name] - 1.0))
    if abs(ratio / units[unit] - 1.0) < NEAR:
        return f"it seems to be in {unit}, not {right}"
    return "check its units, its frame and its bias"
