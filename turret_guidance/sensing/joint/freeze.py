"""Whether a position that repeats exactly is a joint at rest or a frozen encoder."""

NOTICEABLE, CERTAIN = 0.02, 0.06
"""rad, beyond the encoder's tolerance: a live one should show the first, and must the second."""
LONGEST_REPEAT = 0.5
"""s. A driver may publish one measurement for this long."""
AGREEMENT = 3.0
"""The velocity and the commands agree if their travels are within this factor."""


class FreezeDetector:
    """The position is blamed if the velocity and the commands both say that the joint moves.

    If only the velocity says so, the monitor blames that. If only the commands do, the joint may
    as well be jammed, and its drive deals with both.
    """

    def __init__(self, velocity: float | None = None) -> None:
        """Start from a first sample."""
        self.frozen = self.suspect = False
        self.plausible = False
        """Whether a frozen encoder would explain the last sample."""
        self.live_velocity = False
        """Whether the velocity has just changed."""
        self.velocity, self._repeated_for = velocity, 0.0
        self._hung = False
        """Whether position and velocity stopped changing at once, as when a driver hangs."""

    def moved(self, velocity: float | None) -> None:
        """Take a sample whose position has changed."""
        self._hung = bool(velocity) and velocity != self.velocity
        self.velocity, self._repeated_for = velocity, 0.0
        self.frozen = self.suspect = self.plausible = False

    def repeated(
        self,
        duration: float,
        velocity: float | None,
        claimed: float,
        commanded: float,
        tolerance: float,
    ) -> None:
        """Take one whose position has not.

        `claimed` and `commanded` are the travel since it last did, by the velocity and by the
        commands.
        """
        self.live_velocity, self.velocity = velocity != self.velocity, velocity
        self._hung &= not self.live_velocity
        self._repeated_for += duration
        agree = commanded != 0.0 and 1.0 / AGREEMENT < claimed / commanded < AGREEMENT
        missed = abs(claimed) if agree else 0.0
        if self._hung and self._repeated_for > LONGEST_REPEAT:
            missed = max(missed, abs(commanded))
        self.plausible = agree or (self._hung and commanded != 0.0)
        self.suspect = missed > NOTICEABLE + tolerance
        self.frozen |= missed > CERTAIN + tolerance
