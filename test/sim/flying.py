"""A plant flown by hand."""

from turret_guidance import load_scenario
from turret_guidance.sim.world import World

BASE = {
    "rate": 20,
    "deadline": 1000,
    "pursuer.heading": 0,
    "pursuer.speed": 2,
    "turret.pan": 0,
    "target.speed": 0,
}


def world_of(values):
    """The paper's, slowed to a rover that starts along x, with its target 5 km ahead."""
    return World(load_scenario("paper", BASE | values))


def hold(world, drive, ticks):
    for _ in range(ticks):
        world.advance(drive)
    return world.plant.state
