"""Surroundings filled by hand."""

from test.building import ROVER, grid_of
from turret_guidance import load_scenario
from turret_guidance.surroundings.grid import Grid
from turret_guidance.surroundings.world import Surroundings


def world_of(boxes, here, yaw=0.0, resolution=0.05):
    """With a map of the boxes, unless they are None, and ready for scans."""
    world = Surroundings(load_scenario("paper", ROVER | {"obstacles.scan": True}))
    if boxes is not None:
        world.layers.map = Grid(*grid_of(boxes, yaw, resolution)[2:])
    world.cover(3.0)
    world.move_to(here, 0.0)
    return world
