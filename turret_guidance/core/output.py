"""What one guidance tick returns."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from turret_guidance.core.geometry import Geometry
from turret_guidance.core.state import State

RANGE_UPPER, RANGE_LOWER, POINTING_UPPER, POINTING_LOWER = 1, 2, 4, 8
"""Bits of `Prediction.active`: the paper's λ₁ to λ₄. Their combinations are its nine cases."""


class Phase(IntEnum):
    """Where the engagement stands. The values are those of GuidanceStatus."""

    WAITING = 0
    APPROACHING = 1
    HOLDING = 2
    MISSED = 3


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

    accel: float
    """u₁, m/s², positive to the left."""
    torque: float
    """u₂, rad/s², positive counter-clockwise."""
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


class Output(NamedTuple):
    """A command, always finite and within the limits, with its diagnostics."""

    stamp: int
    phase: Phase
    reason: str
    """In words: what it waits for, or why it does not expect capture. Empty when all is well."""
    accel: float
    """u₁, m/s²."""
    torque: float
    """u₂, rad/s², in the sense of pan."""
    speed: float
    """Forward speed for `cmd_vel`, m/s."""
    yaw_rate: float
    """Yaw rate for `cmd_vel`, rad/s."""
    joint_effort: float
    """N·m, in the joint's own sign."""
    joint_rate: float
    """rad/s in the joint's own sign, for mounts that take no torque."""
    accel_saturated: bool = False
    torque_saturated: bool = False
    state: State | None = None
    """The inputs at a common time; None unless all are usable."""
    geometry: Geometry | None = None
    prediction: Prediction = Prediction()
