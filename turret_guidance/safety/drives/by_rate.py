"""Watches a joint that is driven by rate, be it pan or tilt."""

from turret_guidance.model.state import clip, wrap
from turret_guidance.safety.drives.stall import (
    CREEP,
    MEMORY,
    PATIENCE,
    Shortfall,
    Trial,
    beyond,
    inwards,
    ticks_in,
    what_matters,
)
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.joint.channel import Joint
from turret_guidance.sensing.samples import NANOSECONDS

TRIAL_RATE, TRIAL_TRAVEL, TRIAL_WAIT = 0.25, 0.08, 0.3
"""rad/s, rad and s."""
CLEARANCE = 0.06
"""rad. An unseen joint keeps this far from a stop, as its motor may have been lagging."""
RETURN = 0.4
"""s. The time constant of undoing an unseen motion."""


class RateDrive:
    """Keeps the commands clear of the stops, and notices when they are not followed."""

    def __init__(self, scenario: Scenario, joint: Joint, sentence: str, lag: float = 0.0) -> None:
        """`sentence` is the fault to give, and `lag` the delay expected of the motor, s."""
        self._joint, self._sentence, self._lag = joint, sentence, lag
        self.fault = ""
        self.unseen = 0.0
        """How far the joint has gone since its reading last changed, if the encoder is frozen."""
        self._shortfall, self._trial = Shortfall(), Trial()
        self._time: int | None = None
        self._sent_at = 0
        self._rate = self._reading = self._duration = 0.0
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._tick, self._matters = 1.0 / scenario.rate, what_matters(scenario)

    def watch(self, now: int) -> None:
        """Compare what the joint has done with what it was last sent."""
        if now == self._time:
            return
        motion, before = self._joint.motion, self._time
        change, self._reading, self._time = wrap(motion.angle - self._reading), motion.angle, now
        if change:
            since = self._joint.age(now) + motion.stillness.time
            self.unseen = self._joint.rates.travel(now - round(since * NANOSECONDS), now)
        if before is None or now < before:
            return
        self._duration = duration = (now - before) / NANOSECONDS
        if not change:
            self.unseen += self._rate * duration
        if not self.fault:
            least = self._matters + motion.grain.tolerance
            behind = self._shortfall.lasts(self._rate, change, duration, least)
            if behind > PATIENCE + 2.0 * (self._lag + self._tick + self._joint.age(now)):
                self.fault = self._sentence
                self._trial.begin_resting()

    def lost(self, now: int) -> float:
        """`unseen`, once it is more than a late sample or a coarse encoder would explain."""
        return self.unseen if abs(self.unseen) > self._explained(now) else 0.0

    def send(self, rate: float, guiding: bool, now: int) -> float:
        """The rate to send for a setpoint.

        With a fault, it undoes what a frozen encoder may have hidden, so that the reading is right,
        and tries the joint now and then. Rates too slow to make a fault are not left to add up.
        """
        time = max(RETURN, 4.0 * self._tick)
        if not guiding:
            self._trial.abandon()
            rate = 0.0 if self.fault else rate
        elif self.fault:
            rate = self._try(now, -self.unseen / time)
        elif abs(rate) * MEMORY < self._matters + self._joint.motion.grain.tolerance:
            rate -= beyond(self.unseen, self._explained(now)) / time
        _, _, low, high, max_rate = self._joint.mounting
        if self._joint.motion.stillness.time:
            there, time = self._reading + self.unseen, 2.0 * self._tick
            inset = min(CLEARANCE, 0.25 * (high - low)) if self.lost(now) else 0.0
            low, high = low + inset, high - inset
            rate = clip(rate, min((low - there) / time, 0.0), max((high - there) / time, 0.0))
        self._rate, self._sent_at = clip(rate, -max_rate, max_rate), now
        self._joint.rates.note(self._rate, now)
        return self._rate

    def release(self) -> None:
        """Note that the joint has been sent zero, a tick after its last command."""
        if self._rate:
            self.unseen += self._rate * self._tick
            self._joint.rates.note(0.0, self._sent_at + round(self._tick * NANOSECONDS))
        self._time, self._rate = None, 0.0
        self._shortfall.forget()
        self._trial.abandon()

    def _explained(self, now: int) -> float:
        joint = self._joint
        late = abs(self._rate) * (joint.age(now) + self._lag)
        return CREEP + 2.0 * joint.motion.grain.step + late

    def _try(self, now: int, otherwise: float) -> float:
        trial = self._trial
        if trial.due(self._duration) and not self.lost(now):
            self._start_trial(now)
        if not trial.running:
            return otherwise
        rate, passed = trial.step(self._reading)
        if passed:
            self.fault = ""
            self._shortfall.forget()
        return rate

    def _start_trial(self, now: int) -> None:
        """Out towards the middle of the travel, and back."""
        _, _, low, high, max_rate = self._joint.mounting
        tick, there = self._tick, self._reading + self.unseen
        travel = min(TRIAL_TRAVEL + 6.0 * self._joint.motion.grain.doubt, 0.25 * (high - low))
        ticks = ticks_in(travel / min(TRIAL_RATE, max_rate), tick)
        rate = inwards(there, low, high) * min(travel / (ticks * tick), max_rate)
        wait = [0.0] * ticks_in(TRIAL_WAIT + 2.0 * self._lag + self._joint.age(now), tick)
        moves = [*[rate] * ticks, *wait, *[-rate] * ticks, *wait]
        self._trial.start(moves, self._reading, 0.5 * abs(rate) * ticks * tick)
