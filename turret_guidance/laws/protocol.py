"""What a law is given, and what it answers."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from turret_guidance.model.geometry import Geometry
from turret_guidance.model.state import State
from turret_guidance.safety.guard import Setpoint
from turret_guidance.surroundings.grid import Points

RANGE_UPPER, RANGE_LOWER, POINTING_UPPER, POINTING_LOWER = 1, 2, 4, 8
"""Bits of `Prediction.active`: the paper's λ₁ to λ₄. Their combinations are its nine cases."""

SEARCHING = "searching for a plan"
"""The reason that a law gives in its first moments."""


class Prediction(NamedTuple):
    """How a law expects the approach to end.

    For `lq` the two coordinates are the paper's: miss across the line of sight, and pointing
    error. For `predictive` the first is the true range.
    """

    time_to_go: float = 0.0
    """t_go, s."""
    zero_effort_miss: float = 0.0
    """z_d, m: the first coordinate at t_go if both commands were zero from now on."""
    zero_effort_pointing: float = 0.0
    """z_ψ, rad: the second."""
    aim_miss: float = 0.0
    """c*_d, m: the first coordinate under the law's commands."""
    aim_pointing: float = 0.0
    """c*_ψ, rad: the second."""
    active: int = 0
    """Which edges of the terminal box bind."""


class Decision(NamedTuple):
    """A law's commands, before the limits."""

    setpoint: Setpoint
    prediction: Prediction = Prediction()
    reason: str = ""
    """Why the law does not expect capture, or is not itself; empty when all is well."""
    gives_up: bool = False


class PlannedPath(NamedTuple):
    """The vehicle's planned path in the world frame, one entry for each knot."""

    stamp: int
    """When it was planned, ns."""
    times: NDArray[np.float64]
    """Seconds after the stamp."""
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    heading: NDArray[np.float64]
    route: Points | None = None
    """Among obstacles, the whole way to where the target is seen."""


class Law(Protocol):
    """Made from a scenario, and made anew whenever what it remembers would mislead it."""

    @property
    def path(self) -> PlannedPath | None:
        """The plan being flown, if it makes one."""

    @property
    def needs_way(self) -> bool:
        """Whether it can steer only a vehicle that is already moving."""

    @property
    def spare(self) -> float:
        """How far inside the sector it readily brings the target, as a share of the depth."""

    def decide(
        self, state: State, geometry: Geometry, stamp: int, time_left: float, dwell_left: float
    ) -> Decision:
        """The commands for this tick. The times are to the deadline and to the dwell's end, s."""

    def think(self) -> None:
        """Plan from the state last given. It may be called any number of times between ticks."""
