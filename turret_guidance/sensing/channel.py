"""What every input has in common: stamps, freshness, and a count of what was dropped."""

from collections import Counter
from collections.abc import Callable

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.sensing.timing import Timing

Warn = Callable[[str, str], None]
"""Takes a key that names the kind of trouble, for throttling, and a sentence."""

HUGE = 1e12
"""No measurement is this large. Refusing them keeps all later arithmetic finite."""
NEVER = -(2**62)


def stated_variance(variance: float) -> float:
    """A message's variance, made safe to compute with. Zero if it gives none, or nonsense."""
    return min(max(variance, 1.0 / HUGE), HUGE) if variance > 0.0 else 0.0


class Channel:
    """One input topic."""

    TIMEOUT_PARAMETER = "timeout"

    def __init__(self, name: str, timeout: float, warn: Warn) -> None:
        """`name` is the topic, as reasons and warnings give it."""
        self.name = name
        self.timeout = round(timeout * NANOSECONDS)
        self.stamp: int | None = None
        """Of the newest sample in use."""
        self.usable_until = NEVER
        self.since = 0
        """The first stamp after the last silence."""
        self.suspect = False
        """Whether a check doubts the input, which is still in use. No capture counts meanwhile."""
        self.may_fall_silent = False
        """Whether gaps are normal, as from a detector that sees only what is in the picture."""
        self.received = 0
        self.drops: Counter[str] = Counter()
        self.on_accept: Callable[[int], None] | None = None
        """Is given the stamp of each sample that becomes the newest."""
        self._warn = warn
        self._warned_of_zero = False
        self._timing = Timing()

    def clear(self) -> None:
        """Forget the samples, but not the counts."""
        self.stamp, self.usable_until = None, NEVER
        self._timing = Timing()

    def configure(self, scenario: Scenario) -> None:
        """Take the parameters that may change at run time."""
        self.set_timeout(scenario.timeout)

    def set_timeout(self, timeout: float) -> None:
        """Change the age, s, at which a sample is stale."""
        before, self.timeout = self.timeout, round(timeout * NANOSECONDS)
        self.usable_until += self.timeout - before
        if self.timeout != before:
            self._timing = Timing()

    def fresh(self, now: int) -> bool:
        """Whether the newest sample is young enough to act on."""
        return self.stamp is not None and now - self.stamp <= self.timeout

    def trouble(self, now: int) -> str:
        """Why the input cannot be used, or nothing."""
        if self.stamp is None:
            if self.drops:
                return f"{self.name} has sent nothing usable ({self.drops.most_common(1)[0][0]})"
            return f"{self.name} is silent"
        if now - self.stamp > self.timeout:
            stale = f"{self.name} is stale (older than {self.timeout / NANOSECONDS:g} s)"
            return f"{stale}: {advice}" if (advice := self._advice()) else stale
        return f"{self.name} has given too few positions for a rate" * (now > self.usable_until)

    def admit(self, stamp: int, size: float, now: int) -> int | None:
        """The sample's time, or None if it is dropped. `size` is the norm of its numbers."""
        self.received += 1
        if not size < HUGE:
            self.drop("NaN, infinite or absurdly large value")
            return None
        if not stamp:
            stamp = now
            if not self._warned_of_zero:
                self._warned_of_zero = True
                self._warn(f"{self.name} zero", f"{self.name}: zero stamp; using time of receipt")
        if self._timing.note(stamp, now, self.timeout) and (advice := self._advice()):
            self._warn(f"{self.name} timing", f"{self.name}: {advice} ({self._timing.figures})")
        if stamp - now > self.timeout:
            self.drop("stamp in the future; check use_sim_time and the clocks")
        elif self.stamp is not None and stamp <= self.stamp:
            self.drop("duplicate stamp" if stamp == self.stamp else "stamp out of order")
        else:
            return stamp
        return None

    def accept(self, stamp: int, has_rate: bool = True) -> None:
        """Make an admitted sample the newest. The input is usable once its rate is known too."""
        if self.stamp is None or stamp - self.stamp > self.timeout:
            self.since = stamp
        self.stamp, self.usable_until = stamp, stamp + self.timeout if has_rate else NEVER
        if self.on_accept is not None:
            self.on_accept(stamp)

    def drop(self, cause: str) -> None:
        """Count a sample that is not used, and say why."""
        self.drops[cause] += 1
        message = f"{self.name}: dropped a message: {cause} ({self.drops[cause]} so far)"
        self._warn(f"{self.name} {cause}", message)

    def _advice(self) -> str:
        return self._timing.advice(self.TIMEOUT_PARAMETER, self.may_fall_silent)
