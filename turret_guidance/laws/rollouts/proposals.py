"""Variations on a plan, and fresh manoeuvres. They are drawn once, so every run repeats."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from turret_guidance.laws.rollouts.envelope import STEPS, Batch

COUNT = 4096


class Proposals(NamedTuple):
    """Yaw rates are in shares of the greatest, and speeds in shares of the band."""

    yaw_changes: Batch
    speed_changes: Batch
    yaws: Batch
    speeds: Batch
    kept: Batch
    """1 for the steps in which a fresh manoeuvre has not yet taken over from the plan."""


@lru_cache
def proposals() -> Proposals:
    """The whole stock, which a search goes through again and again."""
    random = np.random.default_rng(0)
    of_speed = random.random((COUNT, 1))
    takeover = np.where(random.random((COUNT, 1)) < 0.5, 0, random.integers(0, STEPS, (COUNT, 1)))
    turns = random.choice([-1.0, 0.0, 1.0], (COUNT, 3))
    turns = np.where(random.random((COUNT, 3)) < 0.5, turns, random.uniform(-1, 1, (COUNT, 3)))
    paces = np.clip(random.uniform(-0.4, 1.4, (COUNT, 3)), 0.0, 1.0)
    ends = takeover + np.cumsum(STEPS * 0.6 * random.random((COUNT, 2)) ** 2 + 1.0, axis=1)
    leg = (np.arange(STEPS) >= ends[:, :, None]).sum(axis=1)
    stock = (
        _bumps(random) * (of_speed < 0.7),
        _bumps(random) * (of_speed > 0.45) * 0.6,
        np.take_along_axis(turns, leg, axis=1),
        np.take_along_axis(paces, leg, axis=1),
        np.arange(STEPS) < takeover,
    )
    return Proposals(*(np.asarray(part, np.float32) for part in stock))


def _bumps(random: np.random.Generator) -> Batch:
    """Smooth, of every size and width, and mostly early. Half go one way and then the other."""
    middles = STEPS * random.random((COUNT, 1)) ** 1.7 - 0.5
    widths = np.exp(random.uniform(np.log(0.8), np.log(0.4 * STEPS), (COUNT, 1)))
    along = (np.arange(STEPS) - middles) / widths
    shapes = np.exp(-0.5 * along * along) * np.where(
        random.random((COUNT, 1)) < 0.5, 1.0, 1.6 * along
    )
    sizes = np.exp(random.uniform(np.log(0.02), np.log(1.5), (COUNT, 1))) / np.sqrt(widths)
    shapes *= sizes * random.choice([-1.0, 1.0], (COUNT, 1))
    return np.asarray(np.where(abs(shapes) < 1e-4, 0.0, shapes), np.float32)
