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


class View(NamedTuple):
    """How well the target has been kept in view since capture, by guidance's own estimate."""

    in_view: bool = False
    """At this tick, whatever the phase."""
    share: float = 0.0
    """Of the time since capture."""
    longest_loss: float = 0.0
    """s."""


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
    tilt_rate: float = 0.0
    """rad/s in the tilt joint's own sign."""
    view: View = View()
    place: int = 0
    """In a round, the index of the place that it is looking at."""
    mount_fault: str = ""
    """Why the mount is taken not to follow its commands; empty while it does."""
