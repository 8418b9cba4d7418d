"""From the law's torque to what the pan joint is sent."""

from turret_guidance.model.mount import Mount, MountState
from turret_guidance.model.state import clip, wrap
from turret_guidance.safety.drives.by_rate import RateDrive
from turret_guidance.safety.drives.by_torque import TorqueDrive
from turret_guidance.safety.drives.stall import spread_of
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs, MountReading
from turret_guidance.sensing.joint.encoder import COARSEST
from turret_guidance.sensing.samples import NANOSECONDS

RATE_FAULT = (
    "the pan joint is stuck or too weak: it does not follow turret/rate. Check turret.max_rate "
    "and turret.drive, and whether it is jammed or unpowered, or has a frozen encoder"
)


class PanDrive:
    """Passes the law's torque on as it is while the joint is ideal, and serves it once it is not.

    A mount that is driven by rate has a servo of its own, and is taken to turn as it was told.
    """

    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        """Start with nothing sent."""
        self._inputs, self._joint = inputs, inputs.turret
        self._rate_command: float | None = None
        self._sent_at: int | None = None
        self._by_torque: TorqueDrive | None = None
        self._by_rate = (
            RateDrive(scenario, inputs.turret, RATE_FAULT, abs(Mount(scenario).response.delay))
            if scenario.turret.drive == "rate"
            else None
        )
        self.fault = ""
        """Why the joint is taken not to follow; empty while it does."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._scenario, self._turret, self._mount = scenario, scenario.turret, Mount(scenario)
        self._rate_per_torque = self._mount.response.gain / scenario.rate
        if drive := self._by_rate or self._by_torque:
            drive.configure(scenario)

    def read(self, now: int) -> MountReading:
        """The motion that the laws and the guard are to start from."""
        joint = self._joint
        if not joint.commands_known:
            return MountReading(*joint.at(now), self._inputs.actuators.torque_state)
        if self._by_rate:
            return self._read_by_rate(self._by_rate, now)
        if joint.ideal or self._mount.fixed:
            self._by_torque, self.fault = None, ""
        elif not joint.motion.unsound:
            self._by_torque = self._by_torque or TorqueDrive(self._scenario, self._inputs, now)
            return self._by_torque.read(now)
        motion, (pan, rate) = joint.motion, joint.at(now)
        spread = motion.grain.doubt
        if motion.stillness.time and not self._mount.fixed:  # A step may yet prove to be this wide.
            spread = max(spread, min(abs(joint.unseen.travel), COARSEST))
        return MountReading(pan, rate, self._inputs.actuators.torque_state, spread)

    def send(self, torque: float, mount: MountState, now: int) -> tuple[float, float]:
        """The joint's effort and rate, in its own sign.

        `mount` is the whole state while guiding, and just what `read` gave in a wait.
        """
        turret, drive = self._turret, self._by_rate or self._by_torque
        rate = mount.pan_rate + torque * self._rate_per_torque
        rate = 0.0 if self._mount.fixed else clip(rate, -turret.max_rate, turret.max_rate)
        if not self._joint.commands_known:
            drive = None
        elif self._by_rate:
            rate = self._send_rate(self._by_rate, rate, mount, now)
        elif self._joint.motion.unsound:
            torque = self._brake_blindly(mount)
        elif self._by_torque:
            torque = self._by_torque.send(torque, not isinstance(mount, MountReading), now)
        self._joint.note_effort(torque, now)
        self._sent_at = now
        if drive:
            self.fault = drive.fault
            if self.fault:
                self._joint.warn("stuck", self.fault)
        return turret.direction * turret.inertia * torque, turret.direction * rate

    def release(self) -> None:
        """Note that the joint has been sent zero, a tick after its last command."""
        if self._sent_at is not None and self._joint.stamp is not None:
            self._joint.note_effort(0.0, self._sent_at + round(NANOSECONDS / self._scenario.rate))
        self._rate_command = self._sent_at = None
        if drive := self._by_rate or self._by_torque:
            drive.release()

    def _read_by_rate(self, drive: RateDrive, now: int) -> MountReading:
        joint = self._joint
        drive.watch(now)
        pan, rate = measured = joint.at(now)
        spread = joint.motion.grain.doubt + spread_of(drive.lost(now), self._scenario)
        if joint.motion.grain.step and not drive.fault:
            pan = joint.steady(now)[0]
            spread += abs(wrap(pan - measured[0]))
        if self._rate_command is not None:
            rate = self._rate_command
        return MountReading(pan, rate, self._inputs.actuators.torque_state, spread)

    def _send_rate(self, drive: RateDrive, rate: float, mount: MountState, now: int) -> float:
        guiding = not isinstance(mount, MountReading) and not self._mount.fixed
        self._rate_command = 0.0 if drive.fault else rate
        return drive.send(rate, guiding, now)

    def _brake_blindly(self, mount: MountState) -> float:
        """The joint is about to be given up and sent zero, which must find it at rest."""
        most = self._turret.max_torque
        torque = 0.0 if self._mount.fixed else clip(self._mount.brake(mount), -most, most)
        self._inputs.actuators.replace_torque(torque)
        if self._by_torque:
            self._by_torque.release()
        return torque
