"""Turns a bag's messages into ticks, each with the samples that came before it.

Time is that of the stamps. Log times may be on another clock, and serve only to give the order.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from turret_guidance.interface.decode import nanoseconds
from turret_guidance.interface.topics import FAREWELL
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import INPUT_TOPICS
from turret_guidance.sensing.samples import NANOSECONDS, Sample

LOOK_AHEAD = NANOSECONDS // 10
"""How much later than a command a recorder may log the samples behind it."""
MAX_JUMP = 2 * NANOSECONDS
MAX_QUEUE = 10_000
MAX_STALL = 2 * NANOSECONDS
"""How much later than its command a status may be logged, if the node was held up between them."""

Event = tuple[str, int, Any]
"""A role, a log time, and a sample or a message."""


class Tick(NamedTuple):
    """When to step, and what the node did then, if that was recorded."""

    stamp: int
    commands: tuple[float, float] | None = None
    status: Any = None


Step = tuple[list[tuple[str, Sample]], Tick]


def ticks_at_rate(events: Iterable[Event], scenario: Scenario) -> Iterator[Step]:
    """For a bag without commands: tick at `rate`, as the newest stamp passes each tick's time."""
    period = NANOSECONDS / scenario.rate
    longest_gap = scenario.timeout * scenario.rate + 3
    batch: list[tuple[str, Sample]] = []
    origin = clock = clock_logged = ticks = strays = 0
    for role, logged, sample in events:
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
    if batch:
        yield batch, Tick(origin + round(ticks * period))


class RecordedTicks:
    """For a bag with commands: tick when the node did, on the samples that it had."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        """Start with nothing queued."""
        self._warn = warn
        self._samples = {
            role: deque[tuple[int, Sample]](maxlen=MAX_QUEUE) for role in (*INPUT_TOPICS, "tilt")
        }
        self._commands: deque[tuple[int, Any]] = deque()
        self._reports: dict[str, dict[int, Any]] = {}
        """The status and the view messages by their stamps, each once its first has come."""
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
        """Whether the oldest command has its reports, or has waited long enough for them."""
        logged, command = self._commands[0]
        stamp = nanoseconds(command.header.stamp)
        return now > logged + MAX_STALL or all(stamp in each for each in self._reports.values())

    def _next(self) -> Step | None:
        logged, command = self._commands.popleft()
        stamp = nanoseconds(command.header.stamp)
        reports = {role: each.pop(stamp, None) for role, each in self._reports.items()}
        status, view = reports.get("status"), reports.get("view")
        if stamp in (0, self._last_stamp) or (status and status.reason == FAREWELL):
            return None  # A repeat, or a zero that no tick computed.
        newest = (
            dict(zip(INPUT_TOPICS, status.input_stamps.tolist(), strict=True)) if status else {}
        )
        if status:
            newest["tilt"] = (view and view.tilt_stamp) or newest["turret"]
        batch = []
        for role, queue in self._samples.items():
            while queue and self._was_in_hand(*queue[0], logged, stamp, newest.get(role)):
                batch.append((role, queue.popleft()[1]))
        if not batch and not self._last_stamp:
            return None
        self._last_stamp, self._last_logged = stamp, logged
        return batch, Tick(stamp, (command.lateral_acceleration, command.torque), status)

    def _was_in_hand(
        self, logged: int, sample: Sample, tick_logged: int, tick: int, limit: int | None
    ) -> bool:
        """The status says, if there is one. Otherwise the log's order and the stamp must agree."""
        long_before = logged < tick_logged - LOOK_AHEAD
        if limit is None or not sample.stamp:
            return long_before or (logged <= tick_logged and sample.stamp <= tick)
        # One that the node dropped is past the limit, but so is one that came while it was held up.
        dropped = long_before and (sample.stamp <= tick or logged < self._last_logged)
        return sample.stamp <= limit or dropped
