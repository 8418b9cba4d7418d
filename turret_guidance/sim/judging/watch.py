"""The time in view after the outcome."""


class Watch:
    """Adds up ticks, each of which is in view or not as a whole."""

    def __init__(self, seen: float) -> None:
        """`seen` is the dwell that has already been spent in view, s."""
        self.duration = self._seen = seen
        self.longest_loss = self._loss = 0.0

    @property
    def share(self) -> float:
        """Of the duration, in view."""
        return self._seen / self.duration if self.duration else 0.0

    def add(self, duration: float, seen: bool) -> None:
        """Take one tick."""
        self.duration += duration
        self._seen += duration * seen
        self._loss = 0.0 if seen else self._loss + duration
        self.longest_loss = max(self.longest_loss, self._loss)
