"""Where a joint has gone since its reading last changed, if it is free and the encoder frozen."""

from turret_guidance.model.state import clip


class DeadReckoning:
    """A frozen encoder and a jam look the same, so the drives allow for both.

    They keep this motion within the limits, and undo it on a fault. Then the reading is right in
    either case.
    """

    def __init__(self) -> None:
        """Start at rest, knowing of no friction."""
        self.friction = self.load = 0.0
        """Of a torque-driven joint, as they were known when the reading last changed, rad/s²."""
        self.restart(0.0)

    def restart(self, rate: float) -> None:
        """The reading has changed, at this rate."""
        self.travel, self.rate, self.farthest = 0.0, rate, 0.0

    def after(self, duration: float, swing: tuple[float, float]) -> tuple[float, float]:
        """The travel and the rate some time on. `swing` is what the commands add to each."""
        free, grip = self.rate + swing[1] + self.load * duration, self.friction * duration
        rate = free - clip(free, -grip, grip)
        resisted = 0.5 * (rate - self.rate - swing[1]) * duration
        moved = self.rate * duration + swing[0] + resisted if rate or self.rate or not grip else 0.0
        return self.travel + moved, rate

    def advance(self, duration: float, swing: tuple[float, float]) -> None:
        """Take an interval in which the reading has stayed the same."""
        self.travel, self.rate = self.after(duration, swing)
        self.farthest = max(self.farthest, abs(self.travel))
