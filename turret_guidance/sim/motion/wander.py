"""A subject that walks legs, turns corners and pauses."""

from collections.abc import Iterator
from itertools import pairwise
from math import copysign
from random import Random

from turret_guidance.model.state import Body
from turret_guidance.scenario.plant_parameters import Wander
from turret_guidance.sim.motion.path import Piece

LEG_VARIATION = 0.6
"""A leg is up to this share longer or shorter than the mean."""
SHORTEST_LEG = 0.5
"""s."""
RUN_UP = 3.0
"""The time from rest to its top speed, s."""


def leg_duration(wander: Wander, random: Random) -> float:
    """Draw one, s."""
    return max(wander.leg * (1.0 + random.uniform(-LEG_VARIATION, LEG_VARIATION)), SHORTEST_LEG)


def wandering(body: Body, wander: Wander, seed: int) -> Iterator[Piece]:
    """The first leg keeps the initial course and speed, which is also the top speed."""
    random, top = Random(f"wander {seed}"), body.speed
    time, pace, course = 0.0, body.speed, body.heading
    while True:
        length = leg_duration(wander, random)
        surge = copysign(top / RUN_UP, pace - body.speed)
        turn_rate = copysign(wander.turn_rate, course - body.heading)
        surging = min((pace - body.speed) / surge if top else 0.0, length)
        turning = min((course - body.heading) / turn_rate, length)
        for start, end in pairwise(sorted({0.0, surging, turning, length})):
            body = body._replace(
                speed=body.speed if start < surging else pace,
                turn_rate=turn_rate if start < turning else 0.0,
            )
            piece = Piece(time + start, time + end, body, surge if start < surging else 0.0)
            yield piece
            body = piece.at(piece.end)
        time += length
        pace = top * random.uniform(wander.slowest, 1.0) * (random.random() >= wander.pause)
        course += random.gauss(0.0, wander.corner)
