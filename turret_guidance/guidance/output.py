"""What one guidance tick returns."""

from enum import IntEnum
from typing import NamedTuple

from turret_guidance.laws.protocol import Prediction
from turret_guidance.model.geometry import Geometry
from turret_guidance.model.state import State


class Phase(IntEnum):
    """Where the engagement stands. The values are those of GuidanceStatus."""

    WAITING = 0
    APPROACHING = 1
    HOLDING = 2
    MISSED = 3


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
