"""Whether the pan joint moves as the ideal mount would, under the torque alone."""

from turret_guidance.model.state import wrap

BANDWIDTH = 0.5
"""rad/s. Slower errors are forgiven."""


class IdealJoint:
    """An observer that runs beside the real joint, and is drawn to it only slowly."""

    def __init__(self, pan: float, rate: float) -> None:
        """Start on the real joint."""
        self._pan, self._rate = pan, rate

    def innovation(self, measured: float, duration: float, swing: tuple[float, float]) -> float:
        """How far off the next measurement is. `swing` is what the torque added meanwhile."""
        expected = self._pan + self._rate * duration + swing[0]
        innovation, gain = wrap(measured - expected), BANDWIDTH * duration / (1.0 + duration)
        self._pan = expected + 2.0 * gain * innovation
        self._rate += swing[1] + BANDWIDTH * gain * innovation
        return innovation
