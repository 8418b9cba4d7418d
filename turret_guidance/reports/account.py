"""A run with all that is known about how it went, whether simulated or replayed."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from turret_guidance.interface.goals import Goal
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.loop import Run
from turret_guidance.sim.referee import Summary

RECORDED = ("recorded_accel", "recorded_torque", "recorded_speed")
"""The further columns of a replay's trace, whose commands are the recomputed ones."""
SAME = 1e-9
"""Commands this close count as the same."""


class Verdict(NamedTuple):
    """One engagement. Its times count from the start of the run or the bag."""

    scenario: Scenario
    summary: Summary


class RecordedGoal(NamedTuple):
    """A goal of an action, as it last stood, and the times between which it held."""

    goal: Goal
    start: float
    end: float


@dataclass
class Account:
    """What findings and reports are made from."""

    run: Run
    gaps: list[tuple[str, float, float]] = field(default_factory=list)
    """Each silence longer than the time-out: the input's role, its start and its end."""
    warnings: list[str] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    """Each engagement of a bag that the plant did not judge."""
    goals: list[RecordedGoal] = field(default_factory=list)

    def differences(self) -> dict[str, float | None]:
        """The largest differences from the recorded commands, or None if there were none."""
        trace, largest = self.run.trace, {}
        for name in ("accel", "torque", "speed"):
            gaps = abs(trace[f"{name}_command"] - trace[f"recorded_{name}"])
            gaps = gaps[np.isfinite(gaps)]
            largest[f"max_{name}_difference"] = float(gaps.max()) if len(gaps) else None
        return largest
