"""Whether a joint's velocity agrees with its positions, and whether those could be true."""

from collections import deque
from math import degrees, sqrt

from turret_guidance.sensing.joint.encoder import COARSEST, Grain
from turret_guidance.sensing.samples import NANOSECONDS

JOLT = 3.0
"""rad/s. The most that the base's own turning may add to a joint's rate at once."""
ROUNDING = 1e-11
"""rad/s. Less may change no position, even in double precision."""


def in_degrees(moved: float, claimed: float) -> bool:
    """Whether a motion is what the velocity claimed, but in degrees."""
    return claimed != 0.0 and 0.7 < moved / degrees(claimed) < 1.4


class VelocityCheck:
    """Compares the velocity's integral with the change in position, over the last few seconds."""

    MEMORY = 3.0
    """s."""
    FLOOR = 0.02
    """rad."""
    LATENESS = 0.05
    """s. A driver may smooth its velocity by this much."""
    PROOF = 0.1
    """The travel, rad, over which it must agree to be believed again."""

    def __init__(self, grain: Grain) -> None:
        """Start by believing it."""
        self._grain = grain
        self.forget()

    def forget(self) -> None:
        """Start the comparison again."""
        self.moved = self.claimed = 0.0
        self._travel = self._speed = self._stretch = self._stretch_claimed = 0.0

    def agrees(self, change: float, claim: float, duration: float) -> bool | None:
        """Take one interval's true and claimed motion. None while there is no verdict."""
        grain, keep = self._grain, self.MEMORY / (self.MEMORY + duration)
        self.moved, self.claimed = keep * self.moved + change, keep * self.claimed + claim
        self._travel = max(keep * self._travel, abs(self.moved), abs(self.claimed))
        self._speed = max(keep * self._speed, abs(claim) / duration)
        noise = grain.tolerance + 5.0 * grain.rate_noise.bound * sqrt(duration * self.MEMORY)
        gap = abs(self.moved - self.claimed) - noise - (self.LATENESS + duration) * self._speed
        if gap > 0.3 * self._travel + self.FLOOR:
            return False
        self._stretch, self._stretch_claimed = self._stretch + change, self._stretch_claimed + claim
        if abs(self._stretch) < self.PROOF + 4.0 * noise:
            return None
        ratio = self._stretch_claimed / self._stretch
        self._stretch = self._stretch_claimed = 0.0
        return True if 0.7 < ratio < 1.3 and gap < 0.1 * self._travel else None

    @property
    def finding(self) -> str:
        """What is wrong with a velocity that disagrees."""
        ratio = self.claimed / self.moved if self.moved else 0.0
        if not self.moved:
            return "claims motion while the position does not change (or the encoder is frozen)"
        if abs(ratio) < 0.1:
            return "stays near zero while the position changes"
        if -2.0 < ratio < -0.5:
            return "has the wrong sign"
        if in_degrees(self.claimed, self.moved):
            return "seems to be in degrees per second, not rad/s"
        return "disagrees with the change in position"


class JumpCheck:
    """Notices readings that the hardware could not have reached, and whether they keep coming."""

    FLOOR = 0.03
    """rad."""
    STRIKES = 3
    WINDOW = 3 * NANOSECONDS

    def __init__(self, grain: Grain) -> None:
        """Start with no reading."""
        self._grain = grain
        self._readings: deque[float] = deque(maxlen=256)
        self._strikes: deque[int] = deque(maxlen=self.STRIKES)

    def too_far(self, change: float, duration: float, speed: float, max_rate: float) -> bool:
        """Whether a joint last seen at `speed` could not have made a change in the time."""
        reach = (2.0 * min(speed, max_rate) + JOLT) * duration
        return abs(change) > reach + self.FLOOR + self._grain.tolerance

    def echoes(self, angle: float, miss: float, duration: float) -> bool:
        """Whether a reading leaps back to exactly an earlier one, as a second publisher's does."""
        leap = abs(miss) > COARSEST + 0.5 * (self._grain.tolerance + JOLT * duration)
        echo = leap and angle in self._readings
        self._readings.append(angle)
        return echo

    def strike(self, stamp: int) -> bool:
        """Count a jump. True if there have been too many lately to be glitches."""
        self._strikes.append(stamp)
        return len(self._strikes) == self.STRIKES and stamp - self._strikes[0] <= self.WINDOW


class Stillness:
    """What should have happened since the reading last changed at all."""

    FROZEN = 0.06
    """rad. A live encoder shows this much motion."""
    LONGEST_REPEAT = 0.5
    """s. A driver may publish one measurement for this long."""
    NUDGE = 0.05
    """rad/s. A live velocity shows this much change."""

    def __init__(self, grain: Grain) -> None:
        """Start at rest."""
        self._grain, self._finest = grain, COARSEST
        self.restart(0.0)

    def restart(self, rate: float, change: float = COARSEST) -> None:
        """The reading has changed, at this rate."""
        self.time = self.claimed = self.travel = self._repeated = self._velocity = 0.0
        self.rate = self._first_rate = rate
        """With `travel`, the motion of a joint that has obeyed its commands ever since."""
        self._finest = min(self._finest, abs(change))

    def see(
        self, velocity: float, repeated: bool, duration: float, swing: tuple[float, float]
    ) -> None:
        """Take an interval in which the position has not changed, nor a `repeated` velocity."""
        self.time += duration
        self.claimed += velocity * duration
        self.travel += self.rate * duration + swing[0]
        self.rate += swing[1]
        self._repeated = self._repeated + duration if repeated and abs(velocity) > ROUNDING else 0.0
        self._velocity = velocity

    @property
    def credible(self) -> bool:
        """Whether the commands bear the velocity out, so that the position is the one in doubt."""
        return self.travel != 0.0 and 0.3 < self.claimed / self.travel < 3.0

    @property
    def frozen(self) -> bool:
        """Whether the joint has surely moved, or says that it moves in the very same numbers."""
        if self._repeated > self.LONGEST_REPEAT:
            step = self._grain.step
            if abs(self._velocity) * self._repeated > 2.0 * max(self._finest, step):
                return True
            if not step and abs(self.rate - self._first_rate) > self.NUDGE:
                return True
        return self.credible and abs(self.claimed) > self.FROZEN + self._grain.tolerance
