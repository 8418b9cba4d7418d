"""A detector that has lost the subject, and repeats their last place in the picture.

Placed through the moving camera, that place moves as a subject would, and can never be caught up.
"""

from collections import deque
from math import inf
from statistics import median

from turret_guidance.sensing.body.freezes import FROZEN_AFTER, REPEATS

SAME_IF_NOISY, SAME_IF_EXACT = 0.2, 0.005
"""A place in the picture repeats if it moves by less than this share of its usual step."""
FINEST, FAR = 1e-3, 0.01
"""Shares of the sensor's range: what rounding and interpolation may cause, and clear motion."""
TIMING, GEOMETRY = 0.03, 0.15
"""How far the sender's idea of the camera may be from ours: in s, and as a share of its motion."""


class LatchDetector:
    """Notices that the place in the picture, which used to change, has abruptly ceased to."""

    def __init__(self, sensor_range: float) -> None:
        """Start with no detection."""
        self.latched = False
        self.echo = False
        """Whether the last detection is an old measurement sent again, since noise would differ."""
        self._finest, self._far = FINEST * sensor_range, FAR * sensor_range
        self._last = self._first = -inf, 0j, 0j
        """The time, the position and the place in the picture: lately, and before the repeats."""
        self._repeats = 0
        self._steps: deque[float] = deque(maxlen=9)

    def update(self, time: float, position: complex, pictured: complex, sigma: float) -> None:
        """Take a detection in the world and in the camera's frame. `sigma` is 0 if it is exact."""
        (before, last_position, _), (since, first_position, first) = self._last, self._first
        self._last = time, position, pictured
        step, moved = abs(pictured - first), abs(position - first_position)
        if self.latched:
            speed = abs(position - last_position) / max(time - before, TIMING)
            tolerance = 2.0 * sigma + self._finest + TIMING * speed + GEOMETRY * moved
        else:
            tolerance = self._tolerance(sigma)

        if step < tolerance:
            self._repeats += 1
            lasting = time - since > FROZEN_AFTER and self._repeats >= REPEATS
            self.latched |= lasting and (sigma > 0.0 or moved > self._far)
        else:
            self._steps.append(step)
            self._first, self._repeats, self.latched = self._last, 0, False
        self.echo = sigma > 0.0 and self._repeats > 1  # Noise may repeat once, by chance.

    def _tolerance(self, sigma: float) -> float:
        """The step that counts as none. An exact place that has come gently to rest has none."""
        usual = median(self._steps) if len(self._steps) >= REPEATS else 0.0
        if sigma:
            return SAME_IF_NOISY * min(usual, 2.0 * sigma)
        return SAME_IF_EXACT * usual if usual > self._finest else 0.0
