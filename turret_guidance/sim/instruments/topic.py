"""When a simulated sensor measures, and when its samples arrive."""

from collections import deque
from collections.abc import Callable
from random import Random

from turret_guidance.interface.navsat import FixSample
from turret_guidance.model.state import State
from turret_guidance.scenario.plant_parameters import Feed
from turret_guidance.sensing.samples import NANOSECONDS, GridSample, Sample, ScanSample

EPOCH = NANOSECONDS
"""The stamp of a run's first tick. In ROS, time zero means "no clock yet"."""

AnySample = Sample | GridSample | ScanSample | FixSample
Samples = list[tuple[str, AnySample]]
"""Each with its role."""


def run_time(stamp: int) -> float:
    """The time since the run's first tick, s."""
    return (stamp - EPOCH) / NANOSECONDS


class Topic:
    """One feed, sampled at ticks. Each has its own random stream."""

    def __init__(self, role: str, feed: Feed, seed: int) -> None:
        """The same seed gives the same faults everywhere."""
        self.feed = feed
        self._random = Random(f"{role} {seed}")
        self._period = round(NANOSECONDS / feed.rate) if feed.rate else 1
        self._delay = round(feed.delay * NANOSECONDS)
        self._due = EPOCH
        self._in_flight: deque[tuple[str, AnySample]] = deque()

    def noise(self, sigma: float) -> float:
        """A normal deviate."""
        return self._random.gauss(0.0, sigma) if sigma else 0.0

    def deliver(
        self, stamp: int, state: State, measure: Callable[[int, State], Samples]
    ) -> Samples:
        """Measure if it is time to, and hand over what has arrived."""
        feed = self.feed
        if stamp >= self._due:
            self._due = stamp + self._period - (stamp - EPOCH) % self._period
            silent = 0.0 <= run_time(stamp) - feed.outage_start < feed.outage
            if not (silent or (feed.loss and self._random.random() < feed.loss)):
                self._in_flight.extend(measure(stamp, state))
        arrived = []
        while self._in_flight and self._in_flight[0][1].stamp + self._delay <= stamp:
            arrived.append(self._in_flight.popleft())
        return arrived
