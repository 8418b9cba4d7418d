"""Runs guidance again on a recording, and judges the motion that was recorded."""

from collections.abc import Mapping
from math import isfinite, nan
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
from turret_guidance.sim.trace import Trace

MAX_GAPS = 1000
JUDGED_BY = ("sensor", "deadline", "dwell")


def replay(recording: Recording, source: str | None, overrides: Mapping[str, object]) -> Account:
    """Feed the states to `Guidance`, with the recorded parameters unless `source` gives others."""
    scenario = recording.scenario(source, overrides)
    changes = [] if source else list(enumerate(recording.parameters))[1:]
    warnings: dict[str, str] = {}
    guidance = Guidance(scenario, warnings.__setitem__)
    trace, judge, gaps = Trace(RECORDED), Judge(scenario), list[tuple[str, float, float]]()
    timeout, heard = scenario.timeout, dict[str, float]()
    elapsed, previous, status = 0, None, None
    for samples, (now, recorded, latest) in recording.ticks(scenario):
        if previous is not None:
            elapsed += now - previous if now > previous else round(NANOSECONDS / scenario.rate)
        time, previous = elapsed / NANOSECONDS, now
        while changes and now > changes[0][1][0]:
            judge.scenario = recording.scenario(None, overrides, changes.pop(0)[0])
            guidance.configure(judge.scenario)
        if latest is not None:
            _follow_services(guidance, status, latest)
            status = latest
        for role, sample in samples:
            guidance.receive(role, sample, now)
            if time - heard.get(role, time) > timeout and len(gaps) < MAX_GAPS:
                gaps.append((role, heard[role], time))
            heard[role] = time
        output = guidance.step(now)
        if recorded is not None and isfinite(sum(recorded)):
            guidance.inputs.actuators.commands = flown = recorded
        else:
            flown = output.accel, output.torque
        trace.append(time, output, output.state, recorded or (nan, nan))
        trace.note_plan(time, guidance.path)
        judge.see(time, output.state, flown, guidance.engagements)
    if previous is None:
        raise InputError(
            "; ".join([f"{recording.bag.path}: no tick has any states", *recording.bag.warnings])
        )
    gaps += [(role, last, time) for role, last in heard.items() if time - last > timeout]
    summary = recording.summary if _plant_agrees(recording, scenario) else None
    run = Run(scenario, summary or judge.summary, trace)
    return Account(run, gaps, [*recording.bag.warnings, *warnings.values()])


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
