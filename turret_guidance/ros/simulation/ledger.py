"""Which ticks of a lock-step run the recorder holds whole.

DDS keeps no order between topics, and resends what a busy machine dropped only much later. So a
tick is written once all of it is here, and the plant waits for a recorder that has fallen behind.
"""

from collections import Counter, deque
from collections.abc import Iterable
from typing import Any

from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds, serialised_stamp

ANSWERS = (topics.COMMAND, topics.STATUS, topics.VIEW)
"""What replay reads of the guidance node's messages."""
ESSENTIAL = frozenset((topics.CLOCK, *topics.ROLE_TOPICS.values(), *ANSWERS))
MEMORY = 4096
"""Messages: many more than the plant sends before it waits."""


class Ledger:
    """Ticks off each step's messages."""

    def __init__(self) -> None:
        """Start with no step."""
        self.stamp = 0
        """Of the newest tick that is whole, like all before it."""
        self.sent: int | None = None
        """When its step was sent, ns on the system clock. None outside lock step."""
        self._steps: deque[tuple[int, int, Counter[tuple[str, int]]]] = deque()
        self._heard: dict[tuple[str, int], set[bytes]] = {}

    @property
    def waiting(self) -> bool:
        """Whether some tick is not whole yet."""
        return bool(self._steps)

    def expect(self, step: Any, sent: int) -> None:
        """Take a PlantStep."""
        stamp, named = nanoseconds(step.header.stamp), zip(step.roles, step.stamps, strict=False)
        due = Counter((topics.ROLE_TOPICS.get(role, role), at) for role, at in named)
        due[topics.CLOCK, stamp] = due[topics.COMMAND, stamp] = 1
        self._steps.append((stamp, sent, due))
        self.sent = self.sent or 0

    def hear(self, topic: str, data: bytes) -> None:
        """Take any other message."""
        if topic in ESSENTIAL:
            self._heard.setdefault((topic, serialised_stamp(data)), set()).add(data)
            if len(self._heard) > MEMORY:
                del self._heard[next(iter(self._heard))]

    def advance(self, answers: Iterable[str]) -> bool:
        """Whether more ticks are whole. `answers` are those that this guidance node publishes."""
        before, answers = len(self._steps), tuple(answers)
        while self._steps:
            stamp, sent, due = self._steps[0]
            if not all((topic, stamp) in self._heard for topic in answers) or any(
                len(self._heard.get(key, ())) < count for key, count in due.items()
            ):
                break
            self.stamp, self.sent = stamp, sent
            self._steps.popleft()
        return len(self._steps) < before

    def give_up(self) -> None:
        """Stop waiting, as for ticks that began before the recording, or a plant that has gone."""
        self._steps.clear()
        self.sent = None
