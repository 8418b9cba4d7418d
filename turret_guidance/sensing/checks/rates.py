"""A rate held against the positions (x + iy) or unwrapped angles that come with it."""

from math import exp

from turret_guidance.model.state import clip
from turret_guidance.sensing.checks.jumps import JumpCheck

SHORTEST, LONGEST = 0.25, 5.0
"""A window lasts until there is enough motion to judge by, within these times, s."""
ALONG, ACROSS = 0.3, 0.15
"""The errors allowed, as shares of the motion. Wheels slip more than they slide."""
LAG = 0.6
"""How far a rate may trail its positions, s: diff_drive_controller averages ten messages."""
STRIKES = 3.0
"""Windows in a row that change the verdict. One that is grossly wrong counts for one and a half."""
MOST_STRIKES = 24.0
"""Each relapse doubles the windows needed to mend, up to this."""


class RateCheck:
    """Compares the integral of the rate with the change in value, window by window."""

    def __init__(self, least: float, jumps: JumpCheck) -> None:
        """A change of less than `least` proves nothing. `jumps` knows the noise."""
        self._least, self._jumps = least, jumps
        self.wrong, self.untried = False, True
        self.strikes = 0.0
        """The evidence so far against the verdict."""
        self.moved = self.reckoned = self.mean_rate = 0j
        """Over the last window judged: by the values, by the rate, and the first per second."""
        self._to_mend = 0.5 * STRIKES
        self.start(0j, 0j)

    def start(self, value: complex, rate: complex) -> None:
        """Open a window."""
        self._origin, self._first_rate = value, rate
        self._sum, self._slack, self._elapsed, self._due = 0j, 0.0, 0.0, SHORTEST

    def take(
        self, value: complex, rate: complex, claimed: complex, slack: float, interval: float,
        variance: float,
    ) -> bool:  # fmt: skip
        """Add a step that the rate puts at `claimed` ± `slack`. True if a window disagrees."""
        self._sum += claimed
        self._slack += slack
        self._elapsed += interval
        moved = value - self._origin
        # Before any rate has been believed, one in mm/s cannot wait for a whole window.
        absurd = self.untried and (
            abs(self._sum) - 2.0 * self._slack > 10.0 * (abs(moved) + self._least)
        )
        if not absurd and (self._elapsed < self._due or not self._jumps.knows_noise):
            return False
        disagrees = self._judge(moved, rate, variance, absurd)
        if disagrees is None and self._elapsed < LONGEST:
            self._due = self._elapsed + 0.2 * SHORTEST
            return False
        if disagrees is not None:
            self.moved, self.reckoned, self.mean_rate = moved, self._sum, moved / self._elapsed
            self._count(disagrees)
        elif not self.wrong:
            self.strikes = 0.0
        self.start(value, rate)
        return bool(disagrees)

    def _judge(self, moved: complex, rate: complex, variance: float, absurd: bool) -> bool | None:
        """Whether the window disagrees, or None if it is too soon to say."""
        noise = max(self._jumps.noise, variance**0.5)
        longer = moved if abs(moved) > abs(self._sum) else self._sum
        if (motion := abs(longer)) <= self._least + 8.0 * noise:
            return None
        error = (self._sum - moved) * (motion / longer)
        excess = max(abs(error.real) - ALONG * motion, abs(error.imag) - ACROSS * motion)
        excess -= 0.2 * self._least + 4.0 * noise + self._slack
        if excess <= 0.0 or absurd:
            return excess > 0.0
        change = rate - self._first_rate
        trailing = ((self._sum - moved) * change.conjugate()).real < 0.0
        real_change = 2.0 * (abs(moved) / self._elapsed + abs(self.mean_rate))
        return None if trailing and excess < LAG * min(abs(change), real_change) else True

    def _count(self, disagrees: bool) -> None:
        error = abs(self.reckoned - self.moved) / max(abs(self.reckoned), abs(self.moved))
        if not self.wrong:
            weight = 1.5 if error > 2.0 * ALONG else 1.0
            self.strikes = self.strikes + weight if disagrees else 0.0
            if self.strikes >= STRIKES:
                self.wrong, self.strikes = True, 0.0
                self._to_mend = min(2.0 * self._to_mend, MOST_STRIKES)
        elif disagrees:
            self.strikes = 0.0
        elif error < ALONG:  # And not merely excused.
            self.strikes += 1.0
            if self.strikes >= self._to_mend:
                self.wrong, self.strikes = False, 0.0
        self.untried &= disagrees and not self.wrong


class Slope:
    """The rate of the values themselves: a critically damped α-β filter."""

    def __init__(self, value: complex, rate: complex) -> None:
        """Start from a first guess."""
        self.value, self.rate = value, rate

    def take(self, value: complex, interval: float, memory: float) -> None:
        """`memory` is the time constant, s."""
        fade = exp(-interval / memory)
        miss = value - self.value - self.rate * interval
        self.value = value - fade * fade * miss
        self.rate += (1.0 - fade) ** 2 * miss / interval


def memory_for(noise: float, interval: float, error: float) -> float:
    """The time constant at which a `Slope` of values with this σ has about this error in rate."""
    return clip((interval * (0.5 * noise / error) ** 2) ** (1.0 / 3.0), 0.04, 1.0 + interval)
