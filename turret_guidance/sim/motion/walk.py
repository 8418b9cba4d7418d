"""A person who walks along routes, rounding the corners and slowing for them."""

from collections.abc import Generator, Iterator, Sequence
from math import ceil, inf
from random import Random

import numpy as np
from scipy.ndimage import uniform_filter1d

from turret_guidance.model.state import Body, clip
from turret_guidance.scenario.plant_parameters import Wander
from turret_guidance.sim.motion.floor import Floor
from turret_guidance.sim.motion.path import Piece
from turret_guidance.sim.motion.wander import leg_duration
from turret_guidance.surroundings.grid import Lengths, Points

RUN_UP = 1.5
"""The time from rest to their pace, s. It sets the acceleration in corners too."""
PIECE_TIME = 0.05
"""The length of one straight piece, in seconds at their pace."""
MAX_PIECES = 100_000
CORNER = 0.8
"""The length of route over which a corner is rounded, m."""
SLOWEST = 0.05
"""The least pace, as a share of the top speed."""

Walk = Generator[Piece, None, tuple[float, Body]]
"""Some pieces. Returns the time at which they end, and the person then."""


def touring(
    body: Body, routes: Sequence[Sequence[complex]], pauses: Sequence[float]
) -> Iterator[Piece]:
    """Each route in turn from rest, with the pause after it. They stay at the end of the last."""
    time, pace, ahead = 0.0, body.speed, list[complex]()
    for route, pause in zip(routes, [*pauses[:-1], inf], strict=True):
        ahead += route
        if pause:
            time, body = yield from _walk(time, body, ahead, pace)
            time, body = yield from _stand(time, body, pause)
            ahead = []


def roaming(body: Body, floor: Floor, wander: Wander, random: Random) -> Iterator[Piece]:
    """From one random goal to the next, seldom turning back. `body.speed` is the top speed."""
    time, top, behind = 0.0, body.speed, complex(body.x, body.y)
    while True:
        here, pace = complex(body.x, body.y), top * max(random.uniform(wander.slowest, 1), SLOWEST)
        costs = floor.costs(here)
        distance = min(pace * leg_duration(wander, random), costs[np.isfinite(costs)].max())
        goals = floor.nodes[(costs >= 0.7 * distance) & (costs <= distance)].tolist() or [here]
        goal = max(random.choices(goals, k=5), key=lambda each: abs(each - behind))
        time, body = yield from _walk(time, body, floor.route(here, goal), pace)
        if random.random() < wander.pause or goal == here:
            time, body = yield from _stand(time, body, leg_duration(wander, random))
        behind = here


def _stand(time: float, body: Body, duration: float) -> Walk:
    body = body._replace(speed=0.0)
    yield Piece(time, time + duration, body)
    return time + duration, body


def _walk(time: float, body: Body, route: Sequence[complex], pace: float) -> Walk:
    """From rest to rest."""
    points = _rounded(np.array(route), clip(pace * PIECE_TIME, 0.01 * CORNER, CORNER))
    if len(points) < 3:
        return time, body
    steps = np.diff(points)
    headings = np.unwrap(np.append(body.heading, np.angle(steps)))[1:]
    speeds = _speeds(np.abs(steps), headings, pace)
    durations = 2.0 * abs(steps) / (speeds[:-1] + speeds[1:])
    columns = (points, headings, speeds, durations, np.diff(speeds) / durations)
    for point, heading, speed, duration, surge in zip(*(c.tolist() for c in columns), strict=False):
        piece = Piece(time, time + duration, Body(point.real, point.imag, heading, speed), surge)
        yield piece
        time = piece.end
    return time, piece.at(time)


def _rounded(route: Points, spacing: float) -> Points:
    """Distinct points along a route, under a moving average. The ends stay where they are."""
    along = np.append(0.0, np.cumsum(abs(np.diff(route))))
    spacing = max(spacing, along[-1] / MAX_PIECES)
    half = round(0.5 * CORNER / spacing)
    count = max(ceil(along[-1] / spacing), 2) + 1
    even = np.pad(np.interp(np.linspace(0.0, along[-1], count), along, route), half, "edge")
    points: Points = route[0] + uniform_filter1d(even - route[0], 2 * half + 1, mode="nearest")
    return points.compress(np.append(True, abs(np.diff(points)) > 1e-6))


def _speeds(lengths: Lengths, headings: Lengths, pace: float) -> Lengths:
    """The greatest at each point that keeps the acceleration within bounds, along and across."""
    accel = pace / RUN_UP
    curvature = np.maximum(abs(np.diff(headings)) / lengths[1:], accel / pace**2)
    squared = np.concatenate([[0.0], accel / curvature, [0.0]])
    gain = (
        2.0 * accel * np.append(0.0, np.cumsum(lengths))
    )  # In v², by accelerating from the start.
    squared = gain + np.minimum.accumulate(squared - gain)
    squared = np.minimum.accumulate((squared + gain)[::-1])[::-1] - gain
    speeds: Lengths = np.sqrt(np.maximum(squared, 0.0))
    return speeds
