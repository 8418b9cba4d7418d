"""The encoder model: how coarse and how noisy a joint's readings are."""

from math import sqrt

from turret_guidance.model.state import clip, wrap
from turret_guidance.sensing.monitor import Monitor
from turret_guidance.sensing.noise import NoiseEstimate

COARSEST = 0.04
"""rad. A larger step is a jump, and no encoder's resolution."""
FINEST = 3e-4
"""rad. A smaller step, or less noise, is of no account."""
ROUGH = 0.02
"""rad/s. A velocity with more noise than this would make a servo chatter."""
FEW_SAMPLES = 20
"""With fewer, noise cannot yet be told from a smooth motion."""
MEMORY = 100
"""Samples. An encoder's noise is steady, so the monitor's estimate of it is averaged."""
COUNTING_LAG, LONGEST_STEP = 0.1, 0.35
"""s: the lag of a rate from steps; and the time after which a step says no more about it."""


def is_noisy(noise: NoiseEstimate) -> bool:
    """Whether what was learnt may be noise, and not just the curve of a smooth motion."""
    return noise.white or noise.count < FEW_SAMPLES


class EncoderModel:
    """Finds the step, and tells the monitor, which learns the noise. Smooths both away."""

    def __init__(self, monitor: Monitor) -> None:
        """Start by taking the encoder to be perfect."""
        self._monitor = monitor
        self.step = self._candidate = self._variance = 0.0
        self._change = self._bend = self._rate = self._interval = 0.0
        self._observer: StepObserver | None = None

    @property
    def error(self) -> float:
        """How far the true angle may be from a reading, rad: half a step, or 3σ of noise."""
        if self.quantised:
            return 0.5 * self.step
        return 3.0 * self._sigma if self._monitor.noise.white and self._sigma > FINEST else 0.0

    @property
    def quantised(self) -> bool:
        """Whether its steps are the main error. Steps alone look like a noise of under one."""
        return self._sigma < self.step * 0.75

    @property
    def tolerance(self) -> float:
        """How far noise and steps alone may set two readings apart, rad."""
        return max(8.0 * self._sigma if is_noisy(self._monitor.noise) else 0.0, 1.5 * self.step)

    @property
    def smoothed(self) -> tuple[float, float]:
        """The angle and the rate at the last sample."""
        if self._observer:
            return self._observer.angle, self._observer.rate
        monitor, (angle, rate) = self._monitor, self._monitor.filtered
        return (angle if self.error else monitor.value).real, (
            rate if self.lag else monitor.rate
        ).real

    @property
    def lag(self) -> float:
        """How late `smoothed` learns of a change in rate that was not commanded, s."""
        monitor, noise = self._monitor, self._monitor.rate_noise
        # A velocity that comes with steps may have been differenced from them.
        if monitor.measured and not (self.step or (noise.white and noise.sigma > ROUGH)):
            return 0.0
        return COUNTING_LAG if self._observer else 1.5 * monitor.memory(self._interval)

    def restart(self) -> None:
        """The readings have broken off, or jumped."""
        self._observer = None

    def update(self, change: float, interval: float, swing: tuple[float, float]) -> None:
        """Take a change of reading that the monitor has passed, and what the commands added."""
        self._interval = interval
        self._find_step(change, interval, swing[1])
        self._monitor.resolution = self.step
        self._variance += (self._monitor.noise.variance - self._variance) / MEMORY
        if not self.quantised:
            self._observer = None
        elif self._observer:
            self._observer.update(
                self._monitor.value.real, self.step, bool(change), interval, swing
            )
        else:
            self._observer = StepObserver(*self.smoothed)

    def _find_step(self, change: float, interval: float, commanded: float) -> None:
        """A counter advances by n, n + 1, n steps, where a smooth motion bends one way."""
        bend, before = change - self._change, self._bend
        size, unexplained = abs(bend), abs(change - (self._rate + commanded) * interval)
        self._change, self._bend, self._rate = change, bend, change / interval
        if 1e-9 < abs(change) < 0.9 * self.step:
            self.step = 0.0
        elif FINEST < size < min(COARSEST, 4.0 * unexplained) and abs(bend + before) < 1e-4 * size:
            exact = abs(bend + before) < 1e-9 * size  # Noise may fit single precision once.
            if exact or abs(size - self._candidate) < 1e-3 * size:
                self.step = min(self.step or size, size)
            self._candidate = size

    @property
    def _sigma(self) -> float:
        monitor = self._monitor
        return min(max(monitor.noise.sigma, sqrt(self._variance)), monitor.limits.noise)


class StepObserver:
    """The angle and the rate between an encoder's steps, with no ripple for a servo to follow.

    It corrects only a prediction that the reading rules out.
    """

    def __init__(self, angle: float, rate: float) -> None:
        """Start from the monitor's estimate."""
        self.angle, self.rate, self._since_step = angle, rate, 0.0

    def update(
        self, angle: float, step: float, stepped: bool, interval: float, swing: tuple[float, float]
    ) -> None:
        """Take a reading, and what the commands have added to the angle and the rate."""
        innovation = wrap(angle - self.angle - self.rate * interval - swing[0])
        within = clip(innovation, -0.5 * step, 0.5 * step)
        self._since_step += interval
        lag = COUNTING_LAG + min(self._since_step, LONGEST_STEP)
        self.angle, self.rate = angle - within, self.rate + swing[1] + (innovation - within) / lag
        if stepped:
            self._since_step = 0.0
        else:
            fastest = 2.0 * step / self._since_step
            self.rate = clip(self.rate, -fastest, fastest)
