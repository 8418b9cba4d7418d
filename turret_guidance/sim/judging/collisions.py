"""Counts what the vehicle's circle hits."""

from cmath import rect
from collections.abc import Iterator
from math import ceil

import numpy as np

from turret_guidance.model.state import Body, State
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.judging.attempt import Tick
from turret_guidance.sim.site import Site
from turret_guidance.surroundings.grid import Points

POINT = 1e-6
"""The radius, m, of a vehicle that is given none."""
SLACK = 0.02
"""How much deeper, m, a vehicle that starts in contact may get while it moves out."""
STRIDE, MAX_PROBES = 0.05, 64
"""Within a tick it is tested every STRIDE metres or every radius, up to MAX_PROBES times."""
DRIVING = 0.3
"""m/s. A person who meets a vehicle that comes at them more slowly has walked into it."""
MAX_TIMES = 100


class Collisions:
    """One unbroken contact is one hit. Starting in contact is none, unless it then goes deeper."""

    def __init__(self, scenario: Scenario, site: Site) -> None:
        """Start with no hits."""
        self._scenario, self._site = scenario, site
        self._radius = max(scenario.pursuer.radius, POINT)
        self._excused: dict[str, float] = {}
        """For each fixed obstacle, how deep the vehicle may still be in it, m."""
        self._touching: set[str] = set()
        self.count = 0
        self.times: list[float] = []
        self.objects: list[str] = []
        """Each kind of thing that was hit."""

    def follow(self, tick: Tick) -> None:
        """Take one tick."""
        site = self._site
        if not (site.obstructed or site.keep_out or len(site.fence) or self._radius > POINT):
            return
        start, end = (complex(*state.pursuer[:2]) for state in (tick.first, tick.last))
        probes = min(ceil(abs(end - start) / max(self._radius, STRIDE)), MAX_PROBES) or 1
        if not self._excused:
            self._excused = {name: max(depth, 0.0) for name, depth in self._depths(start)}
        for probe in range(1, probes + 1):
            offset = (tick.end - tick.start) * probe / probes
            state = tick.last if probe == probes else tick.between(offset)
            self._note(state, tick.start + offset)

    def _note(self, state: State, time: float) -> None:
        touching = {*self._fixed_contacts(complex(*state.pursuer[:2])), *self._people(state, time)}
        for name in sorted(touching - self._touching):
            self.count += 1
            self.times += [time] * (len(self.times) < MAX_TIMES)
            self.objects += [name] * (name not in self.objects)
        self._touching = touching

    def _fixed_contacts(self, here: complex) -> Iterator[str]:
        for name, depth in self._depths(here):
            excused = self._excused.get(name, depth)
            excused = self._excused[name] = max(min(excused, depth), 0.0)
            if depth > (excused and excused + SLACK):
                yield name

    def _depths(self, here: complex) -> Iterator[tuple[str, float]]:
        """How far the circle reaches into each fixed obstacle, m."""
        site, radius = self._site, self._radius
        for name, grid in (("a wall", site.walls), ("a keep-out zone", site.keep_out)):
            if grid is not None:
                yield name, radius - grid.clearance(here, radius)
        if len(site.fence):
            yield "the fence", radius - _distance_inside(site.fence, here)

    def _people(self, state: State, time: float) -> Iterator[str]:
        """Those whom it drives into. The subject counts if the vehicle has a radius."""
        site, scenario, vehicle = self._site, self._scenario, state.pursuer
        if any(self._rams(vehicle, b.at(time), site.bystander_radius) for b in site.bystanders):
            yield "a bystander"
        overhead = state.space is not None and state.space.height > self._radius
        solid = scenario.pursuer.radius and not scenario.places.x and not overhead
        if solid and self._rams(vehicle, state.target, scenario.target.radius):
            yield "the subject"

    def _rams(self, vehicle: Body, person: Body, radius: float) -> bool:
        offset = complex(person.x - vehicle.x, person.y - vehicle.y)
        if not 0.0 < abs(offset) < self._radius + radius:
            return False
        closing = (rect(vehicle.speed, vehicle.heading) / offset).real * abs(offset)
        return closing > (DRIVING if person.speed else 0.1 * DRIVING)


def _distance_inside(corners: Points, point: complex) -> float:
    """To a polygon's nearest edge: negative outside it."""
    start, end = corners - point, np.roll(corners, -1) - point
    edge = end - start
    share = np.clip(-(start * edge.conj()).real / np.maximum(abs(edge) ** 2, 1e-18), 0.0, 1.0)
    winding = np.angle(end * start.conj()).sum()
    return float(abs(start + share * edge).min()) * (1.0 if abs(winding) > np.pi else -1.0)
