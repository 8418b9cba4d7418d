"""A run as a table, with a row for each tick."""

from array import array
from collections.abc import ItemsView, Iterator, KeysView, Mapping, ValuesView
from math import nan

import numpy as np

from turret_guidance.guidance.output import Output, Phase
from turret_guidance.laws.protocol import PlannedPath, Prediction
from turret_guidance.model.geometry import Geometry, in_view, line_of_sight
from turret_guidance.model.sight import camera_offset
from turret_guidance.model.state import Body, Space, State
from turret_guidance.scenario.actuator import Array
from turret_guidance.scenario.parameters import Places, Scenario
from turret_guidance.sim.site import Site
from turret_guidance.sim.thinned import Thinned
from turret_guidance.surroundings.grid import Points

COLUMNS = (
    "t",
    "accel_command",
    "torque_command",
    "phase",
    "accel_saturated",
    "torque_saturated",
    *(f"{who}_{field}" for who in ("pursuer", "target") for field in Body._fields),
    "pan",
    "pan_rate",
    *Geometry._fields[:5],
    *Prediction._fields,
)
MOTION = ("speed_command", "yaw_rate_command", "in_view", "crab")
SPACE = ("tilt", "elevation_error", "pursuer_z", "target_z", "roll", "pitch")
WIND = ("wind_x", "wind_y")
FLAGS = ("accel_saturated", "torque_saturated", "in_view", "hidden")
COUNTS = ("active", "place")
MAX_PLANS, MAX_ROUTES = 64, 600
_UNKNOWN = (nan,) * (2 * len(Body._fields) + 2 + 5)


class NoSuchColumn(KeyError, ValueError):  # noqa: N818 - as KeyError's kin are named
    """A ValueError too, for the programs that catch that."""


class Trace(Mapping[str, Array]):
    """`trace["t"]` is a column. A state that was not known is NaN."""

    def __init__(
        self,
        scenario: Scenario,
        extra_columns: tuple[str, ...] = (),
        rounds: bool = False,
        site: Site | None = None,
    ) -> None:
        """The scenario decides which columns apply; `rounds` says that it may gain places."""
        wind = scenario.plant.wind
        self._spatial, self._rounds = scenario.spatial, rounds or bool(scenario.places.x)
        self._windy = scenario.pursuer.drifts or bool(wind.speed or wind.gust)
        self.columns = COLUMNS + extra_columns + MOTION + SPACE * self._spatial
        self.columns += WIND * self._windy + ("place",) * self._rounds
        self.site = site or Site(scenario)
        """What stood round the vehicle."""
        obstacles = scenario.obstacles
        self._obstructed = obstacles.map or obstacles.scan or self.site.obstructed
        self.columns += ("hidden",) * self._obstructed
        self.rounds: list[Places] = []
        """The places of each round."""
        self.configure(scenario)
        self.mount_faults: list[tuple[float, str]] = []
        """Each change of the output's mount fault, with its time."""
        self.reasons: list[tuple[float, str]] = []
        """Each change of the output's reason, with its time."""
        self.plans = Thinned[PlannedPath](MAX_PLANS)
        """A thinned sequence of the plans that were flown, each with its time."""
        self.routes = Thinned[Points | None](MAX_ROUTES)
        """Likewise the routes."""
        self._values = array("d")
        self._plan: PlannedPath | None = None
        self._route: Points | None = None

    def configure(self, scenario: Scenario) -> None:
        """Take the sensor and the places for the rows that follow."""
        self._scenario = scenario
        if scenario.places.x and scenario.places not in self.rounds:
            self.rounds.append(scenario.places)

    def __len__(self) -> int:
        """The number of rows, as for a data frame; `len(trace.columns)` counts the keys."""
        return len(self._values) // len(self.columns)

    def __iter__(self) -> Iterator[str]:
        """The columns' names."""
        return iter(self.columns)

    def __getitem__(self, column: str) -> Array:
        """A copy of one column."""
        if column not in self.columns:
            raise NoSuchColumn(f"no column {column!r}; a trace has {', '.join(self.columns)}")
        return np.frombuffer(self._values)[self.columns.index(column) :: len(self.columns)].copy()

    def keys(self) -> KeysView[str]:
        """The columns' names."""
        return dict.fromkeys(self.columns).keys()

    def values(self) -> ValuesView[Array]:
        """Copies of the columns."""
        return dict(self).values()

    def items(self) -> ItemsView[str, Array]:
        """Both."""
        return dict(self).items()

    __eq__, __hash__ = object.__eq__, object.__hash__

    def append(
        self, time: float, output: Output, state: State | None, extra: tuple[float, ...] = ()
    ) -> None:
        """Add a tick. `state` is the true one in a simulation, and the measured one in a replay."""
        known: tuple[float, ...] = _UNKNOWN
        further: tuple[float, ...] = (nan,) * (2 + len(SPACE * self._spatial + WIND * self._windy))
        hidden = nan
        if state is not None:
            geometry = (output.geometry if state is output.state else None) or line_of_sight(state)
            if self._obstructed:
                hidden = geometry.hidden or self.site.hides(state, time)
                geometry = geometry._replace(hidden=hidden)
            known = (*state.pursuer, *state.target, state.pan, state.pan_rate, *geometry[:5])
            further = self._further(state, geometry)
        self._values.fromlist([
            time, output.accel, output.torque, output.phase, output.accel_saturated,
            output.torque_saturated, *known, *output.prediction, *extra, output.speed,
            output.yaw_rate, *further,
        ])  # fmt: skip
        if self._rounds:
            self._values.append(output.place if self._scenario.places.x else nan)
        if self._obstructed:
            self._values.append(hidden)
        _note(self.reasons, time, output.reason)
        _note(self.mount_faults, time, output.mount_fault)

    def _further(self, state: State, geometry: Geometry) -> tuple[float, ...]:
        values: tuple[float, ...] = (in_view(geometry, self._scenario.sensor), state.crab)
        if self._spatial:
            space = state.space or Space(height=0.0)
            _, up = camera_offset(self._scenario.turret, space.roll, space.pitch)
            heights = space.height - up + space.target_z, space.target_z
            values += (space.tilt, geometry.elevation_error, *heights, space.roll, space.pitch)
        return (*values, state.wind.real, state.wind.imag) if self._windy else values

    def note_plan(self, time: float, plan: PlannedPath | None) -> None:
        """Keep some of the plans, evenly spread however long the run is."""
        if plan is not None and plan is not self._plan:
            self._plan = plan
            self.plans.offer(time, plan)

    def note_route(self, time: float, route: Points | None) -> None:
        """Likewise the routes. None says that there is none from that time on."""
        if route is not self._route:
            self._route = route
            self.routes.offer(time, route)

    def rows(self) -> Iterator[dict[str, object]]:
        """The rows as a CSV holds them: the phase by name, flags as booleans, NaN as None."""
        width = len(self.columns)
        kinds = [bool if c in FLAGS else int if c in COUNTS else float for c in self.columns]
        for start in range(0, len(self._values), width):
            cells = zip(self.columns, kinds, self._values[start : start + width], strict=True)
            row = {name: None if value != value else kind(value) for name, kind, value in cells}
            yield row | {"phase": Phase(int(row["phase"] or 0)).name.lower()}


def _note(changes: list[tuple[float, str]], time: float, text: str) -> None:
    if text != (changes[-1][1] if changes else ""):
        changes.append((time, text))
