"""How the target looks from each step of each plan."""

from math import isfinite, pi
from typing import NamedTuple

import numpy as np

from turret_guidance.laws.rollouts.envelope import STEPS, Batch
from turret_guidance.laws.rollouts.rollout import CHANGE, SO_FAR, Flights, Rollout
from turret_guidance.model.mount import Mount
from turret_guidance.model.sight import GRAVITY
from turret_guidance.scenario.parameters import Scenario

RUN_UP = 0.2
"""A weak mount is given the rate that it reaches in this share of the horizon."""


class Sight(NamedTuple):
    """How the target looks from the end of each step."""

    range: Batch
    """From the camera, over the ground."""
    bearing: Batch
    """From the nose, not wrapped."""
    off: Batch
    """From the middle of the picture; 1 at its edge."""
    astray: Batch
    """The same in radians."""
    panning: Batch
    """The change of pan in the step."""


def look(scenario: Scenario, mount: Mount, rollout: Rollout, flights: Flights) -> Sight:
    """The mount tracks by itself, so a plan needs to know only its travel and its rate."""
    sensor, space = scenario.sensor, rollout.state.space
    x, y = rollout.target[0] - flights.x, rollout.target[1] - flights.y
    yaws = flights.headings + np.float32(rollout.motion.crab)
    if pivot := rollout.state.pivot:
        cos, sin = np.cos(yaws), np.sin(yaws)
        x, y = x - (pivot.real * cos - pivot.imag * sin), y - (pivot.real * sin + pivot.imag * cos)
    distance = length(x, y)
    bearing = np.arctan2(y, x) - yaws
    if space is None:
        astray, panning = _pan_towards(mount, rollout, bearing)
        off = astray * (1.0 / sensor.half_angle if sensor.half_angle < pi else 0.0)
        return Sight(distance, bearing, off, astray, panning)
    # The same from a vehicle that is pitched as now, and banked by its own turn.
    lean = flights.speeds * flights.yaw_rates * (-space.bank / GRAVITY)
    upright = 1.0 / np.sqrt(1.0 + lean * lean)
    ahead, left = distance * np.cos(bearing), distance * np.sin(bearing)
    down = space.height - space.pitch * ahead
    ahead += space.pitch * space.height
    left, down = (left - lean * down) * upright, (down + lean * left) * upright
    level, tilt = length(ahead, left), scenario.tilt
    astray, panning = _pan_towards(mount, rollout, np.arctan2(left, ahead))
    astray *= level / (length(level, down) + 1e-9 * sensor.range)
    depression = np.arctan2(down, level)
    beyond = np.maximum(np.maximum(depression - tilt.max, tilt.min - depression), 0.0)
    off = np.maximum(astray / sensor.half_angle, beyond / sensor.half_vertical)
    return Sight(distance, bearing, off, astray + beyond, panning)


def _pan_towards(mount: Mount, rollout: Rollout, bearing: Batch) -> tuple[Batch, Batch]:
    """What the mount cannot make up, through its stops or its rate; and its moves."""
    pan = rollout.state.pan
    if mount.fixed:
        return abs(wrapped(bearing - pan)), np.zeros_like(bearing)
    travel = mount.max_pan - mount.min_pan
    if travel < 2.0 * pi:
        middle = mount.middle
        wanted = wrapped(bearing - middle)
        reached = np.minimum(np.maximum(wanted, -0.5 * travel), 0.5 * travel)
        astray, moves = abs(wanted - reached), (reached - (pan - middle)) @ CHANGE
    else:
        astray, moves = np.zeros_like(bearing), wrapped((bearing - pan) @ CHANGE)
    rate = min(mount.max_rate, RUN_UP * mount.braking * STEPS * rollout.envelope.step)
    if isfinite(rate):
        allowed = rate * rollout.steps
        allowed[0] += rate * rollout.delay
        astray += _backlog(abs(moves) - allowed)
    return astray, moves


def length(x: Batch, y: Batch | np.float32) -> Batch:
    """`np.hypot` is several times slower."""
    lengths: Batch = np.sqrt(x * x + y * y)
    return lengths


def wrapped(angle: Batch) -> Batch:
    """The same directions in [−π, π]."""
    turns: Batch = np.rint(angle * (0.5 / pi))
    return angle - 2.0 * pi * turns


def _backlog(excess: Batch) -> Batch:
    """What has piled up by each step, when it cannot go below zero (Lindley's recursion)."""
    total = excess @ SO_FAR
    cleared: Batch = np.minimum(np.minimum.accumulate(total, axis=1), 0.0)
    return total - cleared
