"""How fast the error of a position drifts, as that of a GPS fix does."""

from collections import deque
from math import log, sqrt
from statistics import fmean, median

from turret_guidance.sensing.noise import NoiseEstimate, Sample, residual

SPACING = 0.18
"""Positions are kept at least this far apart, s."""
STRIDE = 4
"""The coarse scale τ is so many of those."""
MEMORY = 128
"""How many differences are kept."""
APPEARS, LASTS = 1.6, 1.3
"""How many times the white noise's variance they must show for a wander to begin, and to go on."""
REVERSING = 0.66
"""The share of them that must point against the one τ before. In a random walk it is 5/6."""
MARGIN = 2.0
"""The estimate is rough, and too little does more harm than too much."""


class Wander:
    """Compares the noise between neighbours with that between positions further apart.

    As in a Hadamard variance, which takes third differences so that a steady acceleration leaves
    nothing. White noise of variance r gives 20 r at any spacing τ, and a random walk adds 6 q τ.
    """

    def __init__(self) -> None:
        """Start with none."""
        self.intensity = 0.0
        """The random walk's q, m²/s."""
        self._samples: deque[Sample] = deque(maxlen=3 * STRIDE + 1)
        self._differences: deque[complex] = deque(maxlen=MEMORY)
        self._variances: deque[float] = deque(maxlen=MEMORY)

    def update(self, time: float, position: complex, fine: NoiseEstimate) -> None:
        """Take a position. `fine` has seen every one."""
        samples, differences = self._samples, self._differences
        if samples and time - samples[-1][0] < SPACING:
            return
        samples.append((time, position))
        if len(samples) <= 3 * STRIDE:
            return
        a, b, c, d = list(samples)[::STRIDE]
        differences.append(sqrt(6.0) * (residual(b, c, d) - residual(a, b, c)))
        self._variances.append(fine.variance)
        # Medians pass over the manoeuvres. That of a squared miss in the plane is 2 σ² ln 2.
        coarse = median(map(abs, differences)) ** 2 / (2.0 * log(2.0))
        white, span = 20.0 * median(self._variances), (d[0] - a[0]) / 3.0
        least = LASTS if self.intensity else APPEARS * (1.0 + 3.0 / sqrt(len(differences)))
        wanders = fine.white and coarse > least * white and self._reverses()
        self.intensity = MARGIN * (coarse - white) / (6.0 * span) if wanders else 0.0

    def _reverses(self) -> bool:
        """Whether the differences turn back on themselves, as those of real motion seldom do."""
        differences = list(self._differences)
        pairs = zip(differences, differences[STRIDE:], strict=False)
        reversals = [(new * old.conjugate()).real < 0.0 for old, new in pairs]
        return bool(reversals) and fmean(reversals) > REVERSING
