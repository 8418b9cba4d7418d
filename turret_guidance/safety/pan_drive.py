"""From the law's torque to what the pan joint is sent."""

from turret_guidance.model.mount import AT_REST, Mount, MountState
from turret_guidance.model.state import clip, wrap
from turret_guidance.safety.drives.by_rate import RateDrive
from turret_guidance.safety.drives.by_torque import TorqueDrive
from turret_guidance.safety.drives.stall import pointing_margin
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs, MountReading
from turret_guidance.sensing.joint.encoder import COARSEST
from turret_guidance.sensing.samples import NANOSECONDS

RATE_FAULT = (
    "the pan joint is stuck or too weak: it does not follow turret/rate. Check turret.max_rate "
    "and turret.drive, and whether it is jammed or unpowered, or has a frozen encoder"
)


class PanDrive:
    """Passes the law's torque on as it is while the joint is ideal, and servos it once it is not.

    A mount that is driven by rate has a servo of its own, and is taken to turn as it was told. If
    it is stabilised, what it is told is a rate in the world: the joint's, plus the vehicle's.
    """

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        """Start with nothing sent."""
        self._inputs, self._joint = inputs, inputs.turret
        self._rate_command: float | None = None
        self._sent_at: int | None = None
        self._by_torque: TorqueDrive | None = None
        self._by_rate = (
            RateDrive(inputs.turret, RATE_FAULT, abs(Mount(scenario).response.delay))
            if scenario.turret.drive == "rate"
            else None
        )
        self.configure(scenario)

    @property
    def fault(self) -> str:
        """Why the joint is taken not to follow; empty while it does."""
        drive = self._by_rate or self._by_torque
        return drive.fault if drive else ""

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._scenario, self._turret, self._mount = scenario, scenario.turret, Mount(scenario)
        if self._by_rate:
            self._by_rate.configure(scenario, scenario.sensor.half_angle)
        if self._by_torque:
            self._by_torque.configure(scenario)

    def read(self, now: int, waiting: bool = False) -> MountReading:
        """The motion that the laws and the guard are to start from.

        While `waiting`, a stabilised gimbal's rate is its command, as that is what is to be braked.
        """
        joint, lagging = self._joint, self._inputs.actuators.torque_state
        if not joint.commands_known:
            return MountReading(*joint.at(now), lagging)
        if self._by_rate:
            return self._read_by_rate(self._by_rate, now, waiting)
        if joint.ideal or self._mount.fixed:
            self._by_torque = None
        elif not joint.fault:
            self._by_torque = self._by_torque or TorqueDrive(self._scenario, self._inputs, now)
            return self._by_torque.read(now)
        # A reading that repeats may yet prove to be a coarse encoder's step.
        unseen = 0.0 if self._mount.fixed else min(abs(joint.reckoning.travel), COARSEST)
        return MountReading(*joint.at(now), lagging, max(joint.sigma, unseen))

    def send(self, torque: float, mount: MountState, now: int) -> tuple[float, float]:
        """The joint's effort and rate, in its own sign.

        `mount` is the whole state while guiding, and just what `read` gave in a wait.
        """
        turret, guiding = self._turret, not isinstance(mount, MountReading)
        rate = self._mount.settled(mount)[1] if self._by_rate else mount.pan_rate
        rate += torque * self._mount.response.gain / self._scenario.rate
        yaw_rate = self._cancelled_yaw_rate(now) if guiding else 0.0
        rate += yaw_rate
        if not guiding and (not torque or abs(rate) < AT_REST):
            rate = 0.0
        rate = 0.0 if self._mount.fixed else clip(rate, -turret.max_rate, turret.max_rate)
        if self._joint.commands_known and (drive := self._by_rate) and not self._mount.fixed:
            self._rate_command = yaw_rate if drive.fault else rate
            rate = drive.send(rate, now) if guiding else drive.rest(rate, now)
        elif self._joint.commands_known:
            torque = self._effort(torque, mount, guiding)
        self._joint.note_effort(torque, now)
        self._sent_at = now
        return turret.direction * turret.inertia * torque, turret.direction * rate

    def release(self) -> None:
        """Note that the joint has been sent zero, a tick after its last command."""
        if self._sent_at is not None and self._joint.stamp is not None:
            self._joint.note_effort(0.0, self._sent_at + round(NANOSECONDS / self._scenario.rate))
        self._rate_command = self._sent_at = None
        if drive := self._by_rate or self._by_torque:
            drive.release()

    def _cancelled_yaw_rate(self, now: int) -> float:
        """The vehicle's turn, if the gimbal takes that out by itself."""
        return self._inputs.yaw_rate(now) if self._turret.stabilised else 0.0

    def _read_by_rate(self, drive: RateDrive, now: int, waiting: bool) -> MountReading:
        joint, yaw_rate = self._joint, self._cancelled_yaw_rate(now)
        drive.watch(now, yaw_rate)
        measured, rate = joint.at(now)
        pan = measured if drive.fault else joint.steady(now)[0]
        margin = joint.sigma + abs(wrap(pan - measured))
        margin += pointing_margin(drive.lost(now), self._scenario.sensor.half_angle)
        lagging = self._inputs.actuators.torque_state
        if self._rate_command is None:
            rate += yaw_rate
        else:  # The joint trails its command by what the actuator has yet to give.
            rate = self._rate_command - self._mount.settled(MountReading(0.0, 0.0, lagging))[1]
        return MountReading(pan, rate if waiting else rate - yaw_rate, lagging, margin)

    def _effort(self, torque: float, mount: MountState, guiding: bool) -> float:
        drive = self._by_torque
        if not self._joint.fault:
            return drive.send(torque, guiding) if drive else torque
        # The joint is about to be sent zero, which must find it at rest.
        most = self._turret.max_torque
        torque = 0.0 if self._mount.fixed else clip(self._mount.brake(mount), -most, most)
        self._inputs.actuators.replace_torque(torque)
        if drive:
            drive.release()
        return torque
