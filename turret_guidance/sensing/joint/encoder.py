"""How coarse and how noisy an encoder is, and the rate that its positions imply."""

from math import inf, sqrt

from turret_guidance.model.state import clip, wrap

COARSEST = 0.04
"""rad. A larger step is a jump, and no encoder's resolution."""
NOISIEST = 0.05
"""rad. No more noise than this is allowed for."""
CLEAN = 3e-4
"""rad. Less noise than this is the error of the arithmetic that measures it."""
ROUGH = 0.02
"""rad/s."""
SIGMAS = 3.0
MEMORY = 100
"""Samples."""
WARM_UP = 8
"""The samples that it takes to tell noise from a fault."""
QUICK, STEPPED, SLOWEST = 0.05, 0.1, 0.3
"""The lag, s, of the rate estimated from clean positions, from coarse ones, and at most."""
LONGEST_STEP = 0.35
"""s. An encoder step that took longer says no more about the present rate."""


class Scatter:
    """The σ of white noise, from how a series of its differences zigzags. Motion does not."""

    def __init__(self, floor: float, per_sigma: float) -> None:
        """`per_sigma` is the mean zigzag of unit noise, and `floor` the least worth learning."""
        self.sigma, self.count = 0.0, 0
        self.bound = 0.0
        """A σ that the true one is unlikely to exceed, given how few samples there have been."""
        self._floor, self._per_sigma, self._last = floor, per_sigma, 0.0

    def see(self, difference: float) -> None:
        """Take the next difference. Once warm, no single one counts for much."""
        last, self._last = self._last, difference
        self.count = count = self.count + 1
        size = 0.0
        if last * difference < 0.0:
            size = min(abs(last), abs(difference)) / self._per_sigma
            if count > WARM_UP:
                size = min(size, 4.0 * self.sigma + self._floor)
        self.sigma += (size - self.sigma) / (count if count < MEMORY else MEMORY)
        self.bound = self.sigma * (1.0 + 2.0 * WARM_UP / count)


class Grain:
    """An encoder's step and noise, learnt from its readings."""

    def __init__(self) -> None:
        """Start by taking it to be perfect."""
        self.step = 0.0
        self.noise = Scatter(10.0 * CLEAN, 1.0)
        self.rate_noise = Scatter(inf, 0.4)
        self.rough = False
        """Whether the velocity is too noisy for a servo, as one differenced from steps is."""
        self.doubt = 0.0
        """How far the true angle may be from a reading, rad."""
        self.tolerance = 0.0
        """How far noise and steps alone may set two readings apart, rad."""
        self._change = self._bend = self._duration = self._rate = self._candidate = 0.0

    def see(self, change: float, duration: float, more_angle: float, more_rate: float) -> None:
        """Take a change of reading, and what the commands added to the angle and rate meanwhile."""
        rate = (change - more_angle) / duration
        surprise = (rate - self._rate) * min(duration, self._duration)
        self.noise.see(clip(surprise, -4.0 * NOISIEST, 4.0 * NOISIEST))
        self._find_step(change, surprise)
        self._rate, self._duration = rate + more_rate, duration
        sigma = min(self.noise.sigma, NOISIEST) if self.noise.sigma > CLEAN else 0.0
        # Rounding alone has a σ of 0.3 steps, and is never out by more than half of one.
        self.doubt = 0.5 * self.step if sigma < 0.5 * self.step else SIGMAS * sigma
        self.tolerance = max(8.0 * min(self.noise.bound, NOISIEST), 1.5 * self.step)

    def see_velocity(self, surprise: float) -> None:
        """Take the change in the reported velocity that the commands do not explain."""
        self.rate_noise.see(surprise)
        self.rough = self.rate_noise.sigma > ROUGH * (0.05 if self.rough and self.step else 1.0)

    def _find_step(self, change: float, surprise: float) -> None:
        """A counter advances by n, n + 1, n steps, where a smooth motion bends one way."""
        bend, before = change - self._change, self._bend
        self._change, self._bend = change, bend
        size = abs(bend)
        if 1e-9 < abs(change) < 0.9 * self.step:
            self.step = 0.0
        elif CLEAN < size < min(COARSEST, 4.0 * abs(surprise)) and abs(bend + before) < 1e-4 * size:
            exact = abs(bend + before) < 1e-9 * size  # Noise may fit single precision once.
            if exact or abs(size - self._candidate) < 1e-3 * size:
                self.step = min(self.step or size, size)
            self._candidate = size


class RateFilter:
    """The angle and rate from positions alone, helped by knowing what was commanded."""

    def __init__(self, grain: Grain, angle: float) -> None:
        """Start from one reading, with no rate."""
        self.angle, self.rate = angle, 0.0
        self.ready = False
        self.lag = QUICK
        """How late it learns of a change in rate that was not commanded, s."""
        self._grain, self._since_step = grain, 0.0

    def see(
        self, angle: float, stepped: bool, duration: float, more_angle: float, more_rate: float
    ) -> None:
        """Take a reading, which has `stepped` if it differs from the last."""
        grain = self._grain
        miss = wrap(angle - self.angle - self.rate * duration - more_angle)
        self.rate += more_rate
        if not self.ready or not grain.doubt:
            self.rate += miss / (duration + QUICK * self.ready)
            self.angle, self.lag, self.ready = angle, QUICK, True
        elif grain.doubt == 0.5 * grain.step:
            self._count(angle, miss, stepped, duration)
        else:
            self.lag = clip(1.5 * sqrt(grain.doubt), QUICK, SLOWEST)
            keep = self.lag / (self.lag + 2.0 * duration)
            self.angle = angle - keep * keep * miss
            self.rate += (1.0 - keep) ** 2 * miss / duration

    def _count(self, angle: float, miss: float, stepped: bool, duration: float) -> None:
        """Correct only a prediction that the reading rules out, so that steps cause no ripple."""
        step, self.lag = self._grain.step, STEPPED
        self._since_step += duration
        within = clip(miss, -0.5 * step, 0.5 * step)
        self.angle = angle - within
        self.rate += (miss - within) / (min(self._since_step, LONGEST_STEP) + STEPPED)
        if stepped:
            self._since_step = 0.0
        else:
            fastest = 2.0 * step / self._since_step
            self.rate = clip(self.rate, -fastest, fastest)
