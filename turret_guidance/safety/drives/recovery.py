"""Finds out now and then whether a joint that did not follow does again."""

from math import ceil, copysign, inf

from turret_guidance.model.state import wrap

FIRST_REST, LONGEST_REST = 4.0, 30.0
"""s, between tests. Each fault doubles it, so that a marginal joint does not come and go."""
LONGEST_MOVE = 5.0
"""s."""


def held_for(command: float, duration: float, tick: float) -> list[float]:
    """One part of a test move, as a command for each tick."""
    return [command] * ceil(min(duration, LONGEST_MOVE) / tick)


def inwards(angle: float, low: float, high: float) -> float:
    """The direction, ±1, in which there is more travel."""
    return 1.0 if high - angle >= angle - low else -1.0


class RecoveryTest:
    """A small move out and back, after a rest. It must be seen twice running, so is no jolt."""

    def __init__(self) -> None:
        """Start with no fault so far."""
        self._rest = 0.5 * FIRST_REST
        self._origin = self._side = self._needed = 0.0
        self._path: list[float] = []
        self.abandon()

    def note_fault(self) -> None:
        """Begin to rest, for longer than last time."""
        self._rest = min(2.0 * self._rest, LONGEST_REST)
        self.abandon()

    def abandon(self) -> None:
        """Give up any test, and rest again."""
        self._waited, self._passed_once = 0.0, False
        self._moves: list[float] = []

    @property
    def running(self) -> bool:
        """Whether a test is under way."""
        return bool(self._moves)

    def due(self, duration: float) -> bool:
        """Let time pass. True once it is time for a test."""
        self._waited += duration
        return not self._moves and (self._passed_once or self._waited >= self._rest)

    def start(self, moves: list[float], angle: float, needed: float) -> None:
        """`moves` has a command for each tick. The first half must take it `needed` radians out."""
        self._moves, self._side = moves[::-1], copysign(1.0, moves[0])
        self._origin, self._needed, self._path = angle, needed, []

    def spoil(self) -> None:
        """Something else has moved the joint, so this test proves nothing."""
        self._needed = inf

    def step(self, angle: float) -> tuple[float, bool]:
        """The next command, and whether the joint has recovered. A steady drift does not count."""
        self._path.append(self._side * wrap(angle - self._origin))
        command, self._waited = self._moves.pop(), 0.0
        if self._moves:
            return command, False
        before, path = self._passed_once, self._path
        drift = path[-1] / len(path)
        bulge = max(out - drift * tick for tick, out in enumerate(path[: len(path) // 2 + 1]))
        self._passed_once = bulge > self._needed
        return command, before and self._passed_once
