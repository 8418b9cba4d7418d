"""Whether the pan joint moves as the ideal mount would, under the torque alone."""

from turret_guidance.model.state import wrap

FORGIVING = 0.5
"""rad/s. The bandwidth below which the ideal joint is drawn to the measured one."""


class IdealJoint:
    """Runs beside the real one."""

    def __init__(self, pan: float, rate: float) -> None:
        """Start on the real joint."""
        self._pan, self._rate = pan, rate

    def miss(self, measured: float, duration: float, swing: tuple[float, float]) -> float:
        """How far off the next measurement is. `swing` is what the torque added meanwhile."""
        expected = self._pan + self._rate * duration + swing[0]
        miss, pull = wrap(measured - expected), FORGIVING * duration / (1.0 + duration)
        self._pan = expected + 2.0 * pull * miss
        self._rate += swing[1] + FORGIVING * pull * miss
        return abs(miss)
