"""Makes a real, torque-driven joint move as the ideal mount that the laws plan for."""

from math import copysign, exp, inf, sqrt

from turret_guidance.model.mount import Mount
from turret_guidance.model.state import clip, wrap
from turret_guidance.safety.drives.stall import beyond
from turret_guidance.scenario.parameters import Scenario

UNLIMITED_REACH = 3.0
"""rad/s². The most that is added to the law's torque if `turret.max_torque` is not set."""
LOOP_GAIN = 0.4
"""The rate gain times the loop's delay. It stays well damped with half the inertia."""
POSITION, LEAK, FRICTION, LOAD = 0.22, 0.25, 0.22, 0.02
"""As shares of the rate gain, the bandwidths of: the position loop, the reference's pull to the
joint, and the two integrals."""
TRANSPORT = 0.015
"""s, allowed for a command to reach the motor."""
BRAKING = 0.4
"""The share of the torque that is counted on near a stop: the inertia may be double."""
SLIDING = 0.04
"""rad/s. From this rate on, all of the friction is fed forward."""
NEAR_ENOUGH, STIRRING = 0.015, 0.002
"""rad: an error that is left when holding, and a motion that shows the joint to be free."""
CLEARANCE, WIDEST_CLEARANCE = 0.02, 0.15
"""What it keeps from a stop: at least this, rad, and at most this share of the travel."""
RETREAT = 0.2
"""The greatest rate at which it backs away from a stop, rad/s."""
BREAKAWAY = 0.15
"""s. With the delay, the time constant at which the push on a sticking joint grows."""
FIRST_PUSH = 0.035
"""The share of the torque from which that push grows."""
LEAST_JOLT, JOLT_MEMORY = 0.25, 30.0
"""The error in rate, rad/s, that is always allowed for; and for how long, s, a greater one is."""


class Servo:
    """A reference that integrates the law's torque, and a loop that holds the joint to it.

    The loop is proportional in rate, with two integrals: a steady load, and a friction that takes
    the sign of the motion. The laws are given the reference, so they never react to what the loop
    is already correcting. It is drawn slowly to the measurement, so it cannot run away from it.

    Torques are commands per unit inertia, as the law's are.
    """

    def __init__(self, scenario: Scenario, pan: float, rate: float) -> None:
        """Start on the joint, knowing nothing of its friction."""
        self.friction = self.load = 0.0
        self.wanted = self.planned = 0.0
        """The rate and the acceleration, as a torque, last asked of the joint."""
        self.latency = 0.0
        """The loop's delay, s."""
        self.slip = 0.0
        """The most that the joint's rate has just differed from the reference's."""
        self._jolt = self._yaw_rate = self._before_sticking = 0.0
        self.configure(scenario)
        self.restart(pan, rate)

    def configure(self, scenario: Scenario) -> None:
        """Take new limits."""
        self._mount = mount = Mount(scenario)
        response, self._max_torque = mount.response, scenario.turret.max_torque
        self.reach = UNLIMITED_REACH if self._max_torque == inf else self._max_torque
        """The most that the loop may add to the law's torque."""
        self.gain = response.gain
        lag = abs(response.delay) * (1.0 + 4.0 * response.overshoot)
        self._fixed_latency = 1.0 / scenario.rate + TRANSPORT + lag
        self.latency = max(self.latency, self._fixed_latency)
        self._leash = clip(0.2 * scenario.sensor.half_angle, 0.03, 0.1)

    def restart(self, pan: float, rate: float) -> None:
        """Put the reference on the joint."""
        self.pan, self.rate = pan, rate
        self.joint_pan, self.joint_rate = pan, rate
        self.held_back = 0
        """The side, ±1, of a stop that is keeping the joint from following the law."""
        self._anchor, self._owed, self._stuck_for = pan, 0.0, 0.0

    @property
    def stiffness(self) -> float:
        """The rate gain, 1/s."""
        return LOOP_GAIN / self.latency

    @property
    def sticking(self) -> bool:
        """Whether the joint should have been seen to move by now."""
        return self._stuck_for >= self.latency

    @property
    def needed(self) -> float:
        """The rate asked of the joint for the law's sake, rather than to back away from a stop."""
        return 0.0 if self.wanted * self.held_back < 0.0 else self.wanted

    def advance(
        self, joint: tuple[float, float], swing: tuple[float, float], duration: float, age: float
    ) -> None:
        """Move the reference by `swing`, and take the joint's motion, known as of `age` ago."""
        self.latency = max(self._fixed_latency + age, self.latency * (1.0 - min(duration, 1.0)))
        self.joint_pan, self.joint_rate = joint
        lead = wrap(self.pan + self.rate * duration + swing[0] - self.joint_pan)
        slip = self.rate + swing[1] - self.joint_rate
        keep = 1.0 / (1.0 + duration * min(LEAK * self.stiffness, 1.0))
        if self.held_back:  # Let the law see that the joint is not following it.
            lead = slip = 0.0
        self.pan = self.joint_pan + clip(keep * lead, -self._leash, self._leash)
        self.rate = self.joint_rate + keep * slip
        self.slip = max(self.slip * (1.0 - min(duration, 1.0)), abs(slip))

    def feel(self, yaw_rate: float, duration: float) -> None:
        """Note how hard the base's turning throws the joint, to keep that clear of the stops."""
        self._yaw_rate += (yaw_rate - self._yaw_rate) * min(duration, 1.0)
        thrown = min(self.slip, 2.0 * abs(yaw_rate - self._yaw_rate))
        self._jolt = max(self._jolt * (1.0 - min(duration / JOLT_MEMORY, 1.0)), thrown)

    def effort(self, torque: float, duration: float, resolution: float, live: bool) -> float:
        """The torque to send for the law's. The encoder cannot show an error within `resolution`.

        It backs away from a stop of its own accord only while the reading is `live`.
        """
        per_rate, top = self.stiffness / self.gain, self._mount.max_rate
        wanted = self.rate + POSITION * self.stiffness * beyond(
            self.pan - self.joint_pan, resolution
        )
        wanted, ahead = self._within_travel(wanted, torque)
        if wanted * self.held_back < 0.0 and not live:
            wanted = 0.0
        room = per_rate * (top - copysign(1.0, ahead) * self.joint_rate)
        ahead = copysign(clip(room, 0.0, abs(ahead)), ahead)
        wanted = clip(wanted, -top, top)
        self.wanted, self.planned = wanted, ahead

        error, sense = wanted - self.joint_rate, clip(wanted / SLIDING, -1.0, 1.0)
        ideal = ahead + per_rate * error + sense * self.friction + self.load
        effort = self.limited(ideal, torque)
        winding_up = (ideal - effort) * error > 0.0
        if not self._break_free(sense, duration, resolution) and not winding_up:
            self._learn(per_rate * error * self.stiffness * duration)
        return effort

    def towards(self, error: float, rate: float) -> float:
        """The torque that takes a joint to rest `error` away, with no integral to wind up."""
        if abs(error) < NEAR_ENOUGH:
            return -self.stiffness * rate / self.gain
        speed = min(self._stoppable(abs(error)) + SLIDING, self._mount.max_rate)
        wanted = copysign(speed, error)
        return self.stiffness * (wanted - rate) / self.gain

    def limited(self, effort: float, torque: float = 0.0) -> float:
        """The nearest effort that may be sent while the law asks for `torque`."""
        most = self._max_torque if self._max_torque < inf else abs(torque) + self.reach
        return clip(effort, -most, most)

    def _rates_allowed(self, pan: float) -> tuple[float, float]:
        """The rates from which a joint at `pan` can still stop, though jolted as it lately was."""
        low, high = self._mount.min_pan, self._mount.max_pan
        thrown = (self._jolt + LEAST_JOLT) * (
            self.latency + 0.5 * self._jolt / (self.gain * self.reach)
        )
        clearance = min(CLEARANCE + thrown, WIDEST_CLEARANCE * min(high - low, 3.0))
        return -self._stoppable(pan - low - clearance), self._stoppable(high - clearance - pan)

    def _within_travel(self, wanted: float, torque: float) -> tuple[float, float]:
        """The rate and the torque to follow. Once held back, it stays so until the law relents."""
        slowest, fastest = self._rates_allowed(self.joint_pan)
        if wanted > fastest or (self.held_back > 0 and torque > 0.0):
            self.held_back = 1
            return fastest, -self._slowing(self.joint_rate, fastest)
        if wanted < slowest or (self.held_back < 0 and torque < 0.0):
            self.held_back = -1
            return slowest, self._slowing(-self.joint_rate, -slowest)
        self.held_back, per_rate = 0, self.stiffness / self.gain
        return wanted, clip(torque, per_rate * (slowest - wanted), per_rate * (fastest - wanted))

    def _slowing(self, rate: float, allowed: float) -> float:
        """The torque that keeps a joint of twice the inertia to the rate allowed, as that falls."""
        if rate <= 0.0 or allowed <= 0.0:
            return 0.0
        braking, share = BRAKING * self.gain * self.reach, min(rate / allowed, 1.0) ** 2
        return 2.0 * share * braking * rate / (rate + braking * self._reacting) / self.gain

    @property
    def _reacting(self) -> float:
        return self.latency + 1.4 / self.stiffness

    def _stoppable(self, room: float) -> float:
        """The ω for which ω T + ω²/2b is the room, T being the time to react."""
        reacting, braking = self._reacting, BRAKING * self.gain * self.reach
        if room <= 0.0:
            return max(0.5 * room / reacting, -RETREAT)
        return sqrt((braking * reacting) ** 2 + 2.0 * braking * room) - braking * reacting

    def _break_free(self, sense: float, duration: float, resolution: float) -> bool:
        """While the joint sticks it has no dynamics to upset, so the push may grow quickly."""
        unseen = 2.0 * resolution + STIRRING
        rising = self.latency + BREAKAWAY
        added = max(self.friction - self._before_sticking, 0.0)
        if abs(wrap(self.joint_pan - self._anchor)) > unseen:
            if self.sticking:  # It broke free a delay ago, so the growth since was too much.
                self.friction -= added * (1.0 - exp(-(self.latency + 0.5 * BREAKAWAY) / rising))
            self._anchor, self._owed, self._stuck_for = self.joint_pan, 0.0, 0.0
        self._owed += self.wanted * duration
        self._stuck_for = (
            self._stuck_for + duration if self._owed * copysign(1.0, sense) > 2.0 * unseen else 0.0
        )
        self._owed = clip(self._owed, -3.0 * unseen, 3.0 * unseen)
        if not self.sticking:
            self._before_sticking = self.friction
            return False
        growth = abs(sense) * duration / rising
        self.friction = min(self.friction + growth * (added + FIRST_PUSH * self.reach), self.reach)
        return True

    def _learn(self, step: float) -> None:
        """Share out an integral of the error among the things that could have caused it."""
        moving = clip(self.joint_rate / SLIDING, -1.0, 1.0)
        self.friction = clip(self.friction + FRICTION * step * moving, 0.0, self.reach)
        self.load = clip(self.load + LOAD * step, -0.5 * self.reach, 0.5 * self.reach)
