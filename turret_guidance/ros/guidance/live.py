"""Hands live samples to `Guidance`, on the node's own clock."""

from math import inf
from time import monotonic, time_ns

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.interface.placing import Placer
from turret_guidance.model.state import clip
from turret_guidance.ros.guidance.subscribers import Arrival
from turret_guidance.ros.guidance.tf import Tf

LEAST_SILENCE = 1.0
"""Seconds without any fresh input before a robot is taken to be gone."""


class LiveFeed:
    """Delivers a tick's samples at the tick's time, as replay will."""

    def __init__(self, guidance: Guidance, placer: Placer, tf: Tf) -> None:
        """The samples go through `placer`."""
        self._guidance, self._placer, self._tf = guidance, placer, tf
        self._now = self._system_time = 0
        self._fresh_at = -inf

    @property
    def active(self) -> bool:
        """Whether a robot is there: some input was fresh a moment ago."""
        scenario = self._guidance.scenario
        patience = max(LEAST_SILENCE, scenario.timeout, 2.0 / scenario.rate)
        return monotonic() - self._fresh_at < patience

    def deliver(self, arrivals: list[Arrival], now: int) -> None:
        """A sample without a stamp goes first, at its time of receipt, which stands for one."""
        system_time = time_ns()
        if now < self._now:
            self._tf.clear()
        self._tf.collect()
        unstamped = [arrival for arrival in arrivals if not arrival[1].stamp]
        for role, sample, received in sorted(unstamped, key=lambda arrival: arrival[2]):
            self._placer.receive(role, sample, self._on_our_clock(received, now, system_time))
        for role, sample, _ in arrivals:
            if sample.stamp:
                self._placer.receive(role, sample, now)
        if now != self._now and any(each.fresh(now) for each in self._guidance.inputs.channels):
            self._fresh_at = monotonic()
        self._now, self._system_time = now, system_time

    def _on_our_clock(self, received: int, now: int, system_time: int) -> int:
        """As far between the last delivery and this as it was on the system clock."""
        if not received or not 0 < self._now < now:
            return now
        share = (system_time - received) / max(system_time - self._system_time, 1)
        return now - round(clip(share, 0.0, 1.0) * (now - self._now - 1))
