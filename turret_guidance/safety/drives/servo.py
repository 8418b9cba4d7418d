"""Makes a real, torque-driven joint move as the ideal mount that the laws plan for."""

from math import copysign, inf

from turret_guidance.model.mount import Mount
from turret_guidance.model.state import clip, wrap
from turret_guidance.safety.drives.friction import FrictionCompensator
from turret_guidance.safety.drives.stall import CREEP, beyond
from turret_guidance.safety.drives.stops import Stops
from turret_guidance.scenario.parameters import Scenario

UNLIMITED_REACH = 3.0
"""rad/s². The most that is added to the law's torque if `turret.max_torque` is not set."""
LOOP_GAIN = 0.4
"""The rate loop's bandwidth times its delay. It stays well damped with half the inertia."""
POSITION_GAIN, LEAK = 0.22, 0.25
"""As shares of that bandwidth: the position loop's, and the reference's pull to the joint."""
TRANSPORT = 0.015
"""s, allowed for a command to reach the motor."""


class Servo:
    """A reference that integrates the law's torque, and a cascade that holds the joint to it.

    The laws are given the reference, so they never react to what the loop is already correcting.
    It leaks to the measurement, so it cannot wind up. Torques are per unit inertia.
    """

    def __init__(self, scenario: Scenario, pan: float, rate: float) -> None:
        """Start on the joint."""
        self.compensator = FrictionCompensator()
        self.latency = self.slip = 0.0
        """The loop's delay, s; and the greatest recent error in the rate."""
        self._wanted = self.needed = self.planned = 0.0
        """The rate last asked of the joint for the law's sake, and the torque fed forward."""
        self.configure(scenario)
        self.restart(pan, rate)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._mount = Mount(scenario)
        response, self._max_torque = self._mount.response, scenario.turret.max_torque
        self.reach = UNLIMITED_REACH if self._max_torque == inf else self._max_torque
        """The most that the loop may add to the law's torque."""
        self.gain, self.compensator.most = response.gain, self.reach
        lag = abs(response.delay) * (1.0 + 4.0 * response.overshoot)
        self._least_latency = 1.0 / scenario.rate + TRANSPORT + lag
        self.latency = max(self.latency, self._least_latency)
        self._most_lead = clip(0.2 * scenario.sensor.half_angle, 0.03, 0.1)

    def restart(self, pan: float, rate: float) -> None:
        """Put the reference on the joint."""
        self.pan, self.rate = self.joint_pan, self.joint_rate = pan, rate
        self.held_back = 0
        """The side, ±1, of a stop that is keeping the joint from following the law."""

    @property
    def bandwidth(self) -> float:
        """Of the rate loop, 1/s."""
        return LOOP_GAIN / self.latency

    def advance(
        self, joint: tuple[float, float], swing: tuple[float, float], duration: float, age: float
    ) -> None:
        """Move the reference by `swing`, and take the joint's motion, known as of `age` ago."""
        fade = 1.0 - min(duration, 1.0)
        self.latency = max(self._least_latency + age, fade * self.latency)
        self.joint_pan, self.joint_rate = joint
        lead = wrap(self.pan + self.rate * duration + swing[0] - self.joint_pan)
        slip = self.rate + swing[1] - self.joint_rate
        if self.held_back:  # Let the law see that the joint is not following it.
            lead = slip = 0.0
        keep = 1.0 / (1.0 + duration * min(LEAK * self.bandwidth, 1.0))
        self.pan = self.joint_pan + clip(keep * lead, -self._most_lead, self._most_lead)
        self.rate = self.joint_rate + keep * slip
        self.slip = max(fade * self.slip, abs(slip))

    def plan(self, torque: float, stops: Stops, resolution: float) -> None:
        """The position loop. The encoder cannot show an error within `resolution`."""
        top, lead = self._mount.max_rate, beyond(self.pan - self.joint_pan, resolution)
        wanted = self.rate + POSITION_GAIN * self.bandwidth * lead
        wanted, ahead = self._within_travel(wanted, torque, stops)
        room = self.bandwidth * (top - copysign(1.0, ahead) * self.joint_rate) / self.gain
        self._wanted = clip(wanted, -top, top)
        self.planned = copysign(clip(room, 0.0, abs(ahead)), ahead)
        self.needed = 0.0 if wanted * self.held_back < 0.0 else self._wanted

    def effort(self, torque: float, duration: float, resolution: float) -> float:
        """The rate loop: the torque to send for the law's, once that has been planned."""
        compensator, wanted = self.compensator, self._wanted
        feedback = self.bandwidth * (wanted - self.joint_rate) / self.gain
        ideal = self.planned + feedback + compensator.torque(wanted, resolution)
        effort = self.limited(ideal, torque)
        sticks = compensator.break_away(self.joint_pan, wanted, duration, self.latency, resolution)
        winds_up = (ideal - effort) * feedback > 0.0
        if not (sticks or winds_up):
            compensator.learn(feedback * self.bandwidth * duration, self.joint_rate, resolution)
        return effort

    def damping(self, rate: float) -> float:
        """The torque that brings a joint to rest, with no integral to wind up."""
        return self.compensator.load - self.bandwidth * rate / self.gain

    def limited(self, effort: float, torque: float = 0.0) -> float:
        """The nearest effort that may be sent while the law asks for `torque`."""
        most = self._max_torque if self._max_torque < inf else abs(torque) + self.reach
        return clip(effort, -most, most)

    def _within_travel(self, wanted: float, torque: float, stops: Stops) -> tuple[float, float]:
        """The rate and the torque to follow. Once held back, it stays so until the law relents."""
        held_back, self.held_back = self.held_back, 0
        for side in (1, -1):
            fastest = stops.fastest(self.joint_pan, side)
            spare = fastest - side * wanted
            if spare < 0.0 and side * torque < 0.0 and side * self.joint_rate < CREEP:
                return side * fastest, torque  # The law is taking it away from the stop.
            if spare < 0.0 or (held_back == side and side * torque > 0.0):
                self.held_back = side
                slowing = stops.slowing(side * self.joint_rate, fastest)
                return side * fastest, -side * slowing / self.gain
            torque = side * min(side * torque, self.bandwidth * spare / self.gain)
        return wanted, torque
