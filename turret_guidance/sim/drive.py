"""What a plant is told at each tick."""

from typing import NamedTuple

from turret_guidance.guidance.output import Output


class Drive(NamedTuple):
    """The commands of an `Output`. None is a command that was not heard, and changes nothing."""

    accel: float = 0.0
    torque: float = 0.0
    speed: float | None = None
    yaw_rate: float | None = None
    joint_effort: float | None = None
    joint_rate: float | None = None
    tilt_rate: float = 0.0
    place: int = 0

    @classmethod
    def of(cls, output: Output) -> "Drive":
        """From one tick of guidance."""
        return cls(**{name: getattr(output, name) for name in cls._fields})
