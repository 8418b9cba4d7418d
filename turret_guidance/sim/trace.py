"""A run as a table, with a row for each tick."""

from array import array
from collections.abc import ItemsView, Iterator, KeysView, Mapping, ValuesView
from math import nan

import numpy as np

from turret_guidance.guidance.output import Output, Phase
from turret_guidance.laws.protocol import PlannedPath, Prediction
from turret_guidance.model.geometry import Geometry, line_of_sight
from turret_guidance.model.state import Body, State
from turret_guidance.scenario.actuator import Array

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
MAX_PLANS = 64
_UNKNOWN = (nan,) * (2 * len(Body._fields) + 2 + 5)


class NoSuchColumn(KeyError, ValueError):  # noqa: N818 - as KeyError's kin are named
    """A ValueError too, for the programs that catch that."""


class Trace(Mapping[str, Array]):
    """`trace["t"]` is a column. A state that was not known is NaN."""

    def __init__(self, extra_columns: tuple[str, ...] = ()) -> None:
        """Start empty."""
        self.columns = COLUMNS + extra_columns
        self.reasons: list[tuple[float, str]] = []
        """Each change of the output's reason, with its time."""
        self.plans: list[tuple[float, PlannedPath]] = []
        """A thinned sequence of the plans that were flown, each with its time."""
        self._values = array("d")
        self._reason = ""
        self._plan: PlannedPath | None = None
        self._plans_seen, self._plan_stride = 0, 1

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
        if state is not None:
            geometry = (output.geometry if state is output.state else None) or line_of_sight(state)
            known = (*state.pursuer, *state.target, state.pan, state.pan_rate, *geometry[:5])
        self._values.fromlist([
            time, output.accel, output.torque, output.phase, output.accel_saturated,
            output.torque_saturated, *known, *output.prediction, *extra,
        ])  # fmt: skip
        if output.reason != self._reason:
            self._reason = output.reason
            self.reasons.append((time, output.reason))

    def note_plan(self, time: float, plan: PlannedPath | None) -> None:
        """Keep some of the plans, evenly spread however long the run is."""
        if plan is None or plan is self._plan:
            return
        self._plan = plan
        if self._plans_seen % self._plan_stride == 0:
            self.plans.append((time, plan))
        self._plans_seen += 1
        if len(self.plans) > MAX_PLANS:
            del self.plans[1::2]
            self._plan_stride *= 2

    def rows(self) -> Iterator[dict[str, object]]:
        """The rows as a CSV holds them: the phase by name, flags as booleans, NaN as None."""
        width = len(self.columns)
        for start in range(0, len(self._values), width):
            values = dict(zip(self.columns, self._values[start : start + width], strict=True))
            yield {name: None if value != value else value for name, value in values.items()} | {
                "phase": Phase(int(values["phase"])).name.lower(),
                "accel_saturated": bool(values["accel_saturated"]),
                "torque_saturated": bool(values["torque_saturated"]),
                "active": int(values["active"]),
            }
