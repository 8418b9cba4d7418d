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
TEST_TRAVEL, TEST_WAIT = 0.1, 0.2
"""rad and s."""
CLEARANCE = 0.06
"""rad, from a stop, of a joint that may be moving unseen or that the vehicle's turn moves."""
RETURN = 0.4
"""s. The time constant of undoing an unseen motion."""


class RateDrive:
    """Keeps the commands clear of the stops and of a deadband, and notices if they are ignored.

    A stabilised gimbal's rates are in the world: the joint's, plus the vehicle's.
    """

    def __init__(self, joint: Joint, sentence: str, lag: float) -> None:
        """Call `configure` next. `sentence` is the fault to give, and `lag` the motor's, s."""
        self._joint, self._sentence, self._lag = joint, sentence, lag
        self.fault = ""
        self._stall, self._recovery = StallTimer(), RecoveryTest()
        self._time: int | None = None
        self._angle = self._duration = self._measured = self._yaw_rate = 0.0
        self._asked = self._command = 0.0
        """The last rate, before and after the stops were allowed for."""

    def configure(self, scenario: Scenario, half_angle: float) -> None:
        """Take the tick, and the picture's size about this axis."""
        self._tick, self._serious = 1.0 / scenario.rate, serious_error(half_angle)
        self._slow = 0.5 * self._serious
        """rad/s. A slower rate is not worth a jerk of the picture."""
        self._deadband = DeadbandCompensator(self._slow * RESPONSE_TIME, RESPONSE_TIME + self._lag)

    def watch(self, now: int, yaw_rate: float = 0.0) -> None:
        """Compare what the joint has done with what it was last sent.

        `yaw_rate` is the vehicle's, if the joint cancels that by itself.
        """
        joint, before, angle = self._joint, self._time, self._joint.monitor.value.real
        if now == before:
            return
        change = wrap(angle - self._angle)
        self._time, self._angle, self._yaw_rate = now, angle, yaw_rate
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
        if behind > PATIENCE + self._delay(now):
            self.fault = self._sentence
            self._recovery.note_fault()

    def lost(self, now: int) -> float:
        """How far the joint has gone if its encoder is frozen, beyond what lateness explains."""
        joint = self._joint
        late = abs(self._command - self._yaw_rate) * (joint.age(now) + self._lag)
        return beyond(joint.unseen(now)[0], CREEP + 2.0 * joint.encoder.step + late)

    def limits(self, now: int) -> tuple[float, float]:
        """The least and the greatest rate that keep it clear of its stops, seen or unseen."""
        joint = self._joint
        _, _, low, high, fastest = joint.mounting
        inset = joint.sigma + (CLEARANCE if self._yaw_rate or self.lost(now) else 0.0)
        inset, there = min(inset, 0.25 * (high - low)), joint.reading + joint.unseen(now)[0]
        least, most = (
            clip(self._yaw_rate + (stop - there) / self._delay(now), -fastest, fastest)
            for stop in (low + inset, high - inset)
        )
        return least, most

    def send(self, rate: float, now: int) -> float:
        """The command for the rate that is wanted while guiding."""
        if self.fault:
            rate = self._yaw_rate + self._recover(now)
        elif abs(rate) >= self._slow:
            rate = self._deadband.command(rate, self._measured, self._surely_moves, self._tick)
        else:  # Slow rates that get no response are taken back, as the encoder may be frozen.
            self._deadband.reset()
            rate -= self.lost(now) / self._return_time
        return self._note(rate, clip(rate, *self.limits(now)), now)

    def rest(self, rate: float, now: int) -> float:
        """The command for a rate that is bringing it to rest, in a wait."""
        self._recovery.abandon()
        self._deadband.reset()
        if rate or self._yaw_rate:  # The vehicle may carry a stabilised gimbal to a stop.
            rate = clip(rate, *self.limits(now))
        return self._note(0.0, 0.0 if self.fault else rate, now)

    def release(self) -> None:
        """Note that the joint has been sent zero, a tick after its last command."""
        if self._time is not None:
            self._yaw_rate = 0.0
            self.rest(0.0, self._time + round(self._tick * NANOSECONDS))
        self._time = None

    @property
    def _surely_moves(self) -> float:
        return min(WIDEST_DEADBAND, self._joint.mounting.max_rate)

    @property
    def _return_time(self) -> float:
        return max(RETURN, 4.0 * self._tick)

    def _delay(self, now: int) -> float:
        """From a command until its effect is seen, with as much again to spare, s."""
        return 2.0 * (self._tick + self._lag + self._joint.age(now))

    def _note(self, asked: float, command: float, now: int) -> float:
        if self.fault:
            self._joint.warn("stuck", self.fault)
        self._asked, self._command = asked, command
        self._joint.rates.note(command - self._yaw_rate, now)
        return command

    def _recover(self, now: int) -> float:
        """Undo what a frozen encoder may have hidden, and test the joint now and then."""
        test = self._recovery
        if test.due(self._duration) and not self.lost(now):
            self._start_test(now)
        if not test.running:
            return -self._joint.unseen(now)[0] / self._return_time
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
        wait = held_for(0.0, TEST_WAIT + self._delay(now), tick)
        needed = 0.5 * abs(rate) * len(out) * tick
        self._recovery.start([*out, *wait, *back, *wait], self._angle, needed)
