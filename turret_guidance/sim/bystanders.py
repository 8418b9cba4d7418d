"""The people and things that the map lacks."""

from functools import partial
from math import inf
from random import Random

import numpy as np

from turret_guidance.errors import InputError
from turret_guidance.model.state import Body
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.plant_parameters import Wander
from turret_guidance.sim.motion.floor import ROAM, STEP, Floor
from turret_guidance.sim.motion.path import Path, Piece
from turret_guidance.sim.motion.walk import roaming
from turret_guidance.surroundings.grid import FREE, Grid

HABITS = Wander(leg=10.0, slowest=0.6, pause=0.3)
NEAREST_START = 3.0
"""How far, m, a walker starts from the vehicle, at the least."""


def bystanders_of(scenario: Scenario, walls: Grid | None) -> list[Path]:
    """Those who walk, and then those who stand. Walkers stay near where the vehicle starts."""
    crowd, seed = scenario.plant.bystanders, scenario.plant.seed
    standing = [
        Path(partial(iter, [Piece(0.0, inf, Body(x, y, 0.0, 0.0))]))
        for x, y in zip(crowd.x, crowd.y, strict=True)
    ]
    if not crowd.count:
        return standing
    vehicle = complex(scenario.pursuer.x, scenario.pursuer.y)
    floor = Floor(walls or _open_field(vehicle), [vehicle], crowd.radius)
    starts = floor.nodes[np.isfinite(floor.costs(vehicle))] if len(floor.nodes) else floor.nodes
    starts = starts[abs(starts - vehicle) >= NEAREST_START + scenario.pursuer.radius]
    if not len(starts):
        raise InputError(f"plant.bystanders.count = {crowd.count}: there is no room for them")

    def walker(number: int) -> Path:
        start = complex(Random(f"start {number} {seed}").choice(starts.tolist()))
        body = Body(start.real, start.imag, 0.0, crowd.speed)
        return Path(lambda: roaming(body, floor, HABITS, Random(f"bystander {number} {seed}")))

    return [*map(walker, range(crowd.count)), *standing]


def _open_field(middle: complex) -> Grid:
    resolution = 4.0 * STEP
    side = round(2.0 * ROAM / resolution)
    origin = (middle.real - ROAM, middle.imag - ROAM, 0.0)
    return Grid(origin, resolution, np.full((side, side), FREE, np.int8))
