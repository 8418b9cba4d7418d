"""A joint that is driven by rate, be it pan or tilt."""

from turret_guidance.model.state import clip, wrap
from turret_guidance.safety.deadband import DeadbandCompensator
from turret_guidance.safety.drives.recovery import RecoveryTest, held_for, inwards
from turret_guidance.safety.drives.stall import CREEP, PATIENCE, StallTimer, beyond, serious_error
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.joint.channel import Joint
from turret_guidance.sensing.samples import NANOSECONDS

WIDEST_DEADBAND = 0.5
"""rad/s. A healthy mount may ignore any slower command."""
RESPONSE_TIME = 0.5
"""s, within which it responds to a faster one, besides its declared lag."""
TEST_TRAVEL, TEST_WAIT = 0.1, 0.3
"""rad and s."""
CLEARANCE = 0.06
"""rad, from a stop, of a joint that may be moving unseen or that the vehicle's turn moves."""
RETURN = 0.4
"""s. The time constant of undoing an unseen motion."""


class RateDrive:
    """Keeps the commands clear of the stops and of a deadband, and notices if they are ignored."""

    def __init__(self, scenario: Scenario, joint: Joint, sentence: str, lag: float = 0.0) -> None:
        """`sentence` is the fault to give, and `lag` the delay expected of the motor, s."""
        self._joint, self._sentence, self._lag = joint, sentence, lag
        self.fault = ""
        self._stall, self._recovery = StallTimer(), RecoveryTest()
        self._time: int | None = None
        self._sent_at = 0
        self._angle = self._duration = self._asked = self._command = 0.0
        """The last two are the last rate, before and after the travel was allowed for."""
        self._yaw_rate = self._measured = 0.0
        """The vehicle's, if the joint cancels it by itself; and the camera's, as commanded."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._tick, self._serious = 1.0 / scenario.rate, serious_error(scenario)
        self._slow = 0.5 * self._serious
        """rad/s. A slower rate is not worth a jerk of the picture."""
        slack, latency = self._slow * RESPONSE_TIME, RESPONSE_TIME + self._lag
        self._deadband = DeadbandCompensator(slack, latency)

    def watch(self, now: int, yaw_rate: float = 0.0) -> None:
        """Compare what the joint has done with what it was last sent.

        `yaw_rate` is the vehicle's, for a stabilised gimbal, whose commands are in the world.
        """
        joint, before = self._joint, self._time
        if now == before:
            return
        angle = joint.monitor.value.real
        change, self._angle = wrap(angle - self._angle), angle
        self._time, self._yaw_rate = now, yaw_rate
        if before is None or now < before:
            return
        self._duration = duration = (now - before) / NANOSECONDS
        self._measured = change / duration + yaw_rate
        if self.fault or abs(self._asked) < self._surely_moves:
            self._stall.reset()
            return
        least = self._serious + joint.encoder.tolerance
        firm = self._command if abs(self._command) >= self._surely_moves else 0.0
        behind = self._stall.update(firm, self._measured * duration, duration, least)
        if behind > PATIENCE + 2.0 * (self._lag + self._tick + joint.age(now)):
            self.fault = self._sentence
            self._recovery.note_fault()

    def lost(self, now: int) -> float:
        """How far the joint has gone if its encoder is frozen, unless lateness explains that."""
        unseen, _ = self._joint.unseen(now)
        return unseen if abs(unseen) > self._explained(now) else 0.0

    def within_travel(self, rate: float, now: int) -> float:
        """The nearest rate in the world at which the vehicle's turn does not run it into a stop."""
        _, _, low, high, _ = self._joint.mounting
        there = self._joint.reading + self._joint.unseen(now)[0]
        inset, time = min(CLEARANCE, 0.25 * (high - low)), 2.0 * (self._tick + self._lag)
        least, most = (low + inset - there) / time, (high - inset - there) / time
        return self._yaw_rate + clip(rate - self._yaw_rate, least, most)

    def send(self, rate: float, guiding: bool, now: int) -> float:
        """The command for the rate that is wanted."""
        joint, yaw_rate, wanted = self._joint, self._yaw_rate, rate
        if self.fault:
            joint.warn("stuck", self.fault)
        if not guiding:
            self._recovery.abandon()
            self._deadband.reset()
            rate = 0.0 if self.fault else rate
        elif self.fault:
            rate = yaw_rate + self._recover(now)
        else:
            rate = self._past_the_deadband(rate, now)
        self._asked = rate
        if joint.monitor.repeated_for or rate != wanted:
            rate = yaw_rate + self._unseen_within_travel(rate - yaw_rate, now)
        max_rate = joint.mounting.max_rate
        self._command, self._sent_at = clip(rate, -max_rate, max_rate), now
        joint.rates.note(self._command - yaw_rate, now)
        return self._command

    def release(self) -> None:
        """Note that the joint has been sent zero, a tick after its last command."""
        if self._time is not None:
            self._joint.rates.note(0.0, self._sent_at + round(self._tick * NANOSECONDS))
        self._time, self._asked, self._command = None, 0.0, 0.0
        self._stall.reset()
        self._deadband.reset()
        self._recovery.abandon()

    @property
    def _surely_moves(self) -> float:
        return min(WIDEST_DEADBAND, self._joint.mounting.max_rate)

    def _explained(self, now: int) -> float:
        joint = self._joint
        late = abs(self._command - self._yaw_rate) * (joint.age(now) + self._lag)
        return CREEP + 2.0 * joint.encoder.step + late

    def _undoing(self, unseen: float) -> float:
        return -unseen / max(RETURN, 4.0 * self._tick)

    def _past_the_deadband(self, rate: float, now: int) -> float:
        """Slow rates that get no response are taken back, as the encoder may be frozen."""
        if abs(rate) >= self._slow:
            return self._deadband.command(rate, self._measured, self._surely_moves, self._tick)
        self._deadband.reset()
        return rate + self._undoing(beyond(self._joint.unseen(now)[0], self._explained(now)))

    def _unseen_within_travel(self, rate: float, now: int) -> float:
        _, _, low, high, _ = self._joint.mounting
        there, time = self._joint.reading + self._joint.unseen(now)[0], 2.0 * self._tick
        inset = min(CLEARANCE, 0.25 * (high - low)) if self.lost(now) else 0.0
        least, most = (low + inset - there) / time, (high - inset - there) / time
        return clip(rate, min(least, 0.0), max(most, 0.0))

    def _recover(self, now: int) -> float:
        """Undo what a frozen encoder may have hidden, and test the joint now and then."""
        test = self._recovery
        if test.due(self._duration) and not self.lost(now):
            self._start_test(now)
        if not test.running:
            return self._undoing(self._joint.unseen(now)[0])
        rate, recovered = test.step(self._angle)
        if recovered:
            self.fault = ""
        return rate

    def _start_test(self, now: int) -> None:
        """Out towards the middle of the travel, and back."""
        joint, tick = self._joint, self._tick
        _, _, low, high, _ = joint.mounting
        travel = min(TEST_TRAVEL + 6.0 * joint.sigma, 0.25 * (high - low))
        rate = inwards(self._angle, low, high) * min(self._surely_moves, travel / tick)
        out, back = (held_for(each, travel / abs(rate), tick) for each in (rate, -rate))
        wait = held_for(0.0, TEST_WAIT + 2.0 * self._lag + joint.age(now), tick)
        needed = 0.5 * abs(rate) * len(out) * tick
        self._recovery.start([*out, *wait, *back, *wait], self._angle, needed)
