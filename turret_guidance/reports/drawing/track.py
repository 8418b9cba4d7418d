"""A run as it is drawn, in the colours that every picture shares."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from turret_guidance.model.geometry import sector_outline
from turret_guidance.model.sight import camera_offset, footprint
from turret_guidance.model.state import Body, Space, State
from turret_guidance.sim.loop import Run
from turret_guidance.surroundings.grid import Points

COLOURS = ("#1f5fbf", "#d9730d", "#8e44ad", "#0b8f8f")
SIGHT, TURRET, TARGET, GUIDE = "#2e9e44", "#d62728", "black", "0.45"
BYSTANDER = COLOURS[2]
MAX_POINTS = 2000
SUBDIVISIONS = 5
"""Of each side of an outline that obstacles may cut."""


def goes_on(run: Run) -> bool:
    """Whether there is more to show than one approach."""
    return bool(run.summary.watched or run.trace.rounds)


class Track:
    """The rows of a trace in which the state is known."""

    def __init__(self, run: Run) -> None:
        """A column that the trace does not have reads as zero."""
        trace, self._scenario = run.trace, run.scenario
        self.site = trace.site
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
        self.is_place = np.isfinite(self.place) & bool(trace.rounds)
        self._lean = np.column_stack([column(name) for name in ("roll", "pitch", "tilt")])
        leans, which = np.unique(self._lean[:, :2], axis=0, return_inverse=True)
        offsets = [camera_offset(run.scenario.turret, roll, pitch) for roll, pitch in leans]
        pivot, up = np.array(offsets, complex).reshape(-1, 2)[which.ravel()].T
        self.camera = self.pursuer + pivot * np.exp(1j * self.yaw)
        self.height = (column("pursuer_z") + up.real - column("target_z")) * run.scenario.spatial
        """The camera's, above the target."""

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

    def attitude(self, row: int) -> Rotation:
        """From the camera's frame to the world's."""
        (roll, pitch, tilt), pan = self._lean[row], self.boresight[row] - self.yaw[row]
        vehicle = Rotation.from_euler("ZYX", [self.yaw[row], pitch, roll])
        return vehicle * Rotation.from_euler("ZY", [pan, tilt])

    def outline(self, row: int) -> Points:
        """What the sensor covers, cut off by the walls and the bystanders."""
        outline, camera = self._unobstructed(row), self.camera[row]
        if not self.site.obstructed:
            return outline
        corners = np.arange(len(outline))
        finer = np.linspace(0, corners[-1], SUBDIVISIONS * corners[-1] + 1)
        rays = np.interp(finer, corners, outline) - camera
        angles, lengths = np.angle(rays), np.abs(rays)
        free = self.site.cast(camera, angles, lengths.max(), self.times[row])
        cut: Points = camera + np.minimum(lengths, free) * np.exp(1j * angles)
        return cut

    def _unobstructed(self, row: int) -> Points:
        """The sector or, in space, the footprint."""
        sensor, here = self._scenario.sensor, self.camera[row]
        if not self._scenario.spatial:
            return np.array(sector_outline(sensor, here, self.boresight[row]))
        body = Body(here.real, here.imag, self.yaw[row], 0.0)
        state = State(body, body, pan=self.boresight[row] - self.yaw[row], pan_rate=0.0)
        return np.array(footprint(sensor, state, Space(self.height[row], *self._lean[row])))
