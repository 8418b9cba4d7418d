"""Whether the pan joint moves as the ideal mount would, under the torque alone."""

from collections import deque

import numpy as np

from turret_guidance.model.state import wrap

FORGIVING = 0.5
"""rad/s. The bandwidth below which the ideal joint is drawn to the measured one."""
HISTORY = 256
"""Samples."""


class IdealJoint:
    """Runs beside the real one."""

    def __init__(self, pan: float, rate: float) -> None:
        """Start on the real joint."""
        self._pan, self._rate, self._measured = pan, rate, pan
        self._intervals: deque[tuple[float, ...]] = deque(maxlen=HISTORY)

    def miss(self, measured: float, duration: float, swing: tuple[float, float]) -> float:
        """How far off the next measurement is. `swing` is what the torque added meanwhile."""
        self._intervals.append((duration, wrap(measured - self._measured), *swing))
        expected = self._pan + self._rate * duration + swing[0]
        miss, pull = wrap(measured - expected), FORGIVING * duration / (1.0 + duration)
        self._pan, self._measured = expected + 2.0 * pull * miss, measured
        self._rate += swing[1] + FORGIVING * pull * miss
        return abs(miss)

    def answered_in_degrees(self) -> bool:
        """Whether the joint has echoed each change of torque, but some 57 times too strongly."""
        duration, change, more_pan, more_rate = np.array(self._intervals).T
        pushed = np.diff(more_pan / duration) + more_rate[:-1]
        answered = np.diff(change / duration)
        pushes = abs(pushed) > 0.05 * abs(pushed).max(initial=0.0)
        ratios = np.radians(answered[pushes] / pushed[pushes])
        if len(ratios) < 4 or np.mean((ratios > 0.4) & (ratios < 2.5)) < 0.9:
            return False
        pushed, answered = pushed - pushed.mean(), answered - answered.mean()
        return bool((pushed @ answered) ** 2 > 0.9 * (pushed @ pushed) * (answered @ answered))
