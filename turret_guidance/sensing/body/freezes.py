"""The same position under fresh stamps: a body at rest, or a source that has hung."""

from math import inf

SUSPECT_AFTER = 0.2
"""How long a position may repeat against its twist before it is suspect, s."""
FROZEN_AFTER, REPEATS = 1.2, 5
"""How long, s, and how many times a position must repeat before it is called frozen."""
SLOWEST_POSE = 3.0
"""A pose that always comes in steps may rest between them for up to this long, s."""
CREEP = 0.1
"""A twist below this, in m/s or rad/s, may be only bias."""
BRAKES, DEAD_STOP = 15.0, 3.0
"""A stop harder than this, m/s², is suspect for this long, s. It may be a bumper, or a freeze."""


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

    def update(self, step: complex) -> None:
        """Note a change of position."""
        bend = (step * self._step.conjugate()).imag
        exact = abs(bend) <= self._finest * abs(self._step) or not (step.real and step.imag)
        flipped = not exact and (bend > 0.0) != self._left
        self._step, self._left = step, bend > 0.0
        self._count = count = min(self._count + 1, self.MEMORY)
        self._flips += (flipped - self._flips) / count
        self._exact += (exact - self._exact) / count


class FreezeDetector:
    """Judges a run of identical positions by the twist, and by what came before it."""

    def __init__(self, finest: float, is_vehicle: bool) -> None:
        """A vehicle's odometry may be noisy only while it moves, so its repeats prove less."""
        self.zigzag, self._is_vehicle = Zigzag(finest), is_vehicle
        self.frozen = ""
        """Why the position is taken to be frozen, or nothing."""
        self.suspect = False
        self._period = self._speed = 0.0
        """How long the last change took, and the speed then."""
        self._still_for = self._denied_for = 0.0
        """How long it has repeated, and how long the twist has been saying otherwise."""
        self._repeats = self._denials = 0
        self._stopped_dead = False

    @property
    def echo(self) -> bool:
        """Whether the last position was an old measurement sent again, since noise would differ."""
        return self._repeats > 0 and self.zigzag.noisy and not self._is_vehicle

    def moved(self, interval: float, step: complex, speed: float) -> None:
        """The position has changed."""
        self._period, self._speed = self._still_for + interval, speed
        self._still_for = self._denied_for = 0.0
        self.frozen, self.suspect, self._repeats, self._denials = "", False, 0, 0
        self.zigzag.update(step)

    def repeated(self, interval: float, claim: float) -> None:
        """It has not. `claim` is the greater of the speed and yaw rate that the twist gives."""
        if not self._repeats:
            self._stopped_dead = self._speed > 5.0 * CREEP + BRAKES * interval
        self._still_for, self._repeats = self._still_for + interval, self._repeats + 1
        if claim > CREEP:
            self._denied_for, self._denials = self._denied_for + interval, self._denials + 1
        else:
            self._denied_for, self._denials = 0.0, 0

        patience = max(FROZEN_AFTER, min(2.5 * self._period, SLOWEST_POSE))
        if self._denied_for > patience and self._denials >= REPEATS:
            self.frozen = "its position repeats while its twist says that it moves"
        elif self.echo and self._still_for > patience and self._repeats >= REPEATS:
            self.frozen = "its position was noisy, and repeats exactly"
        else:
            self.frozen = ""
        overdue = 1.5 * self._period or inf  # One that has never moved may be a bench's stand-in.
        unlikely = self.echo or (self._stopped_dead and self._still_for < DEAD_STOP)
        self.suspect = self._denied_for > max(overdue, SUSPECT_AFTER) or (
            unlikely and self._still_for > overdue
        )
