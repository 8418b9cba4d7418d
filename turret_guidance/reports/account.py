"""A run with all that is known about how it went, whether simulated or replayed."""

from dataclasses import dataclass, field

import numpy as np

from turret_guidance.sim.loop import Run

RECORDED = ("recorded_accel", "recorded_torque")
"""The further columns of a replay's trace, whose commands are the recomputed ones."""
SAME = 1e-9
"""Commands this close count as the same."""


@dataclass
class Account:
    """What findings and reports are made from."""

    run: Run
    gaps: list[tuple[str, float, float]] = field(default_factory=list)
    """Each silence longer than the time-out: the input's role, its start and its end."""
    warnings: list[str] = field(default_factory=list)

    def differences(self) -> dict[str, float | None]:
        """The largest differences from the recorded commands, or None if there were none."""
        trace, largest = self.run.trace, {}
        for name in ("accel", "torque"):
            gaps = abs(trace[f"{name}_command"] - trace[f"recorded_{name}"])
            gaps = gaps[np.isfinite(gaps)]
            largest[f"max_{name}_difference"] = float(gaps.max()) if len(gaps) else None
        return largest
