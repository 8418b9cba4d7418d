"""First guesses: the most promising of a catalogue of path shapes, at many final times.

At constant speed a shape is the same at every size, so the catalogue is flown only once. The costs
here are rough: they only choose where the optimiser starts.
"""

from functools import lru_cache
from math import pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from turret_guidance.laws.predictive.flight import target_path
from turret_guidance.laws.predictive.plan import INTERVALS, Grid, Plan
from turret_guidance.laws.predictive.problem import Problem
from turret_guidance.model.effort import cheapness
from turret_guidance.model.forecast import Complex
from turret_guidance.model.state import clip
from turret_guidance.scenario.actuator import Array

FINAL_TIMES = 36
SHORTLIST = 400
"""So many pairs of shape and time are costed in full: of the early times, and again of the late."""
EVEN = Grid(INTERVALS, np.linspace(0.0, 1.0, INTERVALS + 1), np.zeros(INTERVALS + 1))


class Catalogue(NamedTuple):
    """Paths of unit length, a row for each."""

    turns: Array
    """The turn in each interval."""
    end: NDArray[np.complex64]
    heading: Array
    opening: Array
    """The turn in the first half."""
    bending: NDArray[np.float32]
    """∫ curvature²: the effort, in units of v² / (2 w₁ T)."""
    sharpness: Array
    """The curvature where it turns, a little under the peak."""


@lru_cache
def catalogue() -> Catalogue:
    """An opening turn that fades, soon or late, plus a closing turn that grows."""
    middles = (np.arange(INTERVALS) + 0.5) / INTERVALS
    openings = np.array([np.maximum(span - middles, 0.0) for span in (1.0, 0.6, 0.3)])
    openings /= openings.sum(axis=1, keepdims=True)
    closing = middles**2 / (middles**2).sum()
    first = 0.9 * np.sinh(np.linspace(-2.6, 2.6, 51))
    last = 0.8 * np.sinh(np.linspace(-2.0, 2.0, 9))
    turns = first[:, None, None, None] * openings[:, None] + last[:, None] * closing
    turns = turns.reshape(-1, INTERVALS)
    headings = turns.cumsum(axis=1)
    end = (np.exp(1j * (headings - 0.5 * turns)) * np.sinc(turns / (2.0 * pi))).mean(axis=1)
    bending = INTERVALS * (turns**2).sum(axis=1)
    return Catalogue(
        turns,
        end.astype(np.complex64),
        headings[:, -1],
        headings[:, INTERVALS // 2],
        bending.astype(np.float32),
        bending / (abs(turns).sum(axis=1) + 1e-9),
    )


def find_seeds(problem: Problem, count: int) -> list[Plan]:
    """The best guess of each kind, best first.

    Guesses are of one kind if they end at about the same time, open with about the same turn,
    and have the target on the same side.
    """
    batches = [_screen(problem, half) for half in _final_times(problem).reshape(2, -1)]
    costs, times, shapes, orbits, sides = np.concatenate(batches, axis=1)
    shapes = shapes.astype(int)
    when, opening = np.log(times / problem.latest), catalogue().opening[shapes]
    kinds = np.round(5.0 * when) * 64 + np.round(0.5 * opening) * 2 + sides
    order = costs.argsort()
    best = order[np.sort(np.unique(kinds[order], return_index=True)[1])[:count]]
    return [_as_plan(problem, float(times[i]), shapes[i], orbits[i]) for i in best]


def _final_times(problem: Problem) -> Array:
    """From the soonest that the sensor could reach, to the deadline."""
    gap = max(abs(problem.target) - problem.far, 0.05 * problem.far)
    soonest = gap / (problem.speed + abs(problem.target_velocity + problem.drift))
    soonest = max(min(soonest, 0.5 * problem.latest), problem.earliest)
    times: Array = soonest * (problem.latest / soonest) ** (
        np.arange(FINAL_TIMES) / (FINAL_TIMES - 1)
    )
    return times


def _screen(problem: Problem, times: Array) -> Array:
    """Rows of cost, final time, shape, turn during the dwell and side, for the shortlist."""
    book, model, lengths = catalogue(), problem.model, problem.speed * times
    target, velocity = target_path(problem, times)
    # In single precision, and in path lengths: this is the only large array.
    beyond = abs((target / lengths).astype(np.complex64)[:, None] - book.end)
    beyond -= (problem.far / lengths).astype(np.float32)[:, None]
    np.maximum(beyond, 0.0, out=beyond)
    picks = (beyond * 300.0 + book.bending).ravel().argpartition(SHORTLIST)[:SHORTLIST]
    when, shapes = np.divmod(picks, len(book.end))
    time, gap, bending = times[when], beyond.ravel()[picks], book.bending[shapes]

    costs = bending + gap * (100.0 * gap + 2.0 + 3.0 * bending)
    sharpest = problem.max_accel * model.steering.gain * time / problem.speed
    costs *= 1.0 + 10.0 * np.maximum(book.sharpness[shapes] / sharpest - 1.0, 0.0)
    to_body = np.exp(-1j * book.heading[shapes])
    relative = (target[when] - lengths[when] * book.end[shapes]) * to_body
    costs += _pointing_cost(problem, time, np.arctan2(relative.imag, relative.real))
    orbit = np.zeros(SHORTLIST)
    if problem.dwell:
        orbit = _turn_to_stay(problem, relative, velocity[when] * to_body)
        costs += orbit * orbit * time / problem.dwell
    return np.array([costs / time, time, shapes, orbit, relative.imag > 0.0])


def _pointing_cost(problem: Problem, time: Array, bearing: Array) -> Array:
    """The mount and the vehicle share the error by their costs, as far as the mount can reach."""
    mount, (w1, w2) = problem.model.mount, cheapness(problem.model.scenario)
    pan = (problem.settled_pan + problem.settled_rate * time).clip(mount.min_pan, mount.max_pan)
    abeam = (bearing - problem.crab - pan + pi) % (2.0 * pi) - pi
    error = np.maximum(abs(abeam) - problem.half_angle, 0.0)
    reach = np.minimum(0.5 * mount.braking * time * time, mount.max_rate * time)
    reach = np.minimum(reach, np.where(abeam > 0.0, mount.max_pan - pan, pan - mount.min_pan))
    by_vehicle, by_mount = 6.0, 3.0 * w1 / (w2 * (problem.speed * time) ** 2)
    panned = np.minimum(error * by_vehicle / (by_vehicle + by_mount), reach)
    costs: Array = by_mount * panned**2 + by_vehicle * (error - panned) ** 2
    return costs


def _turn_to_stay(problem: Problem, relative: Complex, target_velocity: Complex) -> Array:
    """The turn that keeps the target in range through the dwell: none, up to a full orbit."""
    travel = problem.speed * problem.dwell
    adrift = relative + target_velocity * problem.dwell - travel
    excess = np.maximum(abs(adrift) - problem.far, 0.0)
    turn: Array = np.copysign(np.minimum(2.0 * excess, travel) / problem.far, relative.imag)
    return turn


def _as_plan(problem: Problem, duration: float, shape: int, orbit: float) -> Plan:
    """Turns that the vehicle cannot make in time are made up in the intervals that follow."""
    model = problem.model
    limit, per_rate = problem.max_accel, problem.speed / model.steering.gain
    commands, owed = np.zeros((2, INTERVALS)), 0.0
    for index, turn in enumerate(catalogue().turns[shape].tolist()):
        owed += turn * per_rate * INTERVALS / duration
        commands[0, index] = accel = clip(owed, -limit, limit)
        owed -= accel
    grid, now, dwell = problem.grid, problem.now, problem.dwell
    commands = Plan(EVEN, now, duration, 0.0, commands).resumed(grid, now, duration, dwell).commands
    if dwell:
        commands[0, grid.entry :] = clip(orbit * per_rate / dwell, -limit, limit)
    return Plan(grid, now, duration, dwell, commands)
