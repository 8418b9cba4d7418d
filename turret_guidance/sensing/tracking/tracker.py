"""The target's track: which positions to believe, how far, and when to start again."""

from cmath import rect
from collections import deque
from math import atan2, inf
from typing import NamedTuple

from turret_guidance.model.state import Body, Vector3, clip
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import HUGE, stated_variance
from turret_guidance.sensing.gate import GATE
from turret_guidance.sensing.noise import NoiseEstimate
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.sensing.tracking.motion_models import MotionModels
from turret_guidance.sensing.tracking.wander import Wander

OUTLIERS_TO_RESTART = 3
POSITIONS_TO_START = 3
YOUNG = 8
"""Up to this many positions, the track is fitted afresh with the latest estimate of the noise."""
UNDERSTATED = 4.0
"""A stated variance is overruled by one learnt to be this many times greater."""
FINEST = 1e-4
"""No position is trusted to less than this share of the sensor's range."""
LONGEST_GAP = 1e3
"""A longer silence, s, counts as this long: nothing is left to forget."""
CLEARLY_MOVING = 3.0
"""A speed of this many σ has half its turn rate believed."""


class Fix(NamedTuple):
    """One measurement. A variance of zero is unknown."""

    stamp: int
    position: complex
    motion: Body | None
    variance: Vector3


class Tracker:
    """Estimates a target's arc from its positions, and from its twist where there is one."""

    def __init__(self, scenario: Scenario) -> None:
        """Start with no track."""
        self._scenario = scenario
        self.reset()

    def reset(self) -> None:
        """Forget the track, and what has been learnt of the noise and of the target's habits."""
        self.ready = False
        """Whether the velocity is known. It stays so through a restart."""
        self._noise, self._wander = NoiseEstimate(axes=2), Wander()
        self._models = MotionModels(self._scenario)
        self._recent: deque[Fix] = deque(maxlen=YOUNG)
        self._stamp = self._count = self._outliers = 0

    @property
    def body(self) -> Body:
        """The estimate at the last stamp."""
        models = self._models
        position, speed, turn_rate = models.position, abs(models.velocity), models.turn_rate
        if vague := (CLEARLY_MOVING * models.sigmas[1]) ** 2:
            turn_rate *= speed * speed / (speed * speed + vague)
        heading = atan2(models.velocity.imag, models.velocity.real)
        return Body(position.real, position.imag, heading, speed, turn_rate)

    @property
    def sigmas(self) -> Vector3:
        """Standard deviations of its position, velocity and lateral acceleration."""
        return self._models.sigmas

    def update(
        self, stamp: int, x: float, y: float, motion: Body | None, variance: Vector3
    ) -> bool:
        """Take a position, with the twist if any. False for an outlier, which is coasted over."""
        fix = Fix(stamp, complex(x, y), motion, variance)
        interval = (stamp - self._stamp) / NANOSECONDS
        self._recent.append(fix)
        self._noise.update(stamp, fix.position)
        self._wander.update(stamp / NANOSECONDS, fix.position, self._noise)
        self._count += 1
        self.ready |= self._count >= POSITIONS_TO_START or motion is not None
        if self._count <= YOUNG:
            self._refit(self._count)
        else:
            self._follow(fix, GATE)
        if self._outliers and interval > self._scenario.target_timeout:
            self._refit(1)  # It has been found again, somewhere else.
        elif self._outliers >= OUTLIERS_TO_RESTART:
            self._refit(OUTLIERS_TO_RESTART)
        return not self._outliers

    def _refit(self, count: int) -> None:
        """Start the track again, from the last few measurements."""
        fixes = list(self._recent)[-count:]
        first, last = fixes[0], fixes[-1]
        speed = abs(last.position - first.position) * NANOSECONDS / max(last.stamp - first.stamp, 1)
        speed = last.motion.speed if last.motion else min(speed, HUGE)
        self._count, self._stamp, self._outliers = count, first.stamp, 0
        self._models.start(first.position, self._variance(first), speed)
        self._take_twist(first)
        for index in range(1, count):
            self._follow(fixes[index], GATE if index >= POSITIONS_TO_START else inf)

    def _follow(self, fix: Fix, gate: float) -> None:
        duration = clip((fix.stamp - self._stamp) / NANOSECONDS, 0.0, LONGEST_GAP)
        self._models.predict(duration, self._wander.intensity)
        self._stamp = fix.stamp
        if self._models.take_position(fix.position, self._variance(fix), gate):
            self._take_twist(fix)
            self._outliers = 0
        else:
            self._outliers += 1

    def _take_twist(self, fix: Fix) -> None:
        if fix.motion is not None:
            _, _, heading, speed, turn_rate = fix.motion
            noise = stated_variance(fix.variance[1]) or (0.05 * speed) ** 2 + 1e-6
            self._models.take_twist(
                rect(speed, heading), noise, turn_rate, stated_variance(fix.variance[2])
            )

    def _variance(self, fix: Fix) -> float:
        """Of one coordinate: as stated, unless the positions belie it, or else as learnt."""
        scenario, noise = self._scenario, self._noise
        stated = stated_variance(fix.variance[0])
        if stated and (noise.count < YOUNG or noise.variance < UNDERSTATED * stated):
            return stated
        if not noise.count:
            return (0.01 * scenario.sensor.range) ** 2
        return max(noise.sigma, FINEST * scenario.sensor.range) ** 2
