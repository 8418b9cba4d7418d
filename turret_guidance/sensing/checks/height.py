"""A height without its glitches and noise."""

from turret_guidance.sensing.checks.jumps import JumpCheck
from turret_guidance.sensing.checks.rates import Slope

MEMORY = 0.3
"""The smoothing's time constant, s, but at least a few messages."""
MESSAGES = 4.0


class Height:
    """Follows a steady climb without lag, and a jump once a second message confirms it."""

    def __init__(self, jumps: JumpCheck, first: float) -> None:
        """`jumps` is set for the scenario's scale."""
        self._jumps, self._smooth = jumps, Slope(first, 0.0)
        jumps.start(first)

    def take(self, height: float, interval: float) -> float:
        """The height to use."""
        smooth = self._smooth
        if self._jumps.take(height, 0.0, interval, 0.0):
            smooth.value = height
        elif not self._jumps.stray:
            smooth.take(height, interval, max(MEMORY, MESSAGES * interval))
        return smooth.value.real
