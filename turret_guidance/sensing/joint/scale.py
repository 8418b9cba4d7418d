"""Whether a joint's positions respond to its commands in radians, and in the same sense."""

from turret_guidance.sensing.joint.gain import LEAST, MOST, PER_DEGREE, GainEstimator, Swing
from turret_guidance.sensing.samples import NANOSECONDS

DEGREES = "the positions seem to be in degrees, not radians"
UNITS = (
    "the positions move far more than was commanded; they may be in degrees or encoder ticks, or "
    "turret.inertia may be much too large"
)
REVERSED = "the positions run against the commands; check the signs of the encoder and the motor"

SPANS = {True: (0.035, 0.195), False: (0.095, 0.295)}
"""s, by torque and by rate. The short one is quick, and the long one sees through noise and lag."""
TOO_STRONG = 8.0
"""No servo here can drive a joint with such a gain, even if the inertia is to blame."""
RESCALED_LAG = 0.3
"""s. The time constant of the rate that is taken from positions in other units."""


class ScaleCheck:
    """A mount at rest says nothing of its scale, so a fault stands until motion clears it."""

    def __init__(self, sent: Swing, torque: float) -> None:
        """`sent` knows what the joint was really sent. `torque` is zero if that was a rate."""
        self._sent, self._torque = sent, torque
        self.suspect = False
        """Whether there has been a fault, and no motion since to show that the scale is right."""
        self.restart()

    def restart(self) -> None:
        """Forget the readings after a silence, in which the driver may have been mended."""
        self.fault = ""
        self._short, self._long = (
            GainEstimator(span, self._sent, self._torque) for span in SPANS[self._torque > 0.0]
        )
        self._last: tuple[int, float] | None = None
        self._gain = self._moving = self._pushed = 0.0

    @property
    def rate(self) -> float:
        """In rad/s, by the best guess at the positions' unit: good enough to brake by."""
        rough = self._short.median
        gain = self._gain or (rough if rough > TOO_STRONG else PER_DEGREE)
        return self._moving / gain + self._pushed

    def judge(self, stamp: int, position: float, blur: float) -> None:
        """Hold a reading against the commands. Noise and steps may move it by `blur`."""
        quick, gain = (each.update(stamp, position, blur) for each in (self._short, self._long))
        if quick or gain * self._short.median < 0.0:  # A long span may alias a quick shaking.
            gain = quick
        if LEAST < gain < MOST:
            self.fault, self.suspect = "", False
        elif abs(gain) > TOO_STRONG or LEAST < -gain < MOST:
            in_degrees = LEAST < gain / PER_DEGREE < MOST
            self.fault = REVERSED if gain < 0.0 else DEGREES if in_degrees else UNITS
            self._gain, self.suspect = gain, True

    def beyond_travel(self) -> None:
        """A position has come that the joint cannot have, if it is in radians."""
        self.fault, self.suspect = self.fault or UNITS, True

    def note(self, stamp: int, position: float) -> None:
        """Take every reading into a complementary filter, for `rate`."""
        last, self._last = self._last, (stamp, position)
        if last is not None:
            duration, (_, push) = (stamp - last[0]) / NANOSECONDS, self._sent(last[0], stamp)
            keep = RESCALED_LAG / (RESCALED_LAG + duration)
            self._moving = keep * self._moving + (1.0 - keep) * (position - last[1]) / duration
            self._pushed = keep * self._pushed + 0.5 * (1.0 + keep) * push
