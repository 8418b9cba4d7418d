"""A wind or current: the same everywhere, and a smooth function of time."""

from cmath import rect
from math import sqrt, tau
from random import Random

from turret_guidance.scenario.plant_parameters import Wind

EDDIES = 8
OCTAVES = 4.0
"""The span of the eddies' periods, about `gust_period`."""


class Air:
    """The mean flow, plus gusts that are a sum of rotating vectors. Velocities are x + iy."""

    def __init__(self, wind: Wind, seed: int) -> None:
        """The same seed gives the same gusts."""
        random = Random(f"wind {seed}")
        self._mean = rect(wind.speed, wind.heading)
        self._size = wind.gust * sqrt(2.0 / EDDIES)
        self._eddies: list[tuple[float, float]] = []
        for number in range(EDDIES if wind.gust else 0):
            octave = OCTAVES * ((number + random.random()) / EDDIES - 0.5)
            spin = (-1) ** number * tau / wind.gust_period * 2.0**octave
            self._eddies.append((spin, random.uniform(0.0, tau)))
        self.still = not (wind.speed or wind.gust)

    def velocity(self, time: float) -> complex:
        """m/s."""
        gusts = (rect(self._size, spin * time + start) for spin, start in self._eddies)
        return sum(gusts, self._mean)

    def drift(self, time: float, duration: float) -> complex:
        """How far it carries a body from `time` on, m."""
        gusts = (
            rect(self._size, spin * time + start) * (rect(1.0, spin * duration) - 1.0) / (1j * spin)
            for spin, start in self._eddies
        )
        return sum(gusts, self._mean * duration)
