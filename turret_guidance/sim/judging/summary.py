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
    shake: float = 0.0
    """The camera's rms angular acceleration over the ground, rad/s².

    Taken over `watched`. In a round, or if that is 0, it is taken over the whole run.
    """
    hits: int = 0
    """How often the vehicle hit a wall or a person, entered a keep-out zone or left the fence."""
    hit_times: tuple[float, ...] = ()
    """Of the first hundred, s."""
    hit_objects: str = ""
    """What it hit, such as "a wall, the fence"."""

    @property
    def succeeded(self) -> bool:
        """Whether it captured, and hit nothing."""
        return self.captured and not self.hits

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

    @property
    def collision(self) -> str:
        """What the vehicle hit, if it did."""
        if not self.hits:
            return ""
        count = f"{self.hits} hits, the first " * (self.hits > 1)
        return f"the vehicle hit {self.hit_objects} ({count}at {self.hit_times[0]:.1f} s)"

    def verdict_line(self, cut_short: str) -> str:
        """The verdict, with why the run was cut short, what it hit and how it came too near."""
        line = self.verdict + (f": {cut_short}" if cut_short else "")
        return "; ".join(filter(None, [line, self.collision, self.breach]))
