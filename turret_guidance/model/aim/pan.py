"""The pan torque for a steady picture.

A reference camera follows the subject in the world, softly and with no stops. The mount follows
that reference stiffly, and so cancels the vehicle's turn.
"""

from math import inf

from turret_guidance.model.aim.framing import Framing, softness
from turret_guidance.model.aim.sight_line import Sighting, SightLine
from turret_guidance.model.aim.travel import Travel
from turret_guidance.model.geometry import TOUCHING, Geometry
from turret_guidance.model.mount import Mount
from turret_guidance.model.response import response_of
from turret_guidance.model.sight import centring
from turret_guidance.model.state import State, clip, wrap
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.scenario.parameters import Scenario

STIFFEST = 0.55
"""The reference's greatest bandwidth, times the time that the mount takes to respond."""
HEADROOM = 0.8
"""The share of the mount's torque that the reference may use."""
CONTINUITY = 5.0
"""After a pause of more ticks than this, the reference starts again from the mount's motion."""


class PanAim:
    """Call `torque` once at every tick in which the mount is to look at the target."""

    def __init__(self, scenario: Scenario) -> None:
        """Take the picture, the mount and the steering from the scenario."""
        self._mount = mount = Mount(scenario)
        self._vehicle, self._tick = Vehicle(scenario), 1.0 / scenario.rate
        self._steering = response_of(scenario.pursuer.actuator)
        self._stabilised, half_angle = scenario.turret.stabilised, scenario.sensor.half_angle
        self._travel = Travel(mount, half_angle, softness(scenario))
        self._most = HEADROOM * mount.braking
        stiffest = STIFFEST / (mount.settling + max(mount.response.delay, 0.0))
        self._framing = Framing(scenario, half_angle, stiffest, self._most)
        self._stamp: int | None = None
        self._sight_line = SightLine()
        self._direction = self._turning = 0.0
        """Of the reference from the nose, and the rate of that."""
        self._rate = 0.0
        """Of the reference, in the world."""
        self._steering_state: tuple[float, ...] = ()
        self._first_yaw_rate = self._yaw_rate_since = 0.0
        """The vehicle's at the start, and what the steering's model has added since."""

    def torque(
        self, state: State, geometry: Geometry, stamp: int, yaw_rate: float | None = None
    ) -> float:
        """The torque for this tick, rad/s².

        `yaw_rate` is the vehicle's command in the same tick, if it is known.
        """
        mount = self._mount
        if mount.fixed:
            return 0.0
        elapsed = inf if self._stamp is None else (stamp - self._stamp) * 1e-9
        self._stamp = stamp
        if not 0.0 <= elapsed <= CONTINUITY * self._tick:
            self._start(state)
            elapsed = 0.0
        sighting = self._sight_line.measure(state, elapsed, lambda sight: centring(sight)[0])
        turning = self._rate + sighting.sway
        self._direction += 0.5 * (self._turning + turning) * elapsed
        self._direction, self._turning = self._travel.unwound(self._direction), turning

        self._rate += self._tick * self._acceleration(state, geometry, sighting)
        sway = sighting.sway - self._yaw_rate_change(state, yaw_rate)
        soon = clip(self._rate + sway, -mount.max_rate, mount.max_rate)
        self._rate = soon - sway
        return self._follow(state, turning, soon)

    def _start(self, state: State) -> None:
        self._sight_line = SightLine()
        self._direction, self._turning = state.pan, self._mount.settled(state)[1]
        self._rate = self._turning + state.pursuer.turn_rate
        self._steering_state = ()
        self._first_yaw_rate, self._yaw_rate_since = state.pursuer.turn_rate, 0.0

    def _acceleration(self, state: State, geometry: Geometry, sighting: Sighting) -> float:
        """Of the reference. From within the travel it goes the way round that the stops allow."""
        travel, direction = self._travel, self._direction
        error = wrap(sighting.angle - direction)
        if abs(direction - travel.middle) <= travel.half:
            error = travel.unwound(direction + error) - direction
        distance, drift = max(geometry.range, TOUCHING), sighting.sweep - self._rate
        spent = abs(direction - travel.pan(direction)[0])
        wanted = self._framing.acceleration(state, distance, error, drift, spent)
        return clip(wanted, -self._most, self._most)

    def _yaw_rate_change(self, state: State, command: float | None) -> float:
        """In the coming tick, by the steering's model. What that misses is measured afterwards."""
        vehicle, before = self._vehicle, self._yaw_rate_since
        if command is None:
            command = state.pursuer.turn_rate / vehicle.gain
            known = False
        else:
            most = vehicle.max_yaw_rate(vehicle.motion(state).speed)
            command, known = clip(command, -most, most), True
        self._steering_state, self._yaw_rate_since, _, _ = self._steering.hold(
            self._steering_state, command - self._first_yaw_rate / vehicle.gain, self._tick
        )
        change = self._yaw_rate_since - before if known and not self._stabilised else 0.0
        return (1.0 - state.pan_coupling) * change

    def _follow(self, state: State, turning: float, soon: float) -> float:
        """The torque that keeps the mount on the reference, which turns so now and a tick on."""
        mount, travel, fastest = self._mount, self._travel, self._mount.max_rate
        pan, slope = travel.pan(self._direction)
        _, slope_soon = travel.pan(self._direction + 0.5 * (turning + soon) * self._tick)
        rate, rate_soon = (
            clip(each, -fastest, fastest) for each in (slope * turning, slope_soon * soon)
        )
        error = pan - state.pan if travel.half < inf else wrap(pan - state.pan)
        return (rate_soon - rate) / (mount.response.gain * self._tick) + mount.close(
            state, error, rate
        )
