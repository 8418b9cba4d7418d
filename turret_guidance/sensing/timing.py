"""An input's timing: why it keeps going stale, and whether it comes faster than is of use."""

from collections import deque

from turret_guidance.sensing.samples import NANOSECONDS

HABIT = 2.0
"""This many lapses close together are no accident."""
FORGIVEN = 0.25
"""How much of a lapse each timely message makes up for."""
BACKLOG = NANOSECONDS // 2
"""Old messages for less than this long may only be a queue that is draining."""
FAST_SAMPLES, FAST_RATE = 4, 100.0
"""A topic is fast if it has more than this many samples in a tick, and in a period of this rate."""
STRIDE = 3
"""One in this many of its samples is used. It is odd, so that two publishers still take turns."""


class Timing:
    """Watches the stamps of one topic against the times at which they arrive."""

    def __init__(self) -> None:
        """Start with no complaint."""
        self._last: int | None = None
        self._off_since: int | None = None
        self._lapses, self._period, self._age = 0.0, 0, 0
        self._slow = self._off = False

    @property
    def figures(self) -> str:
        """The last message's timing, for a warning. A reason leaves it out, so as to keep still."""
        age = f"{self._age / NANOSECONDS:.3g} s old on arrival"
        return age if self._off else f"{self._period / NANOSECONDS:.3g} s apart, {age}"

    def note(self, stamp: int, now: int, timeout: int) -> bool:
        """Take a message. True if the input had gone stale before it came, or stays so."""
        last = self._last
        if stamp - now <= timeout and (last is None or stamp > last):
            self._last = stamp
        lapsed = last is not None and now - last > timeout
        off = not -timeout <= now - stamp <= timeout
        if not (lapsed or off or self._lapses or self._off_since is not None):
            return False
        self._period, self._age = stamp - (last or stamp), now - stamp
        if off:
            self._off_since = now if self._off_since is None else self._off_since
            self._off = now - self._off_since >= BACKLOG
            return self._age > 0  # One from the future is dropped, with a warning of its own.
        self._off_since, self._off = None, False
        self._lapses = (
            min(self._lapses + 1.0, HABIT) if lapsed else max(self._lapses - FORGIVEN, 0.0)
        )
        self._slow = self._lapses >= HABIT or (self._slow and self._lapses > 0.0)
        return lapsed

    def advice(self, parameter: str, may_fall_silent: bool) -> str:
        """What to look at, or nothing. `parameter` names the time-out."""
        if self._off and self._age < 0:
            return "its stamps are in the future; check use_sim_time and the sender's clock"
        if self._off:
            return (
                "its messages arrive already old; check use_sim_time and the sender's clock, "
                f"or raise {parameter} if the delay is real"
            )
        if self._slow and not may_fall_silent:
            return f"its messages come too seldom; publish faster, or raise {parameter}"
        return ""


class Downsampler:
    """Thins a fast topic, whose checks would otherwise cost more than the guidance does."""

    def __init__(self, rate: float) -> None:
        """`rate` is that of the ticks, Hz."""
        self._window = NANOSECONDS / max(rate, FAST_RATE)
        self._stamps: deque[int] = deque(maxlen=FAST_SAMPLES)
        self._count = 0

    def skips(self, stamp: int) -> bool:
        """Whether to pass over the sample with this stamp."""
        fast = len(self._stamps) == FAST_SAMPLES and 0 < stamp - self._stamps[0] < self._window
        self._stamps.append(stamp)
        self._count = (self._count + 1) % STRIDE if fast else 0
        return self._count > 0
