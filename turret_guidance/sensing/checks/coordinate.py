"""One part of a pose with its rate: the position and velocity, or the yaw and yaw rate."""

from typing import NamedTuple

from turret_guidance.sensing.checks.glitches import GlitchCheck
from turret_guidance.sensing.checks.jumps import JumpCheck
from turret_guidance.sensing.checks.rates import RateCheck, Slope, memory_for


class Scale(NamedTuple):
    """What counts as large, in metres or radians and seconds."""

    jump: float
    """The least step that can be called a jump."""
    noise: float
    """The greatest that noise can excuse, unless it is stated."""
    accel: float
    motion: float
    """The least by which a rate can be judged."""
    leap: float
    """The least change of rate that can be called a glitch."""
    rate_error: float
    """The noise to allow in a rate that is taken from the values."""


class Coordinate:
    """Runs the checks on a value and its rate, and keeps the rate to use."""

    def __init__(self, scale: Scale) -> None:
        """Start by trusting the rate."""
        self._scale = scale
        self.jumps = JumpCheck(scale.jump, scale.noise, scale.accel)
        self.rates = RateCheck(scale.motion, self.jumps)
        self._glitches = GlitchCheck(scale.leap, scale.accel)
        self._slope: Slope | None = None
        self.start(0j, 0j)

    @property
    def trusted(self) -> bool:
        """Whether there is nothing against the rate."""
        return not (self.rates.wrong or self.rates.strikes or self._glitches.held)

    def start(self, value: complex, rate: complex, proven: bool = False) -> None:
        """Begin again from one sample, keeping the verdict. `proven`: its rate is known good."""
        self.value, self._given = value, rate
        self.rate = self._slope.rate if self._slope else rate
        self.relocated = self.disagrees = self.glitched = False
        """What the last sample showed."""
        self._claimed, self._slack, self.waited = 0j, 0.0, 0.0
        self.jumps.start(value, rate if proven else None)
        self.rates.untried &= not proven
        self.rates.start(value, rate)
        self._glitches.start(rate)
        if self._slope:
            self._slope.value = value

    def take(
        self, value: complex, rate: complex, interval: float, variance: float,
        rate_variance: float, news: bool,
    ) -> None:  # fmt: skip
        """Take a sample. Unless the value is `news`, its judgement waits for the next that is."""
        claimed = self._claimed + 0.5 * interval * (rate + self._given)
        slack = self._slack + 0.5 * interval * abs(rate - self._given)
        waited, step, jumps = self.waited + interval, value - self.value, self.jumps
        self.value, self._given = value, rate
        self.relocated = self.disagrees = self.glitched = False
        if news:
            self._claimed, self._slack, self.waited = 0j, 0.0, 0.0
            was_stray = jumps.stray
            self.relocated = jumps.take(value, claimed, waited, variance)
            if jumps.stray:
                return
            if was_stray:
                self.rates.start(value, rate)
                step = self.rate * interval
                if self._slope:
                    self._slope.value = value - step
            else:
                variance = min(variance, (0.5 * self._scale.jump) ** 2)  # It may only ever grow.
                self.disagrees = self.rates.take(value, rate, claimed, slack, waited, variance)
        else:
            self._claimed, self._slack, self.waited = claimed, slack, waited
        if self.rates.wrong:
            self._differentiate(value, interval)
        else:
            self._believe(rate, step, interval, rate_variance)

    def turn(self, rotation: complex) -> None:
        """Turn a rate that is taken from the values, as the body has turned."""
        if self._slope:
            self._slope.rate *= rotation

    def _believe(self, rate: complex, step: complex, interval: float, variance: float) -> None:
        glitches = self._glitches
        if self._slope:
            self._slope = None
            glitches.start(rate)
        held = glitches.held
        if glitches.leaps(rate, interval, variance):
            glitches.weigh(rate, step, interval, self.jumps.noise)
        elif held:
            self.glitched = glitches.certain
        self.rate = glitches.rate

    def _differentiate(self, value: complex, interval: float) -> None:
        if self._slope is None:
            self._slope = Slope(value, self.rates.mean_rate)
        else:
            error = self._scale.rate_error + 0.02 * abs(self.rate)
            self._slope.take(value, interval, memory_for(self.jumps.noise, interval, error))
        self.rate = self._slope.rate
