"""The objective for a subject: in the picture, in sight, and not far behind along the route."""

import numpy as np

from turret_guidance.laws.rollouts.envelope import STEPS, Batch
from turret_guidance.laws.rollouts.rollout import ramp
from turret_guidance.laws.rollouts.sighting import Sight, wrapped
from turret_guidance.laws.route.cost import Steps
from turret_guidance.laws.route.forecast import Paths
from turret_guidance.surroundings.grid import Points
from turret_guidance.surroundings.navigator import Goal, Navigator
from turret_guidance.surroundings.world import Surroundings

PICTURE_EDGE = 0.45
"""The subject starts to count as lost this share of the picture before its edge."""
RANGE_EDGE = 0.15
"""And this share of the ring's depth before its far edge."""
ASTRAY = 0.15
"""The cost of each radian that the mount cannot make up."""
FACING = 0.05
"""The cost of the subject's being a radian off the nose, which leaves less travel in reserve."""
IN_THE_WAY, ASIDE = 0.17, 0.9
"""The cost of standing where the subject would walk if they turned back, out to this far, m."""
SIGHT_STEPS = np.arange(2, STEPS, 4)
SAMPLES = ((np.arange(12) + 0.5) / 12).astype(np.float32)
"""A plan is judged at those steps, and its line of sight at these shares of its length."""
GRAZING = 0.3
"""A line of sight that passes a corner by less than this, m, starts to count as blocked."""
SIDE_TURNS = 0.3
"""The cost of losing the subject if they took a likely turn instead."""
CLOSEST, ROOMY = 0.8, 0.5
"""The standoff is this far beyond `min_range`, m, plus this share of the room round the subject."""
HEADWAY = 0.3
"""With a laser, this many seconds more, to stop for someone who steps out from behind them."""
LAGGING, CROWDING, SLACK = 0.25, 0.15, 0.15
"""The costs of being a metre behind and ahead of the standoff, beyond a slack in metres."""
FAR_BEHIND = 4.0
"""Lagging costs its square up to this, m. By then it outweighs a squeeze past a corner."""
HURRY = 0.15
"""The cost of each m/s faster than the subject. It is what brings the vehicle to rest."""
TURNING = 0.3
"""Facing a radian away from the route is worth being this much further behind, m."""


class Trailing:
    """For one round of the search."""

    def __init__(
        self,
        world: Surroundings,
        navigator: Navigator,
        goal: Goal,
        paths: Paths,
        bystanders: list[tuple[Points, float]],
        pivot: complex,
    ) -> None:
        """`bystanders` are other people's paths and radii, and `pivot` the mount's offset."""
        self._world, self._navigator, self._goal = world, navigator, goal
        self._paths, self._bystanders, self._pivot = paths, bystanders, pivot
        room = float(world.field.to_solid(paths.likeliest).min())
        headway = HEADWAY * paths.speed if world.layers.scans else 0.0
        self.standoff = goal.near + min(
            CLOSEST + ROOMY * room + headway, 0.5 * (goal.far - goal.near)
        )
        """How far behind to keep: close where walls are near, and further back in the open."""

    def __call__(self, steps: Steps) -> Batch:
        """Each plan's cost."""
        path, noses = steps.path[:, SIGHT_STEPS], steps.noses[:, SIGHT_STEPS]
        cameras, weights = path + self._pivot * noses, steps.weights[SIGHT_STEPS]
        to_trail = abs(path[..., None] - self._paths.trail).min(axis=-1)
        hurry = np.maximum(abs(steps.speeds[:, SIGHT_STEPS]) - self._paths.speed, 0.0)
        costs = self._lost(steps.sight, cameras) + HURRY * hurry
        costs += IN_THE_WAY * ramp(-to_trail, -ASIDE, ASIDE)
        costs += self._out_of_place(path, noses, steps.sight.range[:, SIGHT_STEPS])
        midway = cameras[:, len(SIGHT_STEPS) // 2 - 1, None]
        turns = _blocked(self._room(midway, self._paths.sides[:, STEPS // 2])).mean(axis=1)
        total: Batch = costs @ (weights / weights.sum()) + SIDE_TURNS * turns
        return total

    def _lost(self, sight: Sight, cameras: Points) -> Batch:
        """Hidden, out of range, or else out of the picture."""
        goal, subjects = self._goal, self._paths.likeliest[SIGHT_STEPS]
        room = self._room(cameras, subjects)
        for path, radius in self._bystanders:
            room = np.minimum(room, self._past(cameras, subjects, path[SIGHT_STEPS], radius))
        edge = RANGE_EDGE * (goal.far - goal.near)
        too_far = ramp(sight.range[:, SIGHT_STEPS], goal.far - edge, edge)
        unseen = np.maximum(_blocked(room), too_far)
        off = ramp(sight.off, 1.0 - PICTURE_EDGE, PICTURE_EDGE) ** 2 + ASTRAY * sight.astray
        off += FACING * wrapped(sight.bearing) ** 2
        off = off.reshape(len(off), len(SIGHT_STEPS), -1).mean(axis=2)
        lost: Batch = unseen + (1.0 - unseen) * off
        return lost

    def _room(self, cameras: Points, subjects: Points) -> Batch:
        """By how much each line of sight clears the walls, m.

        A wall between two samples is within half their spacing of one, so none is missed.
        """
        lines, radius = cameras - subjects, self._goal.disc.radius
        lengths = abs(lines) + 1e-9
        spans = np.maximum(lengths - radius, 0.0)
        along = radius + spans[..., None] * SAMPLES
        room = self._world.field.to_solid(subjects[:, None] + (lines / lengths)[..., None] * along)
        least: Batch = room.min(axis=-1) - (0.5 / len(SAMPLES)) * spans
        return least

    def _past(self, cameras: Points, subjects: Points, bystander: Points, radius: float) -> Batch:
        """The same for a bystander. It is infinite unless they stand between the two."""
        lines = cameras - subjects
        seen = (bystander - subjects) * (abs(lines) / (lines + 1e-9))
        between = (seen.real > self._goal.disc.radius + radius) & (seen.real < abs(lines))
        return np.where(between, abs(seen.imag) - 0.5 * radius, np.inf)

    def _out_of_place(self, path: Points, noses: Points, ranges: Batch) -> Batch:
        """By the cost-to-go, since the straight line would hold the vehicle behind a wall."""
        guide, straight = self._navigator.guide(path, noses), abs(path - self._goal.disc.centre)
        detour = np.maximum(guide.cost_to_go - 1.1 * straight - 0.2, 0.0)
        behind = ranges + detour - self.standoff
        ahead, behind = np.maximum(-behind - SLACK, 0.0), np.maximum(behind - SLACK, 0.0)
        lag = (behind + TURNING * guide.heading_error) * np.minimum(behind, FAR_BEHIND)
        costs: Batch = LAGGING * lag + CROWDING * ahead * ahead
        return costs


def _blocked(room: Batch) -> Batch:
    """From 0, where a line of sight is well clear, to 1."""
    return ramp(-room, -GRAZING, GRAZING) ** 2
