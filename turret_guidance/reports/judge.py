"""Judges capture on recorded states."""

from dataclasses import replace
from functools import partial
from math import inf

from turret_guidance.guidance.output import Output
from turret_guidance.model.state import Body, Space, State, wrap
from turret_guidance.reports.account import Verdict
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.judging.attempt import Tick
from turret_guidance.sim.judging.collisions import Collisions
from turret_guidance.sim.referee import Referee
from turret_guidance.sim.site import Site

MAX_VERDICTS = 1000


class Judge:
    """A referee for measured states. Of several engagements, the first to capture counts."""

    def __init__(self, scenario: Scenario, site: Site | None = None) -> None:
        """Start before any engagement. The site may be filled as the recording goes on."""
        self.scenario = self._judged_by = scenario
        """That of the next engagement."""
        self._site = site or Site(scenario)
        self._referee = Referee(scenario, self._site)
        self._collisions = Collisions(scenario, self._site)
        self._position: tuple[float, State] | None = None
        self._start = 0.0
        self._last: tuple[float, Output, tuple[float, float]] | None = None
        self._engagement: int | None = None
        self._earlier: list[Verdict] = []

    @property
    def verdicts(self) -> list[Verdict]:
        """One for each engagement."""
        summary = self._referee.summary
        times = tuple(time + self._start for time in summary.place_times)
        summary = replace(summary, time=summary.time + self._start, place_times=times)
        return [*self._earlier, Verdict(self._judged_by, summary)]

    @property
    def verdict(self) -> Verdict:
        """The one that counts. Coming too near counts in any of them, and a hit at any time."""
        verdicts = self.verdicts
        scenario, summary = next((v for v in verdicts if v.summary.captured), verdicts[-1])
        nearest = min(each.summary.nearest for each in verdicts)
        too_near = any(each.summary.too_near for each in verdicts)
        summary = replace(
            summary,
            nearest=nearest,
            too_near=too_near,
            hits=self._collisions.count,
            hit_times=tuple(self._collisions.times),
            hit_objects=", ".join(self._collisions.objects),
        )
        return Verdict(scenario, summary)

    def locate(self, time: float, vehicle: Body | None, state: State | None) -> None:
        """Look for hits, which need only the vehicle's position: guidance may be waiting."""
        if state is None and vehicle is not None:
            state = State(vehicle, vehicle, 0.0, 0.0)
        last, self._position = self._position, state and (time, state)
        if last is not None and state is not None:
            then, first = last
            between = partial(_between, first, state, duration=time - then)
            self._collisions.follow(Tick(then, time, first, state, between))

    def see(
        self, time: float, output: Output, commands: tuple[float, float], engagement: int | None
    ) -> None:
        """Take one tick. While guidance is disabled, there is no engagement."""
        last, self._last = self._last, (time, output, commands)
        if engagement is None:
            self._last = None
        elif engagement != self._engagement:
            if output.state is not None:
                self._begin(time, engagement)
        elif last is not None:
            self._follow(*last, time, output.state)

    def _begin(self, time: float, engagement: int) -> None:
        latest = self.verdicts[-1]
        notable = latest.summary.captured or latest.summary.too_near
        if latest.summary.nearest < inf and (notable or len(self._earlier) < MAX_VERDICTS):
            self._earlier.append(latest)
        self._judged_by, self._referee = self.scenario, Referee(self.scenario, self._site)
        self._start, self._engagement = time, engagement

    def _follow(
        self,
        then: float,
        before: Output,
        held: tuple[float, float],
        time: float,
        last: State | None,
    ) -> None:
        """A target that could not be measured is not known to be in view."""
        if (first := before.state) is None or last is None:
            self._referee.watch(time - then, seen=False)
            return
        tick = Tick(
            start=then - self._start,
            end=time - self._start,
            first=first,
            last=last,
            between=lambda offset: _between(first, last, offset, time - then),
            commands=held,
            hidden=bool(before.geometry and before.geometry.hidden),
        )
        self._referee.follow(tick, before.place)


def _between(first: State, last: State, offset: float, duration: float) -> State:
    """The state within a tick, on arcs that join the two measured ones."""
    share, space = offset / duration, first.space
    turn_rate = wrap(last.pursuer.heading - first.pursuer.heading) / duration
    pursuer = first.pursuer._replace(turn_rate=turn_rate).after(offset)
    bend = (wrap(last.pan - first.pan) - first.pan_rate * duration) / duration**2
    if space is not None and last.space is not None:
        height = last.space.height + last.space.target_z - space.target_z
        ends = zip(space, last.space._replace(height=height, target_z=space.target_z), strict=True)
        space = Space(*(start + share * (end - start) for start, end in ends))
    return first._replace(
        pursuer=pursuer,
        target=first.target.after(offset),
        pan=first.pan + (first.pan_rate + bend * offset) * offset,
        crab=first.yaw + share * wrap(last.yaw - first.yaw) - pursuer.heading,
        space=space,
    )
