"""Plans that follow the route by pure pursuit. Random plans seldom find a door."""

from cmath import rect
from math import copysign, sqrt
from typing import NamedTuple

import numpy as np

from turret_guidance.laws.rollouts.envelope import STEPS, Batch
from turret_guidance.laws.rollouts.rollout import Rollout
from turret_guidance.model.state import clip, direction, wrap

SPACING = 0.1
"""Of the points that are pursued, as a share of the distance driven in a second at top speed."""
TURN_GAIN = 3.0
"""Yaw rate for each radian of error, 1/s."""
Seed = tuple[list[float], list[float]]
"""A plan's speeds and yaw rates."""


class Style(NamedTuple):
    """A way of pursuing the route."""

    pace: float
    """A share of the top speed."""
    look_ahead: float
    """In seconds, and `nearest` points further."""
    nearest: int
    sharp: float
    """With this error, rad, the vehicle turns without driving."""


STYLES = (
    (Style(0.75, 0.25, 4, 0.9), Style(0.3, 0.1, 2, 0.3)),
    (Style(1.0, 0.45, 4, 0.9), Style(0.5, 0.3, 3, 0.6)),
)
"""Those that are tried, in alternate rounds."""


def route_seeds(
    rollout: Rollout, route: Batch | None, forecast: Batch, standoff: float | None, turn: int
) -> list[Seed]:
    """Face the target, or drive the route: to its end, or to a `standoff` behind the forecast."""
    seeds = [facing(rollout, complex(forecast[STEPS // 4]))]
    if route is None:
        return seeds
    route = route[abs(route).argmin() :]
    if standoff is not None:
        route = np.r_[route, forecast]
    along = np.r_[0.0, np.cumsum(abs(np.diff(route)))]
    ends = np.full(STEPS, along[-1]) if standoff is None else along[-STEPS:] - standoff
    pursuit = Pursuit(rollout, route)
    return seeds + [pursuit.plan(ends, style) for style in STYLES[turn % len(STYLES)]]


class Pursuit:
    """Along a path in the frame of the rollouts, up to a point that may move along it."""

    def __init__(self, rollout: Rollout, path: Batch) -> None:
        """`path` starts near the vehicle."""
        self._rollout, self._spacing = rollout, 0.5 * SPACING * rollout.envelope.top
        along = np.r_[0.0, np.cumsum(abs(np.diff(path)))]
        marks = np.arange(0.0, along[-1] + self._spacing, self._spacing)
        self._points: list[complex] = np.interp(marks, along, path).tolist()

    def plan(self, ends: Batch, style: Style) -> Seed:
        """`ends` is how far along the path the vehicle may be at each step, m."""
        pace, look_ahead, nearest, sharp = style
        rollout, points, spacing = self._rollout, self._points, self._spacing
        envelope, last = rollout.envelope, len(points) - 1
        position, heading, speed, index = 0j, 0.0, rollout.motion.speed, 0
        speeds, yaw_rates = [], []
        paces = np.gradient(ends, rollout.times).tolist()
        for step, end, theirs in zip(rollout.steps.tolist(), ends.tolist(), paces, strict=True):
            while index < last and abs(points[index + 1] - position) <= abs(
                points[index] - position
            ):
                index += 1
            carrot = points[min(index + nearest + int(look_ahead * abs(speed) / spacing), last)]
            error, left = wrap(direction(carrot - position) - heading), end - index * spacing
            closing = copysign(min(abs(left), sqrt(envelope.surge * abs(left))), left)
            wanted = clip(theirs + closing, 0.0, pace * envelope.top)
            wanted *= max(1.0 - (error / sharp) ** 2, 0.25 if envelope.min_radius else 0.0)
            speed += clip(wanted - speed, -envelope.surge * step, envelope.surge * step)
            most = min(envelope.spin, envelope.max_accel / max(abs(speed), 1e-6))
            if envelope.min_radius:
                most = min(most, abs(speed) / envelope.min_radius)
            yaw_rate = clip(min(TURN_GAIN, 1.0 / step) * error, -most, most)
            position += rect(speed * step, heading + 0.5 * yaw_rate * step)
            heading += yaw_rate * step
            speeds.append(speed)
            yaw_rates.append(yaw_rate)
        return speeds, yaw_rates


def facing(rollout: Rollout, point: complex) -> Seed:
    """Stop, and turn to a point."""
    angle = direction(point)
    turned = np.minimum(0.8 * rollout.envelope.spin * rollout.times, abs(angle))
    yaw_rates = np.diff(turned, prepend=0.0) * copysign(1.0, angle) / rollout.steps
    return [0.0] * STEPS, yaw_rates.tolist()
