"""Turns a bag's messages into ticks, each with the samples that came before it.

Time is that of the stamps. Log times may be on another clock, and serve only to give the order.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from math import nan
from typing import Any, NamedTuple

from turret_guidance.interface.decode import AnySample, links_of, nanoseconds
from turret_guidance.interface.navsat import FixSample
from turret_guidance.interface.pose import Pose
from turret_guidance.interface.topics import FAREWELL, GRIDS, ROLE_TYPES
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import INPUT_TOPICS
from turret_guidance.sensing.samples import NANOSECONDS

LOOK_AHEAD = NANOSECONDS // 10
"""How much later than a command a recorder may log the samples behind it."""
MAX_JUMP = 2 * NANOSECONDS
MAX_QUEUE, MAX_GRIDS = 10_000, 8
"""Messages of a topic, and maps, that may wait for their tick."""
MAX_STALL = 2 * NANOSECONDS
"""How much later than its command a status may be logged, if the node was held up between them."""

Event = tuple[str, int, Any]
"""A role, a log time, and a sample or a message."""


class Tick(NamedTuple):
    """When to step, and what the node did then, if that was recorded."""

    stamp: int
    commands: tuple[float, float, float] | None = None
    """The lateral acceleration, the torque and the speed, which is NaN if it was not recorded."""
    status: Any = None
    links: dict[str, Pose] | None = None
    """The transforms by which the node placed the maps and the places."""


Step = tuple[list[tuple[str, AnySample]], Tick]


def ticks_at_rate(
    events: Iterable[Event], scenario: Scenario, latched: Iterable[Event] = ()
) -> Iterator[Step]:
    """For a bag without commands: tick at `rate`, as the newest stamp passes each tick's time.

    The `latched` messages are there from the start.
    """
    period = NANOSECONDS / scenario.rate
    longest_gap = scenario.timeout * scenario.rate + 3
    batch = [(role, sample) for role, _, sample in latched]
    origin = clock = clock_logged = ticks = strays = 0
    for role, logged, sample in events:
        if role in GRIDS:  # Its stamp may be of any age.
            batch = [*(each for each in batch if each[0] != role), (role, sample)]
            continue
        if not sample.stamp:
            sample = sample._replace(stamp=clock + logged - clock_logged)
        lead = sample.stamp - clock
        # A stamp far from the rest must not drag the clock along, unless the pursuer's persist.
        stray = not -MAX_JUMP <= lead <= MAX_JUMP + 10 * (logged - clock_logged)
        strays = (strays + 1) * stray if role == "pursuer" else strays
        if not origin or strays > 1:
            origin, clock, clock_logged, ticks, strays = sample.stamp, sample.stamp, logged, 0, 0
        elif lead > 0 and not stray:
            clock, clock_logged, first = sample.stamp, logged, ticks
            while (stamp := origin + round(ticks * period)) < clock:
                yield batch, Tick(stamp)
                batch, ticks = [], ticks + 1
                if ticks - first > longest_gap:  # All is stale, and stays so.
                    ticks = max(ticks, int((clock - origin) / period))
        batch.append((role, sample))
    if batch and origin:
        yield batch, Tick(origin + round(ticks * period))


class RecordedTicks:
    """For a bag with commands: tick when the node did, on the samples that it had."""

    def __init__(
        self, warn: Callable[[str], None], latched: Iterable[Event] = (), has_inputs: bool = False
    ) -> None:
        """The node may have had the `latched` messages long before the recorder did.

        `has_inputs` says that guidance/inputs was recorded. The node had only what that lists.
        """
        self._warn, self._has_inputs = warn, has_inputs
        self._samples = {
            role: deque[tuple[int, AnySample]](maxlen=MAX_GRIDS if role in GRIDS else MAX_QUEUE)
            for role in ("pursuer", "fix", *INPUT_TOPICS, "tilt", *ROLE_TYPES)
        }
        for role, logged, sample in latched:
            self._samples[role].append((logged, sample))
        self._grid_stamps: dict[str, int] = {}
        """Of the map and the mask that were last handed on."""
        self._commands: deque[tuple[int, Any]] = deque()
        self._reports: dict[str, dict[int, Any]] = {}
        """The node's other messages of each tick by their stamps, each once its first has come."""
        self._last_stamp = self._last_logged = 0

    def __call__(self, events: Iterable[Event]) -> Iterator[Step]:
        """Run a little behind the log, so that each command's samples and status are in hand."""
        commands, logged = self._commands, 0
        for role, logged, item in events:
            while commands and logged > commands[0][0] + LOOK_AHEAD and self._complete(logged):
                if step := self._next():
                    yield step
            if role == "command":
                commands.append((logged, item))
            elif role in self._samples:
                self._samples[role].append((logged, item))
            else:
                reports = self._reports.setdefault(role, {})
                reports.setdefault(nanoseconds(item.header.stamp), item)
                if len(reports) > MAX_QUEUE:
                    del reports[next(iter(reports))]
        while commands:
            if step := self._next():
                yield step
        if self._last_stamp and (rest := (logged - self._last_logged) / NANOSECONDS) > 1.0:
            self._warn(
                f"the commands stop {rest:.1f} s before the states do, and so does the replay"
            )

    def _complete(self, now: int) -> bool:
        """Whether the oldest command has its reports and maps, or has waited long enough."""
        logged, command = self._commands[0]
        if now > logged + MAX_STALL:
            return True
        stamp = nanoseconds(command.header.stamp)
        reports = {role: each.get(stamp) for role, each in self._reports.items()}
        if any(report is None for report in reports.values()):
            return False
        newest = _newest(reports)
        return all(
            newest[role]
            in (self._grid_stamps.get(role), *(g.stamp for _, g in self._samples[role]))
            for role in newest.keys() & GRIDS
        )

    def _next(self) -> Step | None:
        logged, command = self._commands.popleft()
        stamp = nanoseconds(command.header.stamp)
        reports = {role: each.pop(stamp, None) for role, each in self._reports.items()}
        status, drive, inputs = map(reports.get, ("status", "drive", "inputs"))
        if stamp in (0, self._last_stamp) or (status and status.reason == FAREWELL):
            return None  # A repeat, or a zero that no tick computed.
        newest, batch = _newest(reports), []
        for role, queue in self._samples.items():
            limit = newest.get(role)
            if limit is None and self._has_inputs and role in ROLE_TYPES:
                continue
            if role in GRIDS:
                batch += self._new_grid(role, logged, stamp, limit)
                continue
            if role == "target" and queue and isinstance(queue[0][1], FixSample):
                limit = _heard(inputs).get(role)  # The status has only those that could be placed.
            while queue and self._was_in_hand(*queue[0], logged, stamp, limit):
                batch.append((role, queue.popleft()[1]))
        if not batch and not self._last_stamp:
            return None
        self._last_stamp, self._last_logged = stamp, logged
        commands = command.lateral_acceleration, command.torque, drive.speed if drive else nan
        return batch, Tick(stamp, commands, status, links_of(inputs) if inputs else None)

    def _new_grid(
        self, role: str, tick_logged: int, tick: int, used: int | None
    ) -> list[tuple[str, AnySample]]:
        """The new map, if the tick had one. A map's stamp may be old, or that of the last."""
        queue, last = self._samples[role], self._grid_stamps.get(role)

        def had(logged: int, grid: AnySample) -> bool:
            if used is not None:
                return grid.stamp == used and (used != last or logged <= tick_logged)
            return logged <= tick_logged or (last is None and grid.stamp <= tick)

        count = max((number for number, each in enumerate(queue, 1) if had(*each)), default=0)
        if not (taken := [queue.popleft()[1] for _ in range(count)]):
            return []
        self._grid_stamps[role] = taken[-1].stamp
        return [(role, taken[-1])]

    def _was_in_hand(
        self, logged: int, sample: AnySample, tick_logged: int, tick: int, limit: int | None
    ) -> bool:
        """The status says, if there is one. Otherwise the log's order and the stamp must agree."""
        long_before = logged < tick_logged - LOOK_AHEAD
        if limit is None or not sample.stamp:
            return long_before or (logged <= tick_logged and sample.stamp <= tick)
        # One that the node dropped is past the limit, but so is one that came while it was held up.
        dropped = long_before and (sample.stamp <= tick or logged < self._last_logged)
        return sample.stamp <= limit or dropped


def _heard(inputs: Any) -> dict[str, int]:
    """By role, from a GuidanceInputs: the stamp of the newest message that the node had taken."""
    return dict(zip(inputs.roles, inputs.stamps.tolist(), strict=False)) if inputs else {}


def _newest(reports: dict[str, Any]) -> dict[str, int]:
    """By role: the stamp of the newest sample that a tick had, where its reports say."""
    newest = _heard(reports.get("inputs"))
    if status := reports.get("status"):
        newest |= zip(INPUT_TOPICS, status.input_stamps.tolist(), strict=True)
        view = reports.get("view")
        newest["tilt"] = (view and view.tilt_stamp) or newest["turret"]
    return newest
