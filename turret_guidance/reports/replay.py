"""Runs guidance again on a recording, and judges the motion that was recorded."""

from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from math import inf, isfinite, nan
from operator import attrgetter
from typing import Any

from turret_guidance.bags.recording import Recording
from turret_guidance.bags.timeline import Tick
from turret_guidance.errors import InputError
from turret_guidance.guidance.cycle import Guidance
from turret_guidance.interface.decode import AnySample
from turret_guidance.interface.goals import Goal
from turret_guidance.interface.placing import Placer
from turret_guidance.interface.topics import GRIDS
from turret_guidance.model.effort import cheapness
from turret_guidance.reports.account import RECORDED, Account, RecordedGoal
from turret_guidance.reports.judge import Judge
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.samples import NANOSECONDS, GridSample, Sample, ScanSample
from turret_guidance.sim.loop import Run
from turret_guidance.sim.referee import Summary
from turret_guidance.sim.site import Site
from turret_guidance.sim.trace import Trace

MAX_GAPS = 1000
JUDGED_BY = attrgetter(
    "sensor", "deadline", "dwell", "places", "spatial", "fence", "pursuer.radius", "target.radius",
    "turret.x", "turret.y", "turret.z",
)  # fmt: skip
AFTER_THE_OUTCOME = ("watched", "in_view", "longest_loss", "nearest", "too_near")


class Gaps:
    """Each input's silences that are longer than its time-out."""

    def __init__(self, scenario: Scenario) -> None:
        """An input counts from when it is first heard."""
        self.scenario = scenario
        self._heard: dict[str, float] = {}
        self._found: list[tuple[str, float, float]] = []

    def hear(self, role: str, time: float) -> None:
        """Take a sample's arrival. A map comes once, so has no gaps."""
        if role in GRIDS:
            return
        if role in self._heard and self._stale(role, time) and len(self._found) < MAX_GAPS:
            self._found.append((role, self._heard[role], time))
        self._heard[role] = time

    def until(self, end: float) -> list[tuple[str, float, float]]:
        """Each one's role, start and end, with those that never ended."""
        silent = [(role, last, end) for role, last in self._heard.items() if self._stale(role, end)]
        return self._found + silent

    def _stale(self, role: str, time: float) -> bool:
        timeout = self.scenario.target_timeout if role == "target" else self.scenario.timeout
        return time - self._heard[role] > timeout


def replay(recording: Recording, source: str | None, overrides: Mapping[str, object]) -> Account:
    """Feed the states to `Guidance`, with the recorded parameters unless `source` gives others."""
    player = _Player(recording, source, overrides)
    for samples, tick in recording.ticks(player.scenario):
        player.play(samples, tick)
    return player.account()


class _Surveyed(Guidance):
    """Shows the site each map and scan, once it has been placed."""

    def __init__(self, scenario: Scenario, warn: Warn, site: Site) -> None:
        super().__init__(scenario, warn)
        self._site = site

    def receive(self, role: str, sample: Sample | GridSample | ScanSample, now: int) -> None:
        super().receive(role, sample, now)
        self._site.receive(role, sample)


class _Player:
    """Does at each recorded tick what the node did."""

    def __init__(
        self, recording: Recording, source: str | None, overrides: Mapping[str, object]
    ) -> None:
        self._recording, self._overrides = recording, overrides
        self.scenario = scenario = recording.scenario(source, overrides)
        """That of the first tick."""
        self._changes = deque(() if source else range(1, len(recording.parameters)))
        self._goal_changes = deque(recording.goals)
        self._goals: dict[int, RecordedGoal] = {}
        self._warnings: dict[str, str] = {}
        site = _site(recording, scenario, overrides)
        self._guidance = _Surveyed(scenario, self._warnings.__setitem__, site)
        self._placer = Placer(self._guidance, recording.transforms, self._warnings.__setitem__)
        rounds = any(recording.parameters[index][1].get("places.x") for index in self._changes)
        self._trace = Trace(scenario, RECORDED, rounds, site)
        self._judge, self._gaps = Judge(scenario, site), Gaps(scenario)
        self._elapsed, self._time = 0, 0.0
        self._previous: int | None = None
        self._status: Any = None

    def play(self, samples: list[tuple[str, AnySample]], tick: Tick) -> None:
        guidance, now, time = self._guidance, tick.stamp, self._advance(tick.stamp)
        self._change_parameters(tick)
        self._change_goal(now)
        self._call_services(tick.status)
        for role, sample in samples:
            self._placer.receive(role, sample, now)
            self._gaps.hear(role, time)
        self._placer.update(now, tick.links)
        flown = tick.commands[:2] if tick.commands and isfinite(sum(tick.commands[:2])) else None
        guidance.inputs.overhear(flown[1] if flown else None)
        output = guidance.step(now)
        if flown is None:
            flown = output.accel, output.torque
        elif flown != (output.accel, output.torque):
            guidance.inputs.actuators.commands = flown
        self._trace.append(time, output, output.state, tick.commands or (nan,) * len(RECORDED))
        self._trace.note_plan(time, guidance.path)
        self._trace.note_route(time, guidance.route)
        odometry = guidance.inputs.pursuer
        self._judge.locate(
            time, odometry.at(now) if now <= odometry.usable_until else None, output.state
        )
        self._judge.see(time, output, flown, guidance.engagements if guidance.enabled else None)

    def account(self) -> Account:
        recording, end = self._recording, self._time
        if self._previous is None:
            raise InputError(
                "; ".join(
                    [f"{recording.bag.path}: no tick has any states", *recording.bag.warnings]
                )
            )
        for _, goal in self._goal_changes:  # One may have ended with the last tick.
            if goal.number in self._goals:
                self._note_goal(goal)
        (judged_by, summary), verdicts = self._judge.verdict, self._judge.verdicts
        if recording.summary and _plant_agrees(recording, self.scenario):
            summary, verdicts = _completed(recording.summary, summary), []
        return Account(
            run=Run(judged_by, summary, self._trace),
            gaps=self._gaps.until(end),
            warnings=[*recording.bag.warnings, *self._warnings.values()],
            verdicts=verdicts,
            goals=[each._replace(end=min(each.end, end)) for each in self._goals.values()],
        )

    def _advance(self, now: int) -> float:
        """Seconds since the first tick. Where the stamps go back, one period passes."""
        if self._previous is not None:
            step = now - self._previous
            self._elapsed += step if step > 0 else round(NANOSECONDS / self.scenario.rate)
        self._previous, self._time = now, self._elapsed / NANOSECONDS
        return self._time

    def _change_parameters(self, tick: Tick) -> None:
        guidance, changes = self._guidance, self._changes
        while changes and tick.stamp > self._recording.parameters[changes[0]][0]:
            changed = self._recording.scenario(None, self._overrides, changes.popleft())
            self._judge.scenario = self._gaps.scenario = changed
            new_places = changed.places != guidance.scenario.places
            guidance.configure(changed)
            self._trace.configure(changed)
            if new_places and tick.status is None:  # Or else the status says when it restarted.
                guidance.restart()

    def _change_goal(self, now: int) -> None:
        while self._goal_changes and now > self._goal_changes[0][0]:
            _, goal = self._goal_changes.popleft()
            if goal.places != self._placer.places:
                self._placer.places = goal.places
            if goal.action:
                self._note_goal(goal)

    def _note_goal(self, goal: Goal) -> None:
        _, start, end = self._goals.get(goal.number, (goal, self._time, inf))
        end = min(end, self._time) if goal.ended else end
        self._goals[goal.number] = RecordedGoal(goal, start, end)

    def _call_services(self, status: Any) -> None:
        """Repeat the enabling and the restarts that the status shows, a goal's among them."""
        if status is not None:
            self._guidance.enabled = bool(status.enabled)
            if self._status is not None and status.engagement != self._status.engagement:
                self._guidance.restart()
            self._status = status


def _site(recording: Recording, scenario: Scenario, overrides: Mapping[str, object]) -> Site:
    """A simulation's true walls and bystanders, if its map is at hand; else those recorded."""
    if recording.summary and recording.parameters:
        with suppress(InputError):
            return Site.simulated(recording.scenario(None, overrides))
    return Site(scenario)


def _completed(recorded: Summary, judged: Summary) -> Summary:
    """What the plant of an earlier release did not judge comes from the states."""
    recorded = replace(recorded, shake=recorded.shake or judged.shake)
    if recorded.nearest < inf:
        return recorded
    return replace(recorded, **{name: getattr(judged, name) for name in AFTER_THE_OUTCOME})


def _plant_agrees(recording: Recording, scenario: Scenario) -> bool:
    """Whether the plant judged by the same rules. If so its verdict stands: it knew the truth."""
    if len(recording.parameters) != 1:
        return False
    theirs = recording.scenario(None, {})
    return JUDGED_BY(theirs) == JUDGED_BY(scenario) and cheapness(theirs) == cheapness(scenario)
