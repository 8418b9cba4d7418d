"""Whether the pan joint moves as the ideal mount would, under the torque alone."""

from turret_guidance.model.state import wrap

FORGIVING = 0.5
"""rad/s. The bandwidth below which the ideal joint is drawn to the measured one."""
CLOSE = 1e-3
"""rad."""


class IdealJoint:
    """Runs beside the real one."""

    def __init__(self, pan: float, rate: float) -> None:
        """Start on the real joint."""
        self._pan, self._rate = pan, rate
        self.close = False
        """Whether the last measurement was all but exactly as expected."""

    def miss(self, measured: float, duration: float, swing: tuple[float, float]) -> float:
        """How far off the next measurement is. `swing` is what the torque added meanwhile."""
        expected = self._pan + self._rate * duration + swing[0]
        miss, pull = wrap(measured - expected), FORGIVING * duration / (1.0 + duration)
        self._pan = expected + 2.0 * pull * miss
        self._rate += swing[1] + FORGIVING * pull * miss
        self.close = abs(miss) < CLOSE
        return abs(miss)
