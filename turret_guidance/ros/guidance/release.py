"""`cmd_vel.release`: when to fall silent, so that a multiplexer gives the vehicle to others."""

from math import inf

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface import topics
from turret_guidance.sensing.samples import NANOSECONDS

STILL = 0.01
"""rad. A mount that is told to turn less than this in all is at rest, whatever its noise."""
LEAST_REST = 0.25
"""s, in which that can be seen."""


class Release:
    """A released topic stays silent until guidance has work again, however others move the robot.

    The mount is released only while guidance is disabled: until then it watches the subject.
    """

    def __init__(self, guidance: Guidance) -> None:
        """Start with every topic in use."""
        self.silent: set[str] = set()
        self.at_rest = False
        """Whether both the vehicle and the mount have been at rest for the time, with no goal."""
        self._guidance = guidance
        self._stamp = self._still_since = 0
        self._zero_since = inf
        """When `cmd_vel` became zero."""
        self._turn = 0j
        """What the mount has been told to turn since `_still_since`, as pan + i tilt."""
        self._zeroed = False
        """Whether the mount has had its last command."""

    def apply(self, output: Output) -> Output:
        """Note a command, and return the one for the hardware. The mount's last is exactly zero."""
        now, last, self._stamp = output.stamp, self._stamp, output.stamp
        period = self._guidance.scenario.cmd_vel.release * NANOSECONDS
        if self._has_work() or period == inf or now < last or not last:
            self._start_over()
            return output
        if output.speed or output.yaw_rate:
            self._zero_since = inf
        elif last - self._zero_since >= period:
            self.silent.add(topics.CMD_VEL)
        else:
            self._zero_since = min(self._zero_since, now)
        self._turn += complex(output.joint_rate, output.tilt_rate) * (now - last) / NANOSECONDS
        if abs(self._turn) > STILL:
            self._turn, self._still_since = 0j, now
        mount_rests = now - self._still_since >= max(period, LEAST_REST * NANOSECONDS)
        self.at_rest = mount_rests and topics.CMD_VEL in self.silent
        if self._zeroed:
            self.silent.update(topics.MOUNT)
        elif mount_rests and not self._guidance.enabled:
            self._zeroed = True
            return output._replace(joint_effort=0.0, joint_rate=0.0, tilt_rate=0.0)
        return output

    def _start_over(self) -> None:
        self.silent.clear()
        self.at_rest = self._zeroed = False
        self._zero_since, self._still_since, self._turn = inf, self._stamp, 0j

    def _has_work(self) -> bool:
        """An engagement is a goal, however it began, and so is the following after it."""
        guidance = self._guidance
        done = guidance.finished and guidance.scenario.after_capture != "follow"
        return guidance.enabled and not done
