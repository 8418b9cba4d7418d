"""How long after their pictures the detections are stamped, found from the camera's own motion."""

from collections import deque

import numpy as np

from turret_guidance.model.state import Vector3
from turret_guidance.sensing.camera.history import CameraHistory
from turret_guidance.sensing.noise import residual
from turret_guidance.sensing.samples import NANOSECONDS

LAGS = np.linspace(0.0, 0.8, 17)
"""The candidates, s."""
SPACING, GAP = 0.38, 2.0
"""Detections are compared if they are between these times apart, s."""
FADING = 0.97
"""The share of the evidence that is kept at each comparison."""
SMOOTHER = 0.4
"""A lag must leave less than this share of the squared residuals that the declared one leaves,"""
LASTING = 12
"""at so many comparisons in a row."""


class StampLagEstimator:
    """Places each detection again with each candidate lag, and sees which track is the smoothest.

    With the wrong lag, the camera's own swings show in the subject's track.
    """

    def __init__(self, history: CameraHistory) -> None:
        """Start with no evidence."""
        self._history = history
        self._placed: deque[tuple[float, list[complex]]] = deque(maxlen=3)
        self._roughness, self._agreed = np.zeros(len(LAGS)), 0

    def update(self, stamp: int, pictured: Vector3, declared: float) -> float | None:
        """Take a detection in the camera's frame. Gives the lag if it is clearly not `declared`."""
        placed, time = self._placed, stamp / NANOSECONDS
        if (placed and time - placed[-1][0] < SPACING) or declared > LAGS[-1]:
            return None
        cameras = [self._history.at(stamp - round(lag * NANOSECONDS)) for lag in LAGS]
        places = [complex(*camera.to_world(pictured)[:2]) for camera in cameras if camera]
        if placed and time - placed[-1][0] > GAP:
            placed.clear()
        if len(places) == len(LAGS):
            placed.append((time, places))
        if len(placed) < 3 or placed[-1][0] != time:
            return None

        times, tracks = zip(*placed, strict=True)
        residuals = [
            residual(*zip(times, track, strict=True)) for track in zip(*tracks, strict=True)
        ]
        self._roughness = roughness = FADING * self._roughness + np.abs(residuals) ** 2
        best = roughness.argmin()
        clear = roughness[best] < SMOOTHER * np.interp(declared, LAGS, roughness)
        clear &= abs(LAGS[best] - declared) > 1.5 * LAGS[1]
        self._agreed = self._agreed + 1 if clear else 0
        return float(LAGS[best]) if self._agreed >= LASTING else None
