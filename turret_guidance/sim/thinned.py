"""A bounded sample of a long sequence."""

from bisect import bisect_right
from typing import TypeVar

T = TypeVar("T")


class Thinned(list[tuple[float, T]]):
    """Items with their times, evenly spread over all that were offered."""

    def __init__(self, most: int) -> None:
        """It never holds more than `most`."""
        super().__init__()
        self._most, self._offered, self._stride = most, 0, 1

    def offer(self, time: float, item: T) -> None:
        """Keep the item if it is its turn. When full, drop every second one."""
        if self._offered % self._stride == 0:
            self.append((time, item))
        self._offered += 1
        if len(self) > self._most:
            del self[1::2]
            self._stride *= 2

    def at(self, time: float) -> T | None:
        """The latest item kept up to that time."""
        count = bisect_right(self, time, key=lambda entry: entry[0])
        return self[count - 1][1] if count else None
