"""One joint's readings, checked, as the motion that can be believed."""

from collections.abc import Callable
from math import inf

from turret_guidance.model.state import wrap
from turret_guidance.sensing.joint.checks import JumpCheck, Stillness, VelocityCheck, in_degrees
from turret_guidance.sensing.joint.encoder import WARM_UP, Grain, RateFilter
from turret_guidance.sensing.joint.scale import DEGREES, MISSCALED
from turret_guidance.sensing.samples import NANOSECONDS

FROZEN = "the position is frozen while the velocity claims motion; check the encoder and its driver"
JUMPING = (
    "the position jumps as the hardware could not; look for two publishers (such as a leftover "
    "joint_state_publisher), positions in degrees, or a failing encoder"
)

DOUBT = NANOSECONDS // 2
"""For how long a jump casts doubt."""
NEW_ZERO = 3
"""After this many readings that agree with each other, a jump is taken to be a new zero."""
GLITCH = 2.0
"""rad/s. A velocity this far from what the positions show is not used."""
CONSISTENT = 0.03
"""rad/s. A velocity this near to what the positions show is the better of the two."""


class JointMotion:
    """Where a reading cannot be believed, the motion is reckoned from the commands instead."""

    def __init__(self, warn: Callable[[str, str], None]) -> None:
        """`warn` takes a kind of trouble and a sentence."""
        self._warn = warn
        self.grain = grain = Grain()
        self.stillness = Stillness(grain)
        self.filter = RateFilter(grain, 0.0)
        self._velocities, self._jumps = VelocityCheck(grain), JumpCheck(grain)
        self.angle = self.rate = 0.0
        self.measured = False
        """Whether `rate` is the reported velocity."""
        self.live = False
        """Whether the reported velocity has just changed."""
        self.unsound = ""
        """Why the positions cannot be used, or nothing."""
        self._trusted, self._unproven, self._constant = True, False, False
        self._unsound_until: float = 0
        self._doubt_until = self._stamp = self._believed_at = self._refused = self._glitches = 0
        self._reading = self._believed = 0.0
        self._velocity: float | None = None

    @property
    def suspect(self) -> bool:
        """Whether the angle is in doubt."""
        if self.unsound or self._unproven or self._stamp < self._doubt_until:
            return True
        claimed = abs(self.stillness.claimed) - self.grain.tolerance
        return claimed > VelocityCheck.FLOOR and self.stillness.credible

    def start(self, stamp: int, angle: float, velocity: float | None) -> None:
        """Take the first reading, or the first after a silence, which may have been a repair."""
        if self.unsound != FROZEN or angle != self._reading:
            self.unsound = ""
        self._stamp = self._believed_at = stamp
        self.angle = self._reading = self._believed = angle
        self._velocity, self._refused = velocity, 0
        self.measured = velocity is not None and self._trusted
        self.rate = velocity if velocity is not None and self._trusted else 0.0
        self.filter = RateFilter(self.grain, angle)
        self.stillness.restart(0.0)
        self._velocities.forget()

    def see(
        self,
        stamp: int,
        angle: float,
        velocity: float | None,
        swing: tuple[float, float],
        max_rate: float,
    ) -> None:
        """Take a reading. `swing` is what the commands have added to the angle and rate."""
        if self.unsound == FROZEN and angle != self._reading:
            self.start(stamp, angle, velocity)
            return
        duration, self._stamp = (stamp - self._stamp) / NANOSECONDS, stamp
        change, self._reading = wrap(angle - self._reading), angle
        reckoned = self.angle + self.rate * duration + swing[0], self.rate + swing[1]
        if self.unsound and stamp > self._unsound_until:
            self.unsound = ""

        echo = self._jumps.echoes(angle, wrap(angle - reckoned[0]) if change else 0.0, duration)
        if not echo and not (self._refused and self.grain.noise.count > WARM_UP and not change):
            self.grain.see(change, duration, *swing)
        self.live = velocity != self._velocity
        if self._jumped(angle, change, duration, abs(swing[1]), echo, max_rate):
            self._blame_jump()
            self.angle, self.rate = reckoned
            self.filter.angle += self.filter.rate * duration + swing[0]
            self.filter.rate += swing[1]
        else:
            self._believe(angle, duration, velocity, swing)
        if self.unsound == FROZEN:
            self.angle = reckoned[0]
            self.rate = velocity if self.live and velocity is not None else reckoned[1]

    def condemn(self, cause: str) -> None:
        """Stop using the positions: until they change, stop jumping, or are shown to be radians."""
        if cause in MISSCALED:
            self._unproven = True
        elif self.unsound in MISSCALED:
            return
        self.unsound = cause
        self._unsound_until = self._stamp + JumpCheck.WINDOW if cause == JUMPING else inf
        self._warn("position", cause)

    def acquit(self) -> None:
        """The positions have been shown to be in radians."""
        self._unproven = False
        if self.unsound in MISSCALED:
            self.unsound = ""

    def _jumped(
        self, angle: float, change: float, duration: float, push: float, echo: bool, max_rate: float
    ) -> bool:
        """Whether to refuse a reading. One that persists is taken, as after homing."""
        jumps, speed = self._jumps, abs(self.filter.rate) + push
        if self.grain.noise.count <= WARM_UP and not (echo or self._refused):
            return False
        waited = (self._stamp - self._believed_at) / NANOSECONDS
        leap = wrap(angle - self._believed)
        if not self._refused:
            self._refused = int(echo or jumps.too_far(leap, waited, speed, max_rate))
        elif not jumps.too_far(leap, min(waited, 2.0 * duration), speed, max_rate) and (
            abs(wrap(angle - self.angle)) < abs(change)
        ):
            self._refused = 0
        elif jumps.too_far(change, duration, speed, max_rate):
            self._refused = 1
        elif self._refused < NEW_ZERO:
            self._refused += 1
        else:
            self._refused, self._believed = 0, angle - change
            self.filter.angle = self._believed
        return self._refused > 0

    def _blame_jump(self) -> None:
        self._doubt_until = self._stamp + DOUBT
        if self._refused > 1:
            return
        self._warn("jump", "ignored a position that the joint could not have reached")
        if self._jumps.strike(self._stamp):
            self.condemn(JUMPING)

    def _believe(
        self, angle: float, duration: float, velocity: float | None, swing: tuple[float, float]
    ) -> None:
        moved, waited = (
            wrap(angle - self._believed),
            (self._stamp - self._believed_at) / NANOSECONDS,
        )
        self._believed, self._believed_at = angle, self._stamp
        self.filter.see(angle, moved != 0.0, duration, *swing)
        claim, repeated = 0.0, velocity == self._velocity
        if velocity is not None and not self._glitched(velocity, moved / waited, swing[1]):
            before = velocity if self._velocity is None else self._velocity
            claim, self._velocity = 0.5 * (before + velocity) * waited, velocity
            self.grain.see_velocity(velocity - before - swing[1])
        else:
            velocity = None
        if moved:
            self._constant = repeated and swing[1] != 0.0
            self.stillness.restart(self._best_rate(velocity), moved)
        else:
            repeated = repeated and self._trusted and not self._constant
            self.stillness.see(velocity or 0.0, repeated, duration, swing)
        if velocity is not None:
            self._check_velocity(moved, claim, waited)
        self.measured = velocity is not None and self._trusted
        self.angle = angle
        self.rate = velocity if velocity is not None and self._trusted else self.filter.rate

    def _best_rate(self, velocity: float | None) -> float:
        """The rate to reckon from, should this reading prove to be the last live one."""
        rate, grain = self.filter.rate, self.grain
        if not velocity or not self._trusted or grain.rough:
            return rate
        return velocity if abs(velocity - rate) < CONSISTENT + 10.0 * grain.doubt else rate

    def _glitched(self, velocity: float, slope: float, push: float) -> bool:
        """Whether a velocity is wild for a moment. One that stays so is left to the main check."""
        expected, noise = self.rate + push, self.grain.rate_noise
        allowed = GLITCH + 6.0 * noise.bound + 3.0 * abs(slope - expected)
        wild = self._trusted and abs(velocity - expected) > allowed and noise.count > WARM_UP
        self._glitches = self._glitches + 1 if wild else 0
        if self._glitches:
            self._warn("glitch", "ignored a velocity that the positions do not bear out")
        if self._glitches > NEW_ZERO:
            self._trusted = False
        return wild

    def _check_velocity(self, moved: float, claim: float, duration: float) -> None:
        check, still = self._velocities, self.stillness
        if still.frozen or self.unsound == FROZEN:
            self.condemn(FROZEN)
            check.forget()
            return
        agrees = check.agrees(moved, claim, duration)
        if agrees is None or self.grain.noise.count <= WARM_UP:
            return
        if agrees:
            self._trusted = True
        elif in_degrees(moved, claim) and in_degrees(check.moved, check.claimed):
            self.condemn(DEGREES)
        elif not still.credible and self.unsound not in MISSCALED:
            self._trusted = False
            self._warn("velocity", f"the velocity {check.finding}; taking the rate from positions")
