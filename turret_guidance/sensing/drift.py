"""What the odometry shows of the medium: its wind or current, and how the vehicle banks in it."""

from cmath import rect
from math import atan, sqrt

from turret_guidance.model.sight import GRAVITY
from turret_guidance.model.state import clip

WIND_PRIOR = 0.3
"""σ of the wind before any is seen. This and the next four are shares of the speed."""
WIND_DRIFT = 0.003
"""How fast the wind wanders, per √s."""
SPEED_DRIFT = 0.02
"""Likewise the speed through it."""
SIDESLIP, SURGING = 0.03, 0.015
"""The error across and along the nose, averaged over a second."""
OBEDIENCE = 0.25
"""The same for the commanded speed, as a measure of the speed through the medium."""


class WindFilter:
    """A Kalman filter for w and V in: ground velocity = V along the nose + w.

    The wind across the nose shows at once. The rest shows in a turn, or from the commanded speed.
    """

    def __init__(self) -> None:
        """Start knowing nothing."""
        self._mean = [0.0, 0.0, 0.0]
        self._covariance: list[list[float]] = []
        self._scale = 0.0
        self._commanded: float | None = None

    @property
    def wind(self) -> complex:
        """Its velocity, x + iy."""
        return complex(self._mean[0], self._mean[1])

    @property
    def spread(self) -> float:
        """The standard deviation of that."""
        p = self._covariance
        return sqrt(max(p[0][0] + p[1][1], 0.0)) if p else 0.0

    def update(
        self, duration: float, velocity: complex, yaw: float, commanded: float | None, scale: float
    ) -> None:
        """Take the ground velocity. `scale` is a typical speed, and above zero."""
        nose, p = rect(1.0, yaw), self._covariance
        own = velocity / nose
        if not p or scale > 2.0 * self._scale:  # As when it began at rest.
            prior, self._scale = (WIND_PRIOR * scale) ** 2, scale
            p = self._covariance = [[prior, 0.0, 0.0], [0.0, prior, 0.0], [0.0, 0.0, 100.0 * prior]]
            self._mean, duration = [0.0, 0.0, own.real], 1.0
        for index, drift in enumerate((WIND_DRIFT, WIND_DRIFT, SPEED_DRIFT)):
            p[index][index] += (drift * scale) ** 2 * duration
        per_second = scale * scale / min(duration, 1.0)
        if commanded is not None:
            change = 0.0 if self._commanded is None else commanded - self._commanded
            self._mean[2] += change
            p[2][2] += OBEDIENCE**2 * abs(change) * scale
            self._correct((0.0, 0.0, 1.0), commanded, OBEDIENCE**2 * per_second)
        self._commanded = commanded
        self._correct((nose.real, nose.imag, 1.0), own.real, SURGING**2 * per_second)
        self._correct((-nose.imag, nose.real, 0.0), own.imag, SIDESLIP**2 * per_second)

    def _correct(self, row: tuple[float, float, float], measured: float, noise: float) -> None:
        (a, b, c), (x, y, z) = row, self._mean
        u, v, w = cross = [a * p + b * q + c * r for p, q, r in self._covariance]
        variance = a * u + b * v + c * w + noise
        surprise = (measured - a * x - b * y - c * z) / variance
        self._mean = [x + u * surprise, y + v * surprise, z + w * surprise]
        self._covariance = [
            [p - u * each / variance, q - v * each / variance, r - w * each / variance]
            for (p, q, r), each in zip(self._covariance, cross, strict=True)
        ]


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
