"""The way to where a goal can be seen, kept up to date as the vehicle and the goal move.

The cost-to-go covers the field round the vehicle. When that does not reach the goal, a long route
is searched for, and the cost-to-go leads to where that leaves the field.
"""

from math import tau
from typing import NamedTuple

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from turret_guidance.surroundings.cost_to_go import Graph, Sources, chain
from turret_guidance.surroundings.distance_field import DistanceField
from turret_guidance.surroundings.grid import Indices, Lengths, Mask, Points
from turret_guidance.surroundings.layers import Disc
from turret_guidance.surroundings.route_search import RouteSearch
from turret_guidance.surroundings.world import Surroundings

RAYS, RANGES = 120, 32
"""Viewpoints are looked for along this many rays from the goal, at this many ranges."""
FARTHEST_VIEW = 600
"""And no further than this many cells beyond the nearest."""
INSET = 0.07
"""They keep this share of the ring's depth from its edges."""
GLIMPSE = 0.6
"""One that only just sees past a corner is worth a detour of this much, m, to avoid."""
TO_A_PLACE, TO_A_SUBJECT = 0.3, 2.0
"""The cost of each metre from a viewpoint to the goal. Above 1, a route goes all the way."""
BOTH_WAYS = 24
"""After this many steps a second search starts from the vehicle, in case it is shut in."""
OUTDATED = 0.3
"""A long route is searched for again once its goal has moved by this share of its length."""
NO_SOURCES = Sources(np.zeros(0, complex), np.zeros(0))


class Goal(NamedTuple):
    """What is to be seen, and from which ranges."""

    disc: Disc
    near: float
    far: float
    is_place: bool


class Guide(NamedTuple):
    """For each of many poses."""

    cost_to_go: Lengths
    """m. Where there is no way, or it was too dear to work out, it is above all the others."""
    heading_error: Lengths
    """From the nose to the route, rad, either way."""
    arrived: Mask
    """Whether it is at a viewpoint."""


class Solution(NamedTuple):
    """For each node of a graph."""

    graph: Graph
    totals: Lengths
    ahead: Indices
    """The node four steps along the route."""
    arrived: Mask

    @classmethod
    def of(cls, graph: Graph, totals: Lengths, onward: Indices, dearest: float) -> "Solution":
        """`dearest` is the cost of the dearest viewpoint. Other routes end at the field's edge."""
        one = np.where(onward < 0, np.arange(len(onward)), onward)
        two = one[one]
        return cls(graph, totals, two[two], (onward[two] < 0) & (totals[two] <= dearest + 1e-3))


class Navigator:
    """Call `update` from time to time, and `search` at every tick while it is `searching`."""

    def __init__(self, world: Surroundings) -> None:
        """Start with no route."""
        self._world = world
        self._graph: tuple[DistanceField, Graph] | None = None
        self._solution: Solution | None = None
        self._blind_spots: list[complex] = []
        self._searches: list[RouteSearch] = []
        self._searched: Goal | None = None
        self._viewpoints, self._long_route = NO_SOURCES, NO_SOURCES
        self._limit = np.inf
        self.nearby: Points | None = None
        """The part of the route that is in the field; None while there is no way."""
        self.trouble = ""
        """Why the last search found no route."""

    @property
    def searching(self) -> bool:
        """Whether a long route is being searched for."""
        return bool(self._searches)

    @property
    def route(self) -> Points | None:
        """The whole way."""
        if self.nearby is None:
            return None
        points, _ = self._long_route
        if not len(points) or abs(points - self.nearby[-1]).min() > 4.0 * self._world.cell:
            return self.nearby
        return np.concatenate([self.nearby, points[abs(points - self.nearby[-1]).argmin() :]])

    def guide(self, points: Points, noses: Points) -> Guide:
        """How the way goes on from each point, for a vehicle that faces along each of `noses`."""
        if self._solution is None:
            return Guide(
                np.zeros(points.shape), np.zeros(points.shape), np.zeros(points.shape, bool)
            )
        graph, totals, ahead, arrived = self._solution
        nodes = graph.patch.flat_index(points)
        costs = totals.take(nodes)
        known = np.isfinite(costs)
        way = graph.points(ahead.take(nodes)) - graph.points(nodes)
        return Guide(
            np.where(known, costs, costs[known].max(initial=0.0) + 1.0),
            abs(np.angle(way * noses.conj() + 1e-12)),
            arrived.take(nodes),
        )

    def arrived(self, here: complex) -> bool:
        """Whether the vehicle is at the end of the route."""
        solution = self._solution
        return solution is not None and bool(
            solution.arrived[solution.graph.patch.flat_index(here)]
        )

    def give_up_viewpoint(self, here: complex) -> None:
        """Note that the goal cannot be seen from here after all, and look for a way elsewhere."""
        self._blind_spots.append(here)
        self._viewpoints = self._long_route = NO_SOURCES
        self._solution = self.nearby = None

    def update(self, here: complex, goal: Goal, may_search: bool) -> None:
        """Work out the cost-to-go afresh, and start a search if that is needed and allowed."""
        world = self._world
        if self._graph is None or self._graph[0] is not world.field:
            self._graph = world.field, Graph(world.field, world.least_clearance)
        graph, centre = self._graph[1], goal.disc.centre
        direct = self._viewpoints if goal.is_place else Sources.near(centre, world.least_clearance)
        if goal.is_place:
            reached = self._solve(graph, here, direct.joined(self._exit(graph, here)))
        elif reached := self._solve(graph, here, direct):
            self._searches, self._searched, self._long_route = [], None, NO_SOURCES
        else:
            reached = self._solve(graph, here, self._exit(graph, here))
        if reached:
            self.trouble = ""
        if may_search and not self._searches and (not reached or self._outdated(goal)):
            self._start_search(here, goal)

    def search(self) -> None:
        """Take one step of the search for a long route."""
        from_goal, from_vehicle = self._searches
        second = from_goal.steps >= BOTH_WAYS + 2 * from_vehicle.steps
        search = from_vehicle if second else from_goal
        search.step()
        if not search.done:
            return
        self._searches, points = [], search.route()
        if points is None:
            self._long_route = NO_SOURCES
            self.trouble = "no route leads to where it can be seen"
            if search.gave_up:
                self.trouble += ", within the area that a search may cover"
        elif self._searched is not None:
            points, goal = points[::-1] if second else points, self._searched
            left = np.r_[np.cumsum(abs(np.diff(points))[::-1])[::-1], 0.0]
            left += min(_pull(goal), 1.0) * abs(points[-1] - goal.disc.centre)
            self._long_route, self.trouble = Sources(points, left), ""

    def _solve(self, graph: Graph, here: complex, sources: Sources) -> bool:
        """Returns whether the vehicle is joined to a source."""
        self.nearby = None
        nodes, costs = graph.nodes(sources)
        starts, extra = graph.nodes(Sources.near(here, self._world.least_clearance))
        if not (len(nodes) and len(starts)):
            return False
        beyond = 0.3 * graph.patch.size * graph.patch.cell
        for limit in (self._limit + beyond, 1e9):  # The last cost spares most of the field.
            totals, onward = graph.solve(nodes, costs, min(limit, 1e9))
            if np.isfinite(best := (totals[starts] + extra).min()) or limit > 1e9:
                break
        self._limit = best
        if not np.isfinite(best):
            return False
        points = graph.points(chain(onward, int(starts[(totals[starts] + extra).argmin()])))
        self._solution = Solution.of(graph, totals, onward, self._viewpoints.costs.max(initial=0.0))
        self.nearby = uniform_filter1d(points, 5, mode="nearest")
        return True

    def _exit(self, graph: Graph, here: complex) -> Sources:
        """The last points of the long route before it leaves the field, or ends."""
        points, costs = self._long_route
        if not len(points):
            return NO_SOURCES
        first = int(abs(points - here).argmin())
        inside = graph.patch.holds(points[first:], 2.0 * graph.patch.cell)
        if inside.all():
            return Sources(points[-1:], costs[-1:])
        last = first + int(inside.argmin())
        return Sources(points[max(last - 8, first) : last], costs[max(last - 8, first) : last])

    def _outdated(self, goal: Goal) -> bool:
        if self._searched is None or not len(self._long_route.costs):
            return False
        moved = abs(goal.disc.centre - self._searched.disc.centre)
        return bool(moved > max(OUTDATED * self._limit, 2.0 * self._world.least_clearance))

    def _start_search(self, here: complex, goal: Goal) -> None:
        world, self._searched = self._world, goal
        self._viewpoints = viewpoints(world, goal, self._blind_spots)
        vehicle = Sources.near(here, world.least_clearance)
        self._searches = [
            RouteSearch(world, self._viewpoints, vehicle),
            RouteSearch(world, vehicle, self._viewpoints),
        ]


def viewpoints(world: Surroundings, goal: Goal, blind_spots: list[complex]) -> Sources:
    """Points in range with a line of sight to the goal, and to spare on both sides of that."""
    (centre, radius), near, far, is_place = goal
    near, far = near + INSET * (far - near), far - INSET * (far - near)
    angles = np.arange(RAYS) * (tau / RAYS)
    if world.layers.map or world.layers.scans:
        far = min(far, near + FARTHEST_VIEW * world.cell)
    unseen = is_place and world.beside_free_space(goal.disc)
    limits = world.sight_limits(centre, angles, far, unseen, radius)
    narrow, wide = (minimum_filter1d(limits, rays, mode="wrap") for rays in (3, 7))
    ranges = np.linspace(near if is_place else radius, far, RANGES)
    rays, steps = np.nonzero(ranges <= narrow[:, None])
    points = centre + ranges[steps] * np.exp(1j * angles[rays])
    costs = _pull(goal) * ranges[steps] + GLIMPSE * (ranges[steps] > wide[rays])
    untried = (abs(points[:, None] - blind_spots) > 2.0 * world.least_clearance).all(axis=1)
    return Sources(points[untried], costs[untried])


def _pull(goal: Goal) -> float:
    return TO_A_PLACE if goal.is_place else TO_A_SUBJECT
