"""How a run went."""

from dataclasses import dataclass
from math import inf


@dataclass(slots=True)
class Summary:
    """Up to `limit_hits`, from the start to the outcome: capture, or else the deadline."""

    captured: bool = False
    """In a round, whether every place was."""
    time: float = 0.0
    """Of capture, or else of the end, s."""
    effort: float = 0.0
    min_range: float = inf
    peak_accel: float = 0.0
    peak_torque: float = 0.0
    limit_hits: int = 0
    """Ticks in which the plant had to enforce a limit."""
    watched: float = 0.0
    """How long the run went on from `time`, s. If it ended with its outcome, this is 0."""
    in_view: float = 0.0
    """The share of that with the target in view."""
    longest_loss: float = 0.0
    """The longest time in that without it, s."""
    nearest: float = inf
    """The least range over the whole run, m. In a round, to any of the places."""
    too_near: bool = False
    """Whether that was under `sensor.min_range`."""
    places_captured: tuple[bool, ...] = ()
    place_times: tuple[float, ...] = ()
    """When each place was captured, or else given up, s."""

    @property
    def verdict(self) -> str:
        """The outcome in a few words."""
        places, missed = len(self.places_captured), self.places_captured.count(False)
        if self.captured:
            return f"captured {f'all {places} places by' if places > 1 else 'at'} {self.time:.3f} s"
        which = f" ({missed} of {places} places missed)" if places > 1 else ""
        return f"not captured after {self.time:.3f} s{which}"

    @property
    def breach(self) -> str:
        """That min_range was broken, if it was."""
        return f"min_range was broken, down to {self.nearest:.4g} m" if self.too_near else ""

    def verdict_line(self, cut_short: str) -> str:
        """The verdict, with why the run was cut short and how it came too near, if it did."""
        line = self.verdict + (f": {cut_short}" if cut_short else "")
        return f"{line}; {self.breach}" if self.too_near else line
