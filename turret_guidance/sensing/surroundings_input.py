"""The topics `map`, `keep_out` and `scan`, checked and put into the surroundings."""

from collections import deque
from collections.abc import Callable
from math import hypot, isfinite, tau

import numpy as np

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import HUGE, Channel, Warn
from turret_guidance.sensing.samples import NANOSECONDS, GridSample, ScanSample
from turret_guidance.surroundings.grid import MAX_SIDE, Grid
from turret_guidance.surroundings.layers import Disc
from turret_guidance.surroundings.scan import Scan
from turret_guidance.surroundings.world import Surroundings

FINEST, COARSEST = 1e-3, 1e3
"""The resolution of a map, m."""
MAX_BEAMS = 20_000
SCANS_PER_TICK = 2
"""Of more than these, the older are skipped."""


class GridInput(Channel):
    """A latched grid. It never goes stale, and outlasts a change of clock."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no grid."""
        super().__init__(name, scenario.timeout, warn)
        self.frame = ""
        self.grid: Grid | None = None

    def fresh(self, now: int) -> bool:
        """Whether there is a grid."""
        return self.grid is not None

    def trouble(self, now: int) -> str:
        """Why there is no grid, or nothing."""
        return "" if self.grid else super().trouble(now)

    def receive(self, sample: GridSample, now: int) -> None:
        """Use the grid in place of the last, or drop it and say why."""
        self.received += 1
        try:
            self.grid = self._read(sample)
        except (TypeError, ValueError) as error:
            self.drop(str(error))
            return
        self.frame, self.stamp = sample.frame.lstrip("/"), now

    def _read(self, sample: GridSample) -> Grid:
        _, _, (x, y, yaw), resolution, given = sample
        if not hypot(x, y, yaw) < HUGE:
            raise ValueError("its origin is NaN, infinite or absurdly large")
        if not FINEST <= resolution <= COARSEST:
            raise ValueError(f"its resolution must be from {FINEST:g} to {COARSEST:g} m")
        cells = np.asarray(given)
        if cells.ndim != 2 or not cells.size:
            raise ValueError("its cells must fill its width and height, of at least one each")
        if max(cells.shape) > MAX_SIDE:
            raise ValueError(f"it is too large: a side may have at most {MAX_SIDE:,} cells")
        if cells.dtype != np.int8 and not (
            cells.dtype.kind in "iuf" and cells.min() >= -1 and cells.max() <= 100
        ):
            raise ValueError("its cells must be numbers from -1 to 100")
        return Grid((x, y, yaw), resolution, cells.astype(np.int8, copy=False))


class ScanInput(Channel):
    """The laser. Its scans wait for the tick, which knows where the subject is."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with no scan."""
        super().__init__(name, scenario.timeout, warn)
        self.frame = ""
        self.waiting: deque[tuple[int, Scan]] = deque(maxlen=SCANS_PER_TICK)

    def clear(self) -> None:
        """Forget the scans."""
        super().clear()
        self.waiting.clear()

    def receive(self, sample: ScanSample, now: int) -> None:
        """Keep the scan for the next tick, or drop it and say why."""
        if (stamp := self.admit(sample.stamp, hypot(*sample.pose, sample.angle_min), now)) is None:
            return
        try:
            self.waiting.append((stamp, _read_scan(sample)))
        except (TypeError, ValueError) as error:
            self.drop(str(error))
            return
        self.frame = sample.frame.lstrip("/")
        self.accept(stamp)


def _read_scan(sample: ScanSample) -> Scan:
    _, _, (x, y, yaw), first, increment, range_min, range_max, given = sample
    ranges = np.asarray(given, float)
    if ranges.ndim != 1 or not 2 <= len(ranges) <= MAX_BEAMS:
        raise ValueError(f"it must have from 2 to {MAX_BEAMS:,} ranges")
    if not (isfinite(increment) and 1e-6 < abs(increment) < 1.1 * tau / (len(ranges) - 1)):
        raise ValueError(
            "its angle_increment must be in radians, not zero, and span a turn at most"
        )
    if not 0.0 <= range_min < range_max:
        raise ValueError("its range_max must be above its range_min, which must not be negative")
    if np.isnan(ranges).all():
        raise ValueError("all of its ranges are NaN")
    angles = yaw + first + increment * np.arange(len(ranges))
    return Scan(complex(x, y), angles, ranges, range_min, min(range_max, HUGE))


class SurroundingsInput:
    """Those of the three topics that the scenario asks for."""

    def __init__(self, scenario: Scenario, warn: Warn) -> None:
        """Start with no samples."""
        wanted = scenario.obstacles
        self._map = GridInput("map", scenario, warn)
        self._keep_out = GridInput("keep_out", scenario, warn)
        self._scan = ScanInput("scan", scenario, warn)
        every = (self._map, self._keep_out, self._scan)
        self.roles = tuple(each.name for each in every)
        self.channels = tuple(each for each in every if getattr(wanted, each.name))
        self._receivers: dict[str, Callable[..., None]] = {
            each.name: each.receive for each in self.channels
        }
        self.world = Surroundings(scenario) if self.channels or scenario.fence.x else None
        """None in an open field."""
        self._frame = ""

    @property
    def scan_stamp(self) -> int | None:
        """Of the newest scan."""
        return self._scan.stamp

    def configure(self, scenario: Scenario) -> None:
        """Take the parameters that may change at run time."""
        self._scan.configure(scenario)

    def clear(self) -> None:
        """Forget the scans. The grids are latched, and would not come again."""
        self._scan.clear()
        if self.world is not None:
            self.world.forget_scans()

    def receive(self, role: str, sample: GridSample | ScanSample, now: int) -> None:
        """Take a sample, if its topic is asked for."""
        if receive := self._receivers.get(role):
            receive(sample, now)

    def trouble(self, now: int, frame: str) -> str:
        """Why the surroundings are not known in the pursuer's `frame`, or nothing."""
        troubles = (each.trouble(now) or _unplaced(each, frame) for each in self.channels)
        return "; ".join(filter(None, troubles))

    def advance(
        self, now: int, frame: str, here: complex, reach: float, subject: Disc | None
    ) -> None:
        """Bring the surroundings up to date, with whatever can be placed in `frame`."""
        if (world := self.world) is None:
            return
        if frame != self._frame:
            self._frame = frame
            world.forget_scans()
        world.layers.map, world.layers.keep_out = (
            None if _unplaced(each, frame) else each.grid for each in (self._map, self._keep_out)
        )
        world.cover(reach)
        while self._scan.waiting:
            stamp, scan = self._scan.waiting.popleft()
            if not _unplaced(self._scan, frame):
                world.add_scan(scan, stamp / NANOSECONDS, subject)
        world.move_to(here, now / NANOSECONDS)


def _unplaced(channel: GridInput | ScanInput, frame: str) -> str:
    if not (frame and channel.frame) or frame == channel.frame:
        return ""
    frames = f"the pursuer is in frame {frame!r} and {channel.name} in frame {channel.frame!r}"
    return f"{frames}, with no transform between them"
