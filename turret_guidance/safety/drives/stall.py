"""Notices a joint that does not follow, and finds out now and then whether it does again."""

from math import ceil, copysign, inf

from turret_guidance.model.state import clip, wrap
from turret_guidance.scenario.parameters import Scenario

PATIENCE = 1.0
"""s, for which a shortfall must last."""
MEMORY = 4.0
"""s. Motion that was asked for longer ago is forgiven."""
ENOUGH = 1.0 / 3.0
"""A joint follows if it makes this share of the motion asked of it."""
CREEP = 0.02
"""rad/s. A healthy motor may ignore a slower command."""
FIRST_REST, LONGEST_REST = 4.0, 30.0
"""s, between tries. Each fault doubles it, so that a marginal joint does not come and go."""
LONGEST_MOVE = 5.0
"""s."""


def what_matters(scenario: Scenario) -> float:
    """The least pointing error, rad, that is worth a fault."""
    return clip(0.3 * scenario.sensor.half_angle, 0.03, 0.15)


def spread_of(unseen: float, scenario: Scenario) -> float:
    """What an unseen motion takes from the picture: once it matters, all of it."""
    return abs(unseen) + scenario.sensor.half_angle * (abs(unseen) > what_matters(scenario))


def beyond(value: float, band: float) -> float:
    """How far a value lies outside ±band."""
    return value - clip(value, -band, band)


def ticks_in(duration: float, tick: float) -> int:
    """How many ticks one part of a try lasts."""
    return ceil(min(duration, LONGEST_MOVE) / tick)


def inwards(angle: float, low: float, high: float) -> float:
    """The direction, ±1, in which there is more travel."""
    return 1.0 if high - angle >= angle - low else -1.0


class Strain:
    """How long a motor has pushed one way with all that it has, and gained no speed."""

    def __init__(self) -> None:
        """Start at ease."""
        self._time = self._side = self._rate = self._yaw_rate = 0.0

    def lasts(
        self, side: float, rate: float, yaw_rate: float, duration: float, gain: float
    ) -> float:
        """`side` is zero unless it is straining. To gain `gain`, rad/s, is to be healthy.

        Speed that the base's turning has taken away counts as gained.
        """
        gained = side * (rate - self._rate)
        if gained < -CREEP:
            gained += max(side * (yaw_rate - self._yaw_rate), 0.0)
        if side and side == self._side and gained < gain:
            self._time += duration
        else:
            self._time, self._side, self._rate, self._yaw_rate = 0.0, side, rate, yaw_rate
        return self._time


class Shortfall:
    """Compares the rate asked of a joint with how far it has gone."""

    def __init__(self) -> None:
        """Start with nothing asked."""
        self.forget()

    def forget(self) -> None:
        """Start the comparison again."""
        self.asked = self.moved = self._overdue = 0.0

    def lasts(self, rate: float, change: float, duration: float, least: float) -> float:
        """For how long, s, it has been well behind a demand of more than `least` radians."""
        keep = MEMORY / (MEMORY + duration)
        self.asked, self.moved = keep * self.asked + rate * duration, keep * self.moved + change
        if abs(self.asked) < least:
            self._overdue = 0.0
        elif self.moved / self.asked < ENOUGH:
            self._overdue += duration
        else:
            self.forget()
        return self._overdue


class Trial:
    """A small move out and back, after a rest. It must be seen twice running, so is no jolt."""

    def __init__(self) -> None:
        """Start with no fault so far."""
        self._rest = 0.5 * FIRST_REST
        self._waited = 0.0
        self._moves: list[float] = []
        self._passed_once = False
        self._origin = self._side = self._needed = 0.0
        self._path: list[float] = []

    def begin_resting(self) -> None:
        """A fault has been found."""
        self._rest = min(2.0 * self._rest, LONGEST_REST)
        self.abandon()

    def abandon(self) -> None:
        """Give up any try, and rest again."""
        self._waited, self._moves, self._passed_once = 0.0, [], False

    @property
    def running(self) -> bool:
        """Whether a try is under way."""
        return bool(self._moves)

    def due(self, duration: float) -> bool:
        """Let time pass. True once it is time for a try."""
        self._waited += duration
        return not self._moves and (self._passed_once or self._waited >= self._rest)

    def start(self, moves: list[float], angle: float, needed: float) -> None:
        """`moves` has a command for each tick. The first half must take it `needed` radians out."""
        self._moves, self._side = moves[::-1], copysign(1.0, moves[0])
        self._origin, self._needed, self._path = angle, needed, []

    def spoil(self) -> None:
        """Something else has moved the joint, so this try proves nothing."""
        self._needed = inf

    def step(self, angle: float) -> tuple[float, bool]:
        """The next command, and whether the try has ended well. A steady drift does not count."""
        self._path.append(self._side * wrap(angle - self._origin))
        command, self._waited = self._moves.pop(), 0.0
        if self._moves:
            return command, False
        before, path = self._passed_once, self._path
        drift = path[-1] / len(path)
        bulge = max(out - drift * tick for tick, out in enumerate(path[: len(path) // 2 + 1]))
        self._passed_once = bulge > self._needed
        return command, before and self._passed_once
