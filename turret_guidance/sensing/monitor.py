"""The innovation monitor, which judges every signal: a position x + iy, a height or an angle.

A value is held against its prediction, and a reported rate against the values that it predicts.
What passes is used unchanged. What does not is replaced from a filter on the values.
"""

from math import exp, inf, sqrt
from typing import NamedTuple

from turret_guidance.model.state import clip, wrap
from turret_guidance.sensing.gate import GATE, InnovationGate, Verdict
from turret_guidance.sensing.noise import NoiseEstimate

STAMP_ERROR = 0.15
"""How far a stamp may be from the moment of measurement, s."""
LONGEST_HOLD = 1.0
"""A source may publish one measurement again and again for this long, s."""
QUICKEST = 0.04
"""The filter's time constant on exact values, s."""
RATE_MEMORY = 2.0
"""Over how long a rate is held against the values, s."""
SLIP = 0.3
"""The share of the motion by which a sound rate may be out, as when wheels slip."""
SETTLE = 0.25
"""A rate that has leapt is used again once it has predicted the values for this long, s."""
PATIENCE = 0.4
"""One that cannot be used for this long, s, is wrong."""
PROOF, LONGEST_PROOF = 1.0, 8.0
"""It must then be right in motion for this long, s, which doubles with each relapse."""


class Limits(NamedTuple):
    """What a sound signal can do, in its own unit (m or rad) and seconds."""

    jump: float
    """The least step that can be called a jump."""
    noise: float
    """The greatest σ that is put down to noise, unless a greater one is stated."""
    accel: float
    """The greatest acceleration, beyond what was commanded."""
    drift: float
    """How far a sound rate's integral may stray from the values, whatever the motion."""
    rate_jump: float
    """The least step in the rate that can be called a jump."""
    rate_lag: float
    """How far a sound rate may trail the values, as one that its driver averages does."""
    rate_noise: float
    """The σ to aim for in a rate that is taken from the values. Less makes it later."""
    axes: int = 1
    """2 for x + iy."""
    wraps: bool = False
    """Whether it is an angle."""
    run: int = 2
    """How many agreeing samples confirm a jump."""


class AlphaBeta:
    """A critically damped α-β filter, whose memory grows from nothing at the start."""

    def __init__(self, value: complex, rate: complex) -> None:
        """The second sample replaces the first guess at the rate."""
        self.value, self.rate, self.age = value, rate, 0.0

    def predict(self, interval: float, commanded: tuple[complex, complex]) -> None:
        """Carry it forward. `commanded` is what known inputs add to the value and the rate."""
        self.value += self.rate * interval + commanded[0]
        self.rate += commanded[1]

    def correct(self, value: complex, interval: float, memory: float) -> None:
        """`memory` is the time constant, s."""
        fade = exp(-interval / min(memory, 0.4 * (self.age + interval))) if self.age else 0.0
        self.age += interval
        innovation = value - self.value
        self.value = value - fade * fade * innovation
        self.rate += (1.0 - fade) ** 2 * innovation / max(interval, 1e-3)


class RateTest:
    """Dead-reckons on a reported rate, with a fading memory, and compares that with the values."""

    def __init__(self, limits: Limits) -> None:
        """Start by believing it."""
        self.wrong = False
        """Whether it has failed for long enough to be called so."""
        self._limits, self._proof = limits, 0.5 * PROOF
        self._against, self._samples_against = 0.0, 0
        self.restart()

    def restart(self) -> None:
        """Forget the motion so far, but keep the verdict."""
        self.moved = self.claimed = 0j
        """The recent motion, by the values and by the rate."""
        self.passes = True
        """Whether they agreed when last judged."""
        self._travel, self._rate_change = 0.0, 0j

    def add(self, interval: float, step: complex, claim: complex, rate_change: complex) -> None:
        """Take an interval's motion by the values and by the rate, and the rate's own change."""
        keep = exp(-interval / RATE_MEMORY)
        self.moved, self.claimed = keep * self.moved + step, keep * self.claimed + claim
        self._rate_change = keep * self._rate_change + rate_change
        self._travel = max(keep * self._travel, abs(self.moved))

    def judge(self, interval: float, noise: float, settled: bool) -> None:
        """See whether slip, lag and a noise of this σ explain the innovation.

        The verdict changes once the evidence against it has lasted.
        """
        limits, innovation, change = self._limits, self.moved - self.claimed, self._rate_change
        lag = (innovation / change).real if change else 0.0
        unexplained = innovation - clip(lag, -interval, limits.rate_lag + interval) * change
        slip = SLIP * self._travel
        self.passes = abs(unexplained) <= limits.drift + slip + GATE * noise
        if self.wrong:
            against = settled and max(abs(innovation), 0.5 * limits.drift + noise) < slip
        else:
            against = not (settled and self.passes)
        self._against = self._against + interval if against else 0.0
        self._samples_against = self._samples_against + 1 if against else 0
        if self._against > (self._proof if self.wrong else PATIENCE) and self._samples_against > 1:
            self.wrong, self._against, self._samples_against = not self.wrong, 0.0, 0
            if self.wrong:
                self._proof = min(2.0 * self._proof, LONGEST_PROOF)


class Monitor:
    """One signal, with or without a reported rate. Read `value` and `rate` after each sample."""

    def __init__(self, limits: Limits) -> None:
        """Call `start` with the first sample."""
        self.limits = limits
        self.resolution = 0.0
        """The step of a quantised signal, if its owner knows it."""
        self.gate, self.rate_test = InnovationGate(limits.run), RateTest(limits)
        self.noise, self.rate_noise = NoiseEstimate(limits.axes), NoiseEstimate(limits.axes)
        self._time = 0.0
        self.start(0.0, None)

    def start(self, value: complex, rate: complex | None) -> None:
        """Begin again from one sample, as after a silence. What was learnt of it is kept."""
        self.value = self._reading = self._unwrapped = value
        """The reading, or the prediction if it was rejected."""
        self.measured = rate is not None and not self.rate_test.wrong
        """Whether `rate` is the reported one."""
        self.rate = rate if rate is not None and self.measured else 0.0
        self.suspect = self.glitched = False
        """Whether the value is in doubt; and whether a leap in the rate has just proved false."""
        self.repeated_for = 0.0
        """How long the reading has been exactly the same, s."""
        self.claimed: complex = 0.0
        """How far the reported rate says that it has moved since the reading last changed."""
        self._filter, self._reported = AlphaBeta(value, self.rate), rate
        self._coasted: complex = 0.0
        self._coasted_for = self._hold = 0.0
        self._settled_for = inf
        self.rate_test.restart()

    @property
    def ready(self) -> bool:
        """Whether `rate` means anything yet."""
        return self.measured or self._filter.age > 0.0

    @property
    def filtered(self) -> tuple[complex, complex]:
        """The value without its noise, and the rate, both by the values alone."""
        offset = self._filter.value - self._unwrapped
        return self._reading + offset, self._filter.rate

    def update(
        self,
        interval: float,
        value: complex,
        rate: complex | None = None,
        variance: float = 0.0,
        commanded: tuple[complex, complex] = (0.0, 0.0),
        live: bool = False,
    ) -> Verdict:
        """Take a sample, `interval` seconds after the last.

        `variance` is the one that it states. `commanded` is what known inputs have added to the
        value and the rate meanwhile. An exact repeat is no evidence against the rate, as the
        source may have hung, unless the caller knows it to be `live`.
        """
        self._time += interval
        self._coasted += self._filter.rate * interval + commanded[0]
        self._coasted_for += interval
        self._filter.predict(interval, commanded)
        reported = rate or 0.0
        before = reported if self._reported is None else self._reported
        claim = 0.5 * interval * (before + reported)
        self.claimed += claim
        step = wrap((value - self._reading).real) if self.limits.wraps else value - self._reading
        self.noise.update(self._time, self._unwrapped + step)

        verdict, self.glitched = self._judge(interval, step, variance), False
        if verdict is Verdict.REJECTED:
            self.value += self.rate * interval + commanded[0]
            self.rate += commanded[1]
            return verdict

        waited = self._coasted_for
        self._accept(value, step, verdict is Verdict.RESET, variance)
        if waited > interval:
            self.rate_test.restart()
        else:
            self.rate_test.add(interval, step, claim, reported - before)
        self._reported, evidence = rate, live or step != 0.0
        self.measured = rate is not None and self._rate_is_usable(
            waited, rate, before + commanded[1], evidence, variance
        )
        self.rate = reported if self.measured else self._filter.rate
        return verdict

    def memory(self, interval: float, variance: float = 0.0) -> float:
        """The time constant, s, at which the filter's rate has about `limits.rate_noise`."""
        ratio = 0.5 * self._sigma(variance) / self.limits.rate_noise
        return clip((interval * ratio * ratio) ** (1.0 / 3.0), QUICKEST, 1.0 + interval)

    def _sigma(self, stated: float) -> float:
        """Of one reading, as learnt."""
        learnt = min(self.noise.sigma, max(self.limits.noise, sqrt(stated)))
        return max(learnt, self.resolution / sqrt(12.0))

    def _judge(self, interval: float, step: complex, stated: float) -> Verdict:
        """The reported rate or the filter's may predict the value, as either may be wrong."""
        innovation = min(step - self._coasted, step - self.claimed, key=abs) if step else 0.0
        held = min(self.repeated_for, self._hold, LONGEST_HOLD)
        horizon, speed = self._coasted_for + held, abs(self._filter.rate)
        manoeuvre = 0.5 * (self.limits.accel + speed) * horizon * horizon
        bound = self.limits.jump + (STAMP_ERROR + held) * speed + manoeuvre
        noise = max(self._sigma(stated) if self.noise.known else 0.0, sqrt(stated))
        sigma = bound / GATE + sqrt(2.0) * noise
        self.suspect = abs(innovation) > GATE * sigma
        known = self.noise.known and self.ready
        verdict = self.gate.judge(interval, innovation, sigma * sigma if known else inf)
        self.suspect &= verdict is not Verdict.RESET
        return verdict

    def _accept(self, value: complex, step: complex, reset: bool, stated: float) -> None:
        interval, self._coasted, self._coasted_for = self._coasted_for, 0.0, 0.0
        self.value = self._reading = value
        self._unwrapped = self._unwrapped + step if self.limits.wraps else value
        if step:
            self._hold, self.repeated_for, self.claimed = self.repeated_for, 0.0, 0.0
        else:
            self.repeated_for += interval
        if reset:
            self._filter.value = self._unwrapped
        else:
            self._filter.correct(self._unwrapped, interval, self.memory(interval, stated))

    def _rate_is_usable(
        self, interval: float, rate: complex, expected: complex, evidence: bool, stated: float
    ) -> bool:
        """Whether to use a reported rate. `expected` is the last one, carried forward."""
        limits, test = self.limits, self.rate_test
        self.rate_noise.update(self._time, rate)
        rate_sigma = min(self.rate_noise.sigma, limits.rate_jump)
        speed = min(abs(rate), abs(expected))
        bound = limits.rate_jump + 0.1 * speed + (limits.accel + speed) * interval
        allowed = bound + GATE * sqrt(2.0) * rate_sigma
        borne_out = abs(rate - (self._filter.rate if evidence else 0.0)) <= allowed
        if self.rate_noise.known and abs(rate - expected) > allowed:
            self.glitched = borne_out and self._settled_for < SETTLE and not test.wrong
            self._settled_for = 0.0
            test.restart()
        elif evidence:
            self._settled_for += interval
        if borne_out:
            self._settled_for = inf

        settled = self._settled_for >= SETTLE
        if evidence:
            # A stated variance may only ever grow, as that of dead reckoning does.
            noise = max(self._sigma(stated), min(sqrt(stated), 0.5 * limits.jump))
            noise += rate_sigma * sqrt(0.5 * interval * RATE_MEMORY)
            test.judge(interval, noise if self.noise.known else limits.noise, settled)
        return settled and test.passes and not test.wrong
