"""Judges one capture on true states, between ticks too, and adds up the effort."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import ceil, hypot, inf
from operator import mul
from typing import NamedTuple

from turret_guidance.model.effort import cheapness
from turret_guidance.model.geometry import in_view, line_of_sight
from turret_guidance.model.sight import camera_offset
from turret_guidance.model.state import State, Vector3, clip, wrap
from turret_guidance.scenario.parameters import Scenario, Turret
from turret_guidance.sim.judging.summary import Summary
from turret_guidance.sim.site import Site
from turret_guidance.sim.target import looking_at

PROBES_PER_SECTOR = 200
"""Between ticks, the target is looked for this often as it crosses the sector."""
MAX_PROBES = 2000
BISECTIONS = 30


class Tick(NamedTuple):
    """The motion from one tick to the next."""

    start: float
    end: float
    first: State
    last: State
    between: Callable[[float], State]
    """The state at any time after the start."""
    commands: tuple[float, float] = (0.0, 0.0)
    """The acceleration and the torque."""
    hit_limit: bool = False
    hidden: bool = False
    """Whether something that the site lacks blocked the view, as a recorded scan may show."""


class Attempt:
    """With a dwell, capture is the start of a stay that long."""

    def __init__(
        self, scenario: Scenario, site: Site, places: list[Vector3], so_far: Summary
    ) -> None:
        """The deadline counts from the time of `so_far`, and the totals go on from it.

        `places` are all those of a round, in a list that the caller may change.
        """
        self._scenario, self._places = scenario, places
        self._site = site
        self._w1, self._w2 = cheapness(scenario)
        self._deadline = so_far.time + scenario.deadline
        self._at_entry: Summary | None = None
        self.total = replace(so_far)
        """Up to the present, even after the outcome."""
        self.outcome: Summary | None = None

    def follow(self, tick: Tick) -> None:
        """Take one tick."""
        self.total.time = tick.start
        self.total.limit_hits += tick.hit_limit
        if self.outcome is None:
            self._judge(tick)
        self._spend(tick.end, tick.commands)
        self.total.min_range = self._least_range(tick.first, tick.last)

    def sees(self, tick: Tick, state: State, offset: float) -> bool:
        """Whether the target is in view in a state that lies so far into a tick."""
        return (
            in_view(line_of_sight(state), self._scenario.sensor)
            and not tick.hidden
            and not self._site.hides(state, tick.start + offset)
        )

    def _judge(self, tick: Tick) -> None:
        start, end = tick.start, tick.end
        for offset, seen in self._crossings(tick):
            if self._settled(start + offset):
                break
            self._spend(start + offset, tick.commands)
            self._at_entry = replace(self.total) if seen else None
        if end < self._settles:
            return
        entry, finish = self._at_entry, max(self._settles, start)
        self._spend(finish, tick.commands)
        least = self._least_range(tick.first, tick.between(finish - start))
        self.outcome = replace(self.total, min_range=least)
        if entry is not None:
            self.outcome = replace(
                self.outcome, captured=True, time=entry.time, effort=entry.effort
            )

    @property
    def _settles(self) -> float:
        """When the outcome is known, if nothing changes before it."""
        entry = self._at_entry
        return self._deadline if entry is None else entry.time + self._scenario.dwell

    def _settled(self, time: float) -> bool:
        return time > self._settles if self._at_entry is None else time >= self._settles

    def _spend(self, until: float, commands: tuple[float, float]) -> None:
        total, (accel, torque) = self.total, commands
        if until > total.time:
            power = 0.5 * (accel * accel / self._w1 + torque * torque / self._w2)
            total.effort += power * (until - total.time)
            total.peak_accel = max(total.peak_accel, abs(accel))
            total.peak_torque = max(total.peak_torque, abs(torque))
            total.time = until

    def _least_range(self, first: State, last: State) -> float:
        """So far, to the target or to any place of the round."""
        here, turret = first.pursuer, self._scenario.turret
        least = min(self.total.min_range, _closest_approach(first, last, turret))
        reach = least + abs(first.pivot) + hypot(last.pursuer.x - here.x, last.pursuer.y - here.y)
        for place in self._places:
            if hypot(place[0] - here.x, place[1] - here.y) < reach:
                start, end = looking_at(first, place), looking_at(last, place)
                least = min(least, _closest_approach(start, end, turret))
        return least

    def _crossings(self, tick: Tick) -> Iterator[tuple[float, bool]]:
        """Each time within the tick at which the target enters or leaves the view."""
        sensor, seen = self._scenario.sensor, self._at_entry is not None
        first, last, between, duration = tick.first, tick.last, tick.between, tick.end - tick.start
        pursuer, target = first.pursuer, first.target
        travel = max(pursuer.speed, last.pursuer.speed) + max(target.speed, last.target.speed)
        travel *= duration
        travel += abs(first.pivot * wrap(last.yaw - first.yaw))
        distance = line_of_sight(first).range
        if not seen and distance - travel > sensor.range:
            return
        if self.sees(tick, first, 0.0) != seen:
            seen = not seen
            yield 0.0, seen
        sweep = _swing(first, last) + travel / max(distance - travel, 1e-9)
        width = min(sensor.half_angle, sensor.half_vertical) if first.space else sensor.half_angle
        share = max(travel / (sensor.range - sensor.min_range), sweep / width)
        probes = int(clip(ceil(PROBES_PER_SECTOR * share), 1, MAX_PROBES))
        for probe in range(1, probes + 1):
            before, after = duration * (probe - 1) / probes, duration * probe / probes
            if self.sees(tick, last if probe == probes else between(after), after) != seen:
                for _ in range(BISECTIONS):
                    middle = 0.5 * (before + after)
                    unchanged = self.sees(tick, between(middle), middle) == seen
                    before, after = (middle, after) if unchanged else (before, middle)
                seen = not seen
                yield after, seen


def _closest_approach(first: State, last: State, turret: Turret) -> float:
    """The least range of the camera or the origin, each moving straight between the states.

    As for min_range, height counts only as far as both are above the target.
    """
    least = inf
    for start, end in zip(_offsets(first, turret), _offsets(last, turret), strict=False):
        move = [after - before for before, after in zip(start, end, strict=True)]
        length = sum(map(mul, move, move))
        share = clip(-sum(map(mul, start, move)) / length, 0.0, 1.0) if length else 0.0
        least = min(least, hypot(*(at + share * by for at, by in zip(start, move, strict=True))))
    return least


def _offsets(state: State, turret: Turret) -> list[Vector3]:
    """From the target to the origin, and to the camera if that is elsewhere."""
    height = 0.0
    if space := state.space:
        _, up = camera_offset(turret, space.roll, space.pitch)
        height = max(min(space.height, space.height - up), 0.0)
    points = [complex(*state.pursuer[:2]), *([state.camera] if state.pivot else [])]
    return [(each.real - state.target.x, each.imag - state.target.y, height) for each in points]


def _swing(first: State, last: State) -> float:
    """A bound on how far the sensor turns, rad."""
    swing = abs(wrap(last.yaw - first.yaw) + last.pan - first.pan)
    if (before := first.space) and (after := last.space):
        swing += abs(after.tilt - before.tilt)
        swing += abs(after.roll - before.roll) + abs(after.pitch - before.pitch)
    return swing
