"""A vehicle that is told to move, and whose odometry stays at rest.

It may be held, by a collision monitor, a bumper or an operator, and must then resume when let go.
Or its odometry may be frozen, and it is driving blind. Nothing tells the two apart, so the
distance commanded on no evidence is bounded, and the vehicle is then tried gently.
"""

from turret_guidance.model.state import clip

HELD = (
    "the vehicle does not move when told to: it is held or blocked, or pursuer/state is frozen; "
    "trying again gently"
)
PATIENCE = 3.0
"""s, for which the vehicle may be commanded at its starting speed or yaw rate with no response."""
TRY_TIME = 0.25
"""s, for which a try stays at the starting speed."""
FREE_TRIES = 7
"""A vehicle that can turn on the spot gets more only while its odometry shows it turning."""
SHORTEST_REST, LONGEST_REST, BACK_OFF = 1.5, 30.0, 0.125
"""Between tries: at least and at most, s, and as a share of the time for which it has been held."""
WIGGLE_TIME, WIGGLE_PERIOD = 0.4, 2.0
"""s. A turn to the left and back, which goes nowhere, takes the first each way."""
LEAST_TURN = 0.05
"""rad/s. A slower turn may be a gyro's bias."""


class HoldDetector:
    """Keeps the distance that may still be commanded before the odometry must show motion."""

    def __init__(self, tick: float) -> None:
        """Call `configure` before use. `tick` is in seconds."""
        self._tick = tick
        self._speed = self._yaw_rate = self._run_up = 0.0
        self.reset()

    def configure(self, speed: float, yaw_rate: float, surge: float) -> None:
        """Take the speed and the yaw rate that start any vehicle. The latter is zero for a car."""
        self._speed, self._yaw_rate = speed, yaw_rate
        self._run_up = 0.5 * speed * speed / surge

    def reset(self) -> None:
        """The vehicle has been seen to move, or is to be given its full time again."""
        self.blind = 0.0
        """How far it may have gone since then, m."""
        self._used = self._unturned = self._held_for = self._rested = self._peak = 0.0
        self._tries, self._turns, self._wanted = 0, False, False

    @property
    def resting(self) -> bool:
        """Whether the distance is used up, so that no speed may be commanded."""
        first = self._speed * PATIENCE + self._run_up
        return self._used >= first + self._tries * (self._run_up + self._speed * TRY_TIME)

    @property
    def reason(self) -> str:
        """What to tell the user, or nothing. Ignoring only small commands is no fault."""
        held = self._held_for > 0.0 and self._peak >= 0.9 * self._speed
        return HELD if self._wanted and (held or self._unturned > PATIENCE) else ""

    def observe(self, moved: bool, turn_rate: float) -> None:
        """Take what the odometry shows at this tick."""
        turned = abs(turn_rate) >= LEAST_TURN
        if moved or (turned and self._unturned > PATIENCE):
            self.reset()
        elif turned:
            self._unturned, self._turns = 0.0, True

    def steer(self, speed: float, yaw_rate: float) -> float:
        """The yaw rate to command, given what is wanted at this tick. Begins a try when due."""
        self._wanted = bool(speed or yaw_rate)
        if self._held_for or self.resting:
            self._held_for += self._tick
        if self.resting:
            self._rest()
        if not (self._yaw_rate and self._wanted):
            return yaw_rate
        if self._unturned > PATIENCE or (self._held_for and not self._turns):
            self._unturned += self._tick
            return self._wiggle()
        self._unturned += min(abs(yaw_rate) / self._yaw_rate, 1.0) * self._tick
        return yaw_rate

    def spend(self, speed: float, at_rest: bool) -> None:
        """Note the speed that is sent. Unless `at_rest`, the next pose is merely awaited."""
        counted = min(abs(speed), self._speed) * self._tick
        self._used += counted
        self.blind += abs(speed) * self._tick if at_rest else counted
        self._peak = max(self._peak, abs(speed))

    def _rest(self) -> None:
        self._rested += self._tick
        due = self._rested >= clip(BACK_OFF * self._held_for, SHORTEST_REST, LONGEST_REST)
        if due and (self._tries < FREE_TRIES or self._turns or not self._yaw_rate):
            self._tries, self._rested, self._turns = self._tries + 1, 0.0, False

    def _wiggle(self) -> float:
        ticks = max(round(WIGGLE_TIME / self._tick), 1)
        period = max(round(WIGGLE_PERIOD / self._tick), 3 * ticks)
        part = round(self._unturned / self._tick) % period // ticks
        return {0: self._yaw_rate, 1: -self._yaw_rate}.get(part, 0.0)
