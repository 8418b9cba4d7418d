"""How fast the error of a position drifts, as that of a GPS fix does."""

from math import inf

from turret_guidance.sensing.noise import NoiseEstimate

SPAN, SAMPLES = 0.45, 2.5
"""The coarse scale: at least this long, s, and this many intervals."""
SIGNIFICANT = 2.0
"""How many times the fine variance the coarse one must be, to show more than white noise."""
MARGIN = 1.5
"""The estimate is rough, and too little does more harm than too much."""
ALTERNATING = -0.25
"""The correlation of one residual with the next is −1/2 in a random walk, and more in motion."""
FADING = 0.97
"""The share of that correlation's sums that is kept at each residual."""


class Wander:
    """Compares the noise between neighbours with that between samples further apart.

    As in an Allan variance: white noise is the same at both scales, a random walk of intensity q
    adds q τ / 3 at a spacing of τ, and real motion grows much faster than that.
    """

    def __init__(self) -> None:
        """Start with none."""
        self.intensity = 0.0
        """The random walk's q, m²/s."""
        self._coarse = NoiseEstimate(axes=2)
        self._last = self._last_coarse = -inf
        self._products = self._squares = 0.0

    def update(self, time: float, position: complex, fine: NoiseEstimate) -> None:
        """Take a position. `fine` has seen every one."""
        interval, span, self._last = time - self._last, time - self._last_coarse, time
        if span < max(SPAN, SAMPLES * interval):
            return
        coarse, self._last_coarse = self._coarse, time
        before = coarse.residual
        coarse.update(time, position)
        self._products = FADING * self._products + (coarse.residual * before.conjugate()).real
        self._squares = FADING * self._squares + abs(coarse.residual) ** 2
        growth = coarse.variance / fine.variance if fine.white and fine.variance else 0.0
        least = 1.0 if self.intensity else SIGNIFICANT * coarse.margin
        wanders = coarse.white and self._products < ALTERNATING * self._squares
        wanders &= least < growth < SIGNIFICANT * span / interval
        excess = coarse.variance - fine.variance
        self.intensity = MARGIN * 3.0 * excess / (span - interval) if wanders else 0.0
