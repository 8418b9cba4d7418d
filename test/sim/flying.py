"""A plant flown by hand."""

import numpy as np
import yaml
from PIL import Image

from turret_guidance import load_scenario
from turret_guidance.scenario.validation import flatten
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
    return World(load_scenario("paper", BASE | dict(flatten(values))))


def hold(world, drive, ticks):
    for _ in range(ticks):
        world.advance(drive)
    return world.plant.state


def room(folder, *boxes):
    """Write a map that is free from (-5, -5) to (20, 5) but for the boxes, and return its path."""
    y, x = 0.1 * np.indices((120, 270)) - 5.95
    solid = (abs(y) > 5) | (abs(x - 7.5) > 12.5)
    for left, bottom, right, top in boxes:
        solid |= (left < x) & (x < right) & (bottom < y) & (y < top)
    path = folder / f"room{len(list(folder.iterdir()))}.yaml"
    Image.fromarray(~solid[::-1]).convert("L").save(path.with_suffix(".png"))
    about = {"image": f"{path.stem}.png", "resolution": 0.1, "origin": [-6, -6, 0], "negate": 0}
    path.write_text(yaml.safe_dump(about | {"occupied_thresh": 0.65, "free_thresh": 0.2}))
    return str(path)
