"""Steps that no hardware could make, in a position (x + iy) or an unwrapped angle."""

from collections import deque

from turret_guidance.sensing.channel import NEVER
from turret_guidance.sensing.samples import NANOSECONDS

STAMP_ERROR = 0.15
"""How far a stamp may be from the moment of measurement, s."""
NOISE_MEMORY = 32
NOISE_SAMPLES = 6
"""No step is judged until the noise has been seen this many times."""
JUMP_SIGMAS = 12.0
NEGLIGIBLE = 1e-3
"""A step that the rate explains to this share of a jump needs no other explanation."""
DRIFT_MEMORY = 0.3
"""The time over which the mean slope of the values is taken, s."""
ALIKE = 0.3
"""Two strays within this share of their jump probably have one source."""


class JumpCheck:
    """Holds each step against both the rate and the step before, since either may be wrong."""

    def __init__(self, least: float, most: float, accel: float) -> None:
        """A jump is at least `least`, and unstated noise excuses at most `most`."""
        self._least, self._most, self._accel = least, most, accel
        self._misses: deque[float] = deque(maxlen=NOISE_MEMORY)
        self.stray = False
        """Whether the last value left the track."""
        self.unsure = False
        """Whether it would have, were the noise known to be small."""
        self.echo = False
        """Whether a stray went where the one before it did."""
        self._old_stray = self._old_jump = 0j
        self.start(0j)

    def start(self, value: complex, slope: complex | None = None) -> None:
        """Begin again from one value, and its slope if exact values led up to it."""
        self._last = self._before = value
        self._slope = self._drift = slope or 0j
        self._age = 0.0 if slope is None else DRIFT_MEMORY
        self._claimed, self._interval, self.stray = 0j, 0.0, False
        if slope is not None and not self.knows_noise:
            self._misses.extend([0.0] * NOISE_SAMPLES)

    @property
    def knows_noise(self) -> bool:
        """Whether `noise` means anything yet."""
        return len(self._misses) >= NOISE_SAMPLES

    @property
    def noise(self) -> float:
        """σ of a value. It rests on the smaller misses, so a second publisher does not raise it."""
        misses = sorted(self._misses)
        return misses[2 * len(misses) // 5] if misses else 0.0

    def take(self, value: complex, claimed: complex, interval: float, variance: float) -> bool:
        """`claimed` is the step by the rate. True if the track has moved to the last stray."""
        step, was_stray = value - self._last, self.stray
        miss = least = abs(step - claimed)
        jumped = returned = False
        if miss > NEGLIGIBLE * self._least or was_stray:
            miss = min(miss, abs(step - self._slope * interval), abs(step - self._drift * interval))
            span, both = value - self._before, interval + self._interval
            back = min(abs(span - claimed - self._claimed), abs(span - self._drift * both))
            least = min(miss, back)
            if miss > self._least:
                allowed = self._allowed(interval, variance)
                jumped, returned = miss > allowed, was_stray and back <= allowed
        self.unsure = jumped and not self.knows_noise
        jumped &= not self.unsure
        self._misses.append(least)
        self.stray = jumped and not returned
        if self.stray:
            apart = min(abs(value - self._old_stray), abs(step - self._old_jump))
            self.echo, self._old_stray, self._old_jump = apart < ALIKE * abs(step), value, step
        elif not jumped:
            self._age = age = interval + (self._age if self._age < DRIFT_MEMORY else DRIFT_MEMORY)
            self._drift += (step - self._drift * interval) / age
        self._before, self._last, self._slope = self._last, value, step / interval
        self._claimed, self._interval = claimed, interval
        return was_stray and not jumped

    def _allowed(self, interval: float, variance: float) -> float:
        learnt = min(JUMP_SIGMAS * self.noise, self._most) if self.knows_noise else 0.0
        noise = max(learnt, 0.5 * JUMP_SIGMAS * variance**0.5)
        speed = abs(self._drift)
        manoeuvre = 0.5 * (self._accel + speed) * interval * interval
        return self._least + noise + STAMP_ERROR * speed + manoeuvre


class Unrest:
    """Tells jumps that keep coming from a relocalisation or the odd outlier."""

    LONE = 0.25
    """What a stray that resembles no other counts for. Any other jump counts for 1."""
    TOO_MANY = 3.0
    MEMORY = 5 * NANOSECONDS
    CALM = 2 * NANOSECONDS
    """It is over after this long without a jump. Both times stretch for a slow topic."""

    def __init__(self) -> None:
        """Start calm."""
        self.until = NEVER
        """The stamp up to which the input is not to be used."""
        self._jumps: deque[tuple[int, float]] = deque(maxlen=round(self.TOO_MANY / self.LONE))

    def note(self, stamp: int, period: int, weight: float = 1.0) -> None:
        """Count a jump."""
        self._jumps.append((stamp, weight))
        since = stamp - max(self.MEMORY, 10 * period)
        lately = sum(each for when, each in self._jumps if when >= since)
        if lately >= self.TOO_MANY or stamp <= self.until:
            self.until = stamp + max(self.CALM, 4 * period)
