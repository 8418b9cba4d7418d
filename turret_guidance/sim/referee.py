"""Judges capture on true states, between ticks too, and adds up the effort."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import ceil, hypot, inf

from turret_guidance.model.effort import cheapness
from turret_guidance.model.geometry import in_view, line_of_sight
from turret_guidance.model.state import State, clip
from turret_guidance.scenario.parameters import Scenario

PROBES_PER_SECTOR = 200
"""Between ticks, the target is looked for this often as it crosses the sector."""
MAX_PROBES = 2000
BISECTIONS = 30


@dataclass(slots=True)
class Summary:
    """How a run went, from its start to capture, or to its end if there was none."""

    captured: bool = False
    time: float = 0.0
    """Of capture, or else of the end, s."""
    effort: float = 0.0
    min_range: float = inf
    peak_accel: float = 0.0
    peak_torque: float = 0.0
    limit_hits: int = 0
    """Ticks in which the plant had to enforce a limit."""

    @property
    def verdict(self) -> str:
        """The outcome in a few words."""
        if self.captured:
            return f"captured at {self.time:.3f} s"
        return f"not captured after {self.time:.3f} s"

    def verdict_line(self, cut_short: str) -> str:
        """The verdict, with why the run was cut short if it was."""
        return self.verdict + (f": {cut_short}" if cut_short else "")


class Referee:
    """Follows a run tick by tick. With a dwell, capture is the start of a stay that long."""

    def __init__(self, scenario: Scenario) -> None:
        """Start at time zero."""
        self._scenario = scenario
        self._w1, self._w2 = cheapness(scenario)
        self._running = Summary()
        self._at_entry: Summary | None = None
        self.captured = False

    @property
    def summary(self) -> Summary:
        """The result so far."""
        if self.captured and self._at_entry is not None:
            return replace(self._running, captured=True, time=self._at_entry.time,
                           effort=self._at_entry.effort)  # fmt: skip
        return replace(self._running)

    @property
    def missed(self) -> bool:
        """Whether the deadline has passed with the target out of view."""
        return self._at_entry is None and self._running.time >= self._scenario.deadline

    def follow(
        self,
        start: float,
        end: float,
        states: tuple[State, State],
        between: Callable[[float], State],
        commands: tuple[float, float],
        hit_limit: bool = False,
    ) -> None:
        """Take one tick: its first and last state, and the state any time after its start."""
        if self.captured or self.missed:
            return
        scenario, (first, last) = self._scenario, states
        self._running.time = start
        self._running.limit_hits += hit_limit
        for offset, seen in self._crossings(first, last, between, end - start):
            if self._conclude(start + offset):
                break
            self._spend(start + offset, commands)
            self._at_entry = replace(self._running) if seen else None
        if self._conclude(end):
            entry = self._at_entry
            finish = max(scenario.deadline if entry is None else entry.time + scenario.dwell, start)
            self.captured = entry is not None
            end, last = finish, between(finish - start)
        self._spend(end, commands)
        self._running.min_range = min(self._running.min_range, closest_approach(first, last))

    def _conclude(self, time: float) -> bool:
        """Whether the outcome is settled by `time`, if nothing changes before it."""
        if self._at_entry is None:
            return time > self._scenario.deadline
        return time >= self._at_entry.time + self._scenario.dwell

    def _spend(self, until: float, commands: tuple[float, float]) -> None:
        running, (accel, torque) = self._running, commands
        if until > running.time:
            power = 0.5 * (accel * accel / self._w1 + torque * torque / self._w2)
            running.effort += power * (until - running.time)
            running.peak_accel = max(running.peak_accel, abs(accel))
            running.peak_torque = max(running.peak_torque, abs(torque))
            running.time = until

    def _crossings(
        self, first: State, last: State, between: Callable[[float], State], duration: float
    ) -> Iterator[tuple[float, bool]]:
        """Each time within the tick at which the target enters or leaves the view."""
        sensor, seen = self._scenario.sensor, self._at_entry is not None
        pursuer, target = first.pursuer, first.target
        travel = (pursuer.speed + max(target.speed, last.target.speed)) * duration
        distance = hypot(target.x - pursuer.x, target.y - pursuer.y)
        if not seen and distance - travel > sensor.range:
            return

        def visible(state: State) -> bool:
            return in_view(line_of_sight(state), sensor)

        if visible(first) != seen:
            seen = not seen
            yield 0.0, seen
        sweep = abs(last.boresight - first.boresight) + travel / max(distance - travel, 1e-9)
        share = max(travel / (sensor.range - sensor.min_range), sweep / sensor.half_angle)
        probes = int(clip(ceil(PROBES_PER_SECTOR * share), 1, MAX_PROBES))
        for probe in range(1, probes + 1):
            before, after = duration * (probe - 1) / probes, duration * probe / probes
            if visible(last if probe == probes else between(after)) != seen:
                for _ in range(BISECTIONS):
                    middle = 0.5 * (before + after)
                    unchanged = visible(between(middle)) == seen
                    before, after = (middle, after) if unchanged else (before, middle)
                seen = not seen
                yield after, seen


def closest_approach(first: State, last: State) -> float:
    """The least range on the straight line from one relative position to the next."""
    x, y = first.target.x - first.pursuer.x, first.target.y - first.pursuer.y
    dx, dy = last.target.x - last.pursuer.x - x, last.target.y - last.pursuer.y - y
    length = dx * dx + dy * dy
    share = clip(-(x * dx + y * dy) / length, 0.0, 1.0) if length else 0.0
    return hypot(x + share * dx, y + share * dy)
