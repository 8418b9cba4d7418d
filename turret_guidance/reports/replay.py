"""Runs guidance again on a recording, and judges the motion that was recorded."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf, isfinite, nan
from typing import Any

from turret_guidance.bags.recording import Recording
from turret_guidance.errors import InputError
from turret_guidance.guidance.cycle import Guidance
from turret_guidance.model.effort import cheapness
from turret_guidance.reports.account import RECORDED, Account
from turret_guidance.reports.judge import Judge
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.sim.loop import Run
from turret_guidance.sim.referee import Summary
from turret_guidance.sim.trace import Trace

MAX_GAPS = 1000
JUDGED_BY = ("sensor", "deadline", "dwell", "places", "spatial")
AFTER_THE_OUTCOME = ("watched", "in_view", "longest_loss", "nearest", "too_near")


class Gaps:
    """Each input's silences that are longer than its time-out."""

    def __init__(self, scenario: Scenario) -> None:
        """An input counts from when it is first heard."""
        self.scenario = scenario
        self._heard: dict[str, float] = {}
        self._found: list[tuple[str, float, float]] = []

    def hear(self, role: str, time: float) -> None:
        """Take a sample's arrival."""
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
    scenario = recording.scenario(source, overrides)
    changes = [] if source else list(enumerate(recording.parameters))[1:]
    rounds = any(values.get("places.x") for _, (_, values) in changes)
    warnings: dict[str, str] = {}
    guidance = Guidance(scenario, warnings.__setitem__)
    trace, judge, gaps = Trace(scenario, RECORDED, rounds), Judge(scenario), Gaps(scenario)
    elapsed, previous, status = 0, None, None
    for samples, (now, recorded, latest) in recording.ticks(scenario):
        if previous is not None:
            elapsed += now - previous if now > previous else round(NANOSECONDS / scenario.rate)
        time, previous = elapsed / NANOSECONDS, now
        while changes and now > changes[0][1][0]:
            changed = recording.scenario(None, overrides, changes.pop(0)[0])
            judge.scenario = gaps.scenario = changed
            new_goal = changed.places != guidance.scenario.places
            guidance.configure(changed)
            trace.configure(changed)
            if new_goal and latest is None:  # Or else the status says when it restarted.
                guidance.restart()
        if latest is not None:
            _follow_services(guidance, status, latest)
            status = latest
        for role, sample in samples:
            guidance.receive(role, sample, now)
            gaps.hear(role, time)
        flown = recorded if recorded is not None and isfinite(sum(recorded)) else None
        guidance.inputs.overhear(flown[1] if flown else None)
        output = guidance.step(now)
        if flown is None:
            flown = output.accel, output.torque
        elif flown != (output.accel, output.torque):
            guidance.inputs.actuators.commands = flown
        trace.append(time, output, output.state, recorded or (nan, nan))
        trace.note_plan(time, guidance.path)
        judge.see(time, output, flown, guidance.engagements if guidance.enabled else None)
    if previous is None:
        raise InputError(
            "; ".join([f"{recording.bag.path}: no tick has any states", *recording.bag.warnings])
        )
    (judged_by, summary), verdicts = judge.verdict, judge.verdicts
    if recording.summary and _plant_agrees(recording, scenario):
        summary, verdicts = _completed(recording.summary, summary), []
    return Account(
        run=Run(judged_by, summary, trace),
        gaps=gaps.until(time),
        warnings=[*recording.bag.warnings, *warnings.values()],
        verdicts=verdicts,
    )


def _completed(recorded: Summary, judged: Summary) -> Summary:
    """A plant of release 0.1 judged nothing after the outcome, so that comes from the states."""
    if recorded.nearest < inf:
        return recorded
    return replace(recorded, **{name: getattr(judged, name) for name in AFTER_THE_OUTCOME})


def _follow_services(guidance: Guidance, before: Any, status: Any) -> None:
    """Repeat the calls to `guidance/enable` and `guidance/restart` that the status shows."""
    guidance.enabled = bool(status.enabled)
    if before is not None and status.engagement != before.engagement:
        guidance.restart()


def _plant_agrees(recording: Recording, scenario: Scenario) -> bool:
    """Whether the plant judged by the same rules. If so its verdict stands: it knew the truth."""
    if len(recording.parameters) != 1:
        return False
    theirs = recording.scenario(None, {})
    return all(
        getattr(theirs, name) == getattr(scenario, name) for name in JUDGED_BY
    ) and cheapness(theirs) == cheapness(scenario)
