"""What a torque-driven joint has done since its reading last changed, if the encoder is frozen."""

from turret_guidance.safety.drives.stall import beyond


class Unseen:
    """A frozen encoder and a jam look the same, so the drive allows for both.

    This motion is kept from the stops, and undone once the drive gives up. Then the reading is
    right in either case.
    """

    def __init__(self, travel: float = 0.0, rate: float = 0.0) -> None:
        """Start from a known motion."""
        self.travel, self.rate, self.farthest = travel, rate, 0.0
        self.asked = travel
        """The travel that was wanted meanwhile."""

    def push(self, accel: float, friction: float, duration: float) -> None:
        """Let an acceleration act, against a friction."""
        rate = beyond(self.rate + accel * duration, friction * duration)
        self.travel += 0.5 * (self.rate + rate) * duration
        self.rate, self.farthest = rate, max(self.farthest, abs(self.travel))

    def undone(self, tolerance: float) -> bool:
        """Whether it is back at rest where it started, or never went far."""
        return self.farthest < tolerance or abs(self.travel) + abs(self.rate) < tolerance

    def must_brake(self, low: float, high: float, braking: float, reacting: float) -> bool:
        """Whether it could soon no longer stop between two limits on its travel."""
        end = self.travel + self.rate * (reacting + 0.5 * abs(self.rate) / braking)
        return end > high if self.rate > 0.0 else self.rate < 0.0 and end < low
