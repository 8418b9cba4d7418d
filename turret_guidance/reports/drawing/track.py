"""A run as it is drawn, in the colours that every picture shares."""

import numpy as np
from numpy.typing import NDArray

from turret_guidance.model.geometry import sector_outline
from turret_guidance.model.sight import footprint
from turret_guidance.model.state import Body, Space, State
from turret_guidance.sim.loop import Run

COLOURS = ("#1f5fbf", "#d9730d", "#8e44ad", "#0b8f8f")
SIGHT, TURRET, TARGET, GUIDE = "#2e9e44", "#d62728", "black", "0.45"
MAX_POINTS = 2000
_OF_SPACE = ("pursuer_z", "target_z", "roll", "pitch", "tilt")

Points = NDArray[np.complex128]
"""x + iy."""


def goes_on(run: Run) -> bool:
    """Whether there is more to show than one approach."""
    return bool(run.summary.watched or run.trace.rounds)


class Track:
    """The rows of a trace in which the state is known."""

    def __init__(self, run: Run) -> None:
        """A column that the trace does not have reads as zero."""
        trace, self._scenario = run.trace, run.scenario
        known = np.isfinite(trace["range"])

        def column(name: str) -> NDArray[np.float64]:
            return trace.get(name, np.zeros(len(trace)))[known]

        self.times, self.seen = column("t"), column("in_view") > 0.0
        self.pursuer, self.target, self.wind = (
            column(f"{who}_x") + 1j * column(f"{who}_y") for who in ("pursuer", "target", "wind")
        )
        self.yaw = np.unwrap(column("pursuer_heading") + column("crab"))
        self.boresight = np.unwrap(self.yaw + column("pan"))
        self.picture = column("pointing_error") + 1j * column("elevation_error")
        """The target's angles to the left of and above the sensor's axis."""
        self.place = column("place")
        self._space = np.column_stack([column(name) for name in _OF_SPACE])

    @property
    def nearest(self) -> float:
        """The time of the least range."""
        return float(self.times[abs(self.target - self.pursuer).argmin()])

    def row_at(self, time: float) -> int:
        """The first row from that time on, or else the last."""
        return min(int(self.times.searchsorted(time)), len(self.times) - 1)

    def rows_until(self, last: int) -> NDArray[np.intp]:
        """Enough rows for a smooth line, ending with `last`."""
        return np.append(np.arange(0, last, len(self.times) // MAX_POINTS + 1), last)

    def outline(self, row: int) -> Points:
        """What the sensor covers: its sector or, in space, its footprint."""
        sensor, here = self._scenario.sensor, self.pursuer[row]
        if not self._scenario.spatial:
            return np.array(sector_outline(sensor, here, self.boresight[row]))
        z, target_z, roll, pitch, tilt = self._space[row]
        body = Body(here.real, here.imag, self.yaw[row], 0.0)
        state = State(body, body, pan=self.boresight[row] - self.yaw[row], pan_rate=0.0)
        return np.array(footprint(sensor, state, Space(z - target_z, roll, pitch, tilt)))
