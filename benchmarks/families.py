"""Random engagements of the same three kinds as cases/, for trials that are not those rows."""

from math import cos, pi, sin
from random import Random
from typing import NamedTuple

from turret_guidance.model.state import Body, wrap


class Family(NamedTuple):
    """One kind of vehicle and subject."""

    rate: float
    range: float
    half_angle: float
    speed: float
    max_accel: float
    max_torque: float
    distance: tuple[float, float]
    target_speed: tuple[float, float]
    target_accel: float
    lead: float
    max_rate: tuple[float, float]


FAMILIES = {
    "paper": Family(
        100, 500, pi / 4, 400, 100, 0.05, (4e3, 8e3), (150, 400), 20, 1.05, (0.02, 0.11)
    ),
    "drone": Family(20, 120, pi / 12, 20, 6, 0.01, (400, 1200), (2, 14), 0.3, 2.36, (0.01, 0.05)),
    "boat": Family(10, 50, pi / 18, 5, 0.4, 0.002, (200, 600), (0, 3), 0.02, pi, (0.004, 0.022)),
}


def draw(kind, seed, limited_mount=False):
    """The parameters of one engagement. It need not be feasible."""
    family, random = FAMILIES[kind], Random(f"{kind} {seed} {limited_mount}")
    uniform = random.uniform
    while True:
        distance, bearing = uniform(*family.distance), uniform(-pi, pi)
        speed, accel = uniform(*family.target_speed), family.target_accel * uniform(-1, 1)
        target = Body(
            distance * cos(bearing), distance * sin(bearing), uniform(-pi, pi), speed, accel / speed
        )
        if meeting := _meeting_time(family, target):
            break
    lead, pan = family.lead * uniform(-1, 1), uniform(-pi / 2, pi / 2)
    turning = 0.5 * abs(lead) * family.speed / family.max_accel
    values = {
        "rate": family.rate,
        "alpha": random.choice([0.1, 0.5, 0.9]),
        "deadline": (meeting + turning) * uniform(1.1, 1.6),
        "sensor.range": family.range,
        "sensor.min_range": family.range / 5,
        "sensor.half_angle": family.half_angle,
        "pursuer.heading": wrap(bearing + lead),
        "pursuer.speed": family.speed,
        "pursuer.accel_scale": family.max_accel,
        "pursuer.max_accel": family.max_accel,
        "turret.pan": pan,
        "turret.torque_scale": family.max_torque,
        "turret.max_torque": family.max_torque,
        "target.accel": accel,
    } | {f"target.{name}": getattr(target, name) for name in ("x", "y", "heading", "speed")}
    if limited_mount:
        values["turret.min_pan"] = pan - uniform(0.0, 0.6)
        values["turret.max_pan"] = pan + uniform(0.0, 0.6)
        values["turret.max_rate"] = uniform(*family.max_rate)
    return values


def _meeting_time(family, target):
    """When a straight flight could first meet the target, if that is soon enough to matter."""
    step = family.distance[1] / family.speed / 100
    for index in range(1, 300):
        there = target.after(index * step)
        if abs(complex(there.x, there.y)) <= family.speed * index * step:
            return index * step
    return None
