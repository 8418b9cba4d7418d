"""How hard the base really speeds up and brakes, as behind a velocity smoother."""

from math import copysign, inf
from typing import NamedTuple

from turret_guidance.sensing.samples import NANOSECONDS

WINDOW = 0.3
"""s, over which an acceleration is measured. A base may answer this late and not be behind."""
SLACK = 0.1
"""m/s. A base that is nearer than this to its command has reached it."""
SLIP, OVERRUN = 0.2, 0.05
"""And these shares of its speed, below and above the command."""
WEAKEST = 0.08
"""Less than this share of the stated acceleration is a base that is held or overridden."""
STEADY = 0.5
"""A limit shows as two windows running whose accelerations are at least in this ratio."""


class Window(NamedTuple):
    """What the base did in one window."""

    braking: bool = False
    accel: float = 0.0
    """Its size, m/s²; zero unless it was towards the command."""
    behind: bool = False
    """Whether the base had still not reached the command with which the window began."""


class SurgeEstimator:
    """A base that stays behind its command is doing all that it can, which shows its limit.

    Any greater acceleration that it later makes on command raises that limit again.
    """

    def __init__(self) -> None:
        """Start by knowing of no limit."""
        self._limits = {False: inf, True: inf}
        """By whether it is braking."""
        self.pause()

    def pause(self) -> None:
        """The commands are not being given for a while."""
        self._start: tuple[int, float, float] | None = None
        self._last, self._overridden = Window(), False

    @property
    def limit(self) -> float:
        """The lesser of the two, m/s²: braking must be allowed for before it is first seen."""
        return min(self._limits.values())

    def update(self, now: int, commanded: float, measured: float, stated: float) -> None:
        """Take a tick's speeds. `stated` is the acceleration that the parameters promise."""
        then, first_command, first_speed = self._start = self._start or (now, commanded, measured)
        duration = (now - then) / NANOSECONDS
        if duration < WINDOW:
            return
        self._start = now, commanded, measured
        shortfall, change = first_command - measured, measured - first_speed
        overrun = shortfall * measured < 0.0
        slack = SLACK + (OVERRUN if overrun else SLIP) * abs(measured)
        side, accel = copysign(1.0, change), abs(change) / duration
        obeys = side * (commanded - measured) > -SLACK and accel > WEAKEST * stated
        # Staying above the command without slowing down is someone else's driving.
        self._overridden = overrun and abs(shortfall) > slack and (self._overridden or not obeys)
        window = Window()
        if obeys and not self._overridden:
            window = Window(abs(measured) < abs(first_speed), accel, side * shortfall > slack)
        self._learn(self._last, window)
        self._last = window

    def _learn(self, before: Window, after: Window) -> None:
        if before.braking != after.braking:
            return
        least, most = sorted((before.accel, after.accel))
        if before.behind and after.behind and least >= STEADY * most:
            self._limits[after.braking] = 0.5 * (least + most)
        else:
            self._limits[after.braking] = max(self._limits[after.braking], least)
