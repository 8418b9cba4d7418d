"""The same position under fresh stamps: a body at rest, or a source that has hung."""

from math import inf

HESITATION = 0.2
"""How long a position may repeat against its twist before it is doubted, s."""
PATIENCE = 1.2
"""How long a position must repeat before it is called frozen, s."""
REPEATS = 5
"""And how many times."""
SLOWEST_POSE = 3.0
"""A pose that always comes in steps may rest between them for up to this long, s."""
CREEP = 0.1
"""A twist below this, in m/s or rad/s, may be only bias."""
DEAD_STOP = 3.0
"""For how long a stop that no brakes could make is doubted, s."""
BRAKES = 15.0
"""m/s²."""


class Zigzag:
    """Whether positions carry noise of their own, so that they could never repeat.

    Noise bends a track left and right by turns. A curve, a late stamp and a grid do not.
    """

    MEMORY = 16

    def __init__(self, finest: float) -> None:
        """A bend of less than `finest`, m, is none."""
        self._finest, self._step, self._left = finest, 0j, False
        self._count, self._flips, self._exact = 0, 0.0, 0.0

    @property
    def noisy(self) -> bool:
        """The verdict on the last few steps."""
        return 2 * self._count >= self.MEMORY and self._flips > 0.1 and self._exact < 0.2

    def take(self, step: complex) -> None:
        """Note a change of position."""
        bend = (step * self._step.conjugate()).imag
        exact = abs(bend) <= self._finest * abs(self._step) or not (step.real and step.imag)
        flipped = not exact and (bend > 0.0) != self._left
        self._step, self._left = step, bend > 0.0
        self._count = count = min(self._count + 1, self.MEMORY)
        self._flips += (flipped - self._flips) / count
        self._exact += (exact - self._exact) / count


class FreezeCheck:
    """Judges a run of identical positions by the twist, and by what came before it."""

    def __init__(self, finest: float, commanded: bool) -> None:
        """`commanded` is for the vehicle, which could never clear its name once it is halted."""
        self.zigzag, self._commanded = Zigzag(finest), commanded
        self.frozen = ""
        """Why the position is taken to be frozen, or nothing."""
        self.doubtful = False
        self.repeats = 0
        self._usual = self._speed = 0.0
        self._still_for = self._denied_for = 0.0
        self._denials, self._stopped_dead = 0, False

    def moved(self, interval: float, speed: float) -> None:
        """The position has changed, for the first time in `interval` seconds."""
        self._usual, self._speed = interval, speed
        if self.repeats:
            self.frozen, self.doubtful, self.repeats = "", False, 0

    def repeated(self, interval: float, claim: float) -> None:
        """It has not. `claim` is the greater of the speed and yaw rate that the twist gives."""
        if not self.repeats:
            self._still_for, self._denied_for, self._denials = 0.0, 0.0, 0
            self._stopped_dead = self._speed > 5.0 * CREEP + BRAKES * interval
        self.repeats += 1
        self._still_for += interval
        if claim > CREEP:
            self._denied_for, self._denials = self._denied_for + interval, self._denials + 1
        else:
            self._denied_for, self._denials = 0.0, 0
        patience = max(PATIENCE, min(2.5 * self._usual, SLOWEST_POSE))
        hushed = self.zigzag.noisy and (self._stopped_dead or not self._commanded)
        if self._denied_for > patience and self._denials >= REPEATS:
            self.frozen = "its position repeats while its twist says that it moves"
        elif hushed and self._still_for > patience and self.repeats >= REPEATS:
            self.frozen = "its position was noisy, and repeats exactly"
        else:
            self.frozen = ""
        usual = 1.5 * self._usual or inf  # One that has never moved may be a stand-in on a bench.
        dead = self._stopped_dead and self._still_for < DEAD_STOP
        self.doubtful = self._denied_for > max(usual, HESITATION) or (
            (hushed or dead) and self._still_for > usual
        )
