"""What the odometry shows of the medium: its wind or current, and how the vehicle banks in it."""

from cmath import rect
from math import atan, sqrt

import numpy as np

from turret_guidance.model.sight import GRAVITY
from turret_guidance.model.state import clip
from turret_guidance.sensing.tracking import kalman
from turret_guidance.sensing.tracking.kalman import Gaussian

WIND_PRIOR = 0.3
"""σ of the wind before any is seen. This and the next four are shares of the speed."""
WIND_DRIFT = 0.003
"""How fast the wind wanders, per √s."""
SPEED_DRIFT = 0.02
"""Likewise the speed through it."""
SIDESLIP, SURGING = 0.03, 0.015
"""The error across and along the nose, averaged over a second."""
COMMAND_ERROR = 0.25
"""The same for the commanded speed, as a measure of the speed through the medium."""


class WindFilter:
    """A Kalman filter for w and V in: ground velocity = V along the nose + w.

    The wind across the nose shows at once. The rest shows in a turn, or from the commanded speed.
    """

    def __init__(self) -> None:
        """Start knowing nothing."""
        self._state = Gaussian(np.zeros(3), np.zeros((3, 3)))
        """The wind's x and y, and V."""
        self._scale = 0.0
        self._commanded: float | None = None

    @property
    def wind(self) -> complex:
        """Its velocity, x + iy."""
        return complex(*self._state.mean[:2])

    @property
    def sigma(self) -> float:
        """The standard deviation of that."""
        return sqrt(abs(self._state.covariance[:2, :2].trace()))

    def update(
        self, duration: float, velocity: complex, yaw: float, commanded: float | None, scale: float
    ) -> None:
        """Take the ground velocity. `scale` is a typical speed, and above zero."""
        nose = rect(1.0, yaw)
        own = velocity / nose
        if scale > 2.0 * self._scale:  # At first, or when it began at rest.
            prior = (WIND_PRIOR * scale) ** 2 * np.diag([1.0, 1.0, 100.0])
            self._state, self._scale = Gaussian(np.array([0.0, 0.0, own.real]), prior), scale
            duration = 1.0
        change = (
            0.0 if commanded is None or self._commanded is None else commanded - self._commanded
        )
        self._commanded = commanded
        noise = np.diag([WIND_DRIFT, WIND_DRIFT, SPEED_DRIFT]) ** 2 * scale**2 * duration
        noise[2, 2] += COMMAND_ERROR**2 * abs(change) * scale
        mean = self._state.mean + np.array([0.0, 0.0, change])
        self._state = kalman.predict(self._state, mean, np.eye(3), noise)

        for row, measured, error in (
            ([0.0, 0.0, 1.0], commanded, COMMAND_ERROR),
            ([nose.real, nose.imag, 1.0], own.real, SURGING),
            ([-nose.imag, nose.real, 0.0], own.imag, SIDESLIP),
        ):
            if measured is not None:
                variance = (error * scale) ** 2 / min(duration, 1.0)
                self._state, _, _ = kalman.correct(self._state, np.array(row), measured, variance)


class BankFit:
    """Learns how far the vehicle rolls into its turns, by least squares with a fading memory."""

    MEMORY = 300.0
    """In seconds of the bank below. Straight flight forgets nothing."""
    PRIOR = 0.01
    """Level is assumed, with the weight of a 0.1 rad bank held for a second."""

    def __init__(self) -> None:
        """Start with no turn seen."""
        self._product = self._square = 0.0

    @property
    def share(self) -> float:
        """Of the bank of a coordinated turn."""
        return clip(self._product / (self._square + self.PRIOR), 0.0, 1.5)

    def update(self, duration: float, accel: float, roll: float) -> None:
        """Take the lateral acceleration, positive to the left, and the roll."""
        coordinated, duration = -atan(accel / GRAVITY), min(duration, 1.0)
        kept = 1.0 - duration * coordinated * coordinated / (self.PRIOR * self.MEMORY)
        self._product = max(kept, 0.0) * self._product + duration * coordinated * roll
        self._square = max(kept, 0.0) * self._square + duration * coordinated * coordinated
