"""Searching, with the mount and by turning, for a target that only the sensor can find again."""

from math import copysign, pi, sqrt

from turret_guidance.model.geometry import Geometry
from turret_guidance.model.mount import Mount
from turret_guidance.model.state import State, clip, wrap
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.guard import Setpoint
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import COAST

GLANCE = 1.0
"""A sweep leaves any one direction in the picture for at least this long, s."""
WIDENING = 1.5
"""Each sweep goes this many half angles further than the last."""
CRAWL, LAPS = 0.25, 2.0
"""A car searches at this share of its top speed, for this many of its tightest circles."""


class SearchPattern:
    """Looks where the target should be, and then to either side of that, ever wider."""

    def __init__(self, scenario: Scenario) -> None:
        """The sweeps are as quick as the mount and the picture allow."""
        mount, half_angle = Mount(scenario), scenario.sensor.half_angle
        self._scenario, self._vehicle = scenario, Vehicle(scenario)
        self._widening = WIDENING * half_angle
        self._sees_all_round = mount.max_pan - mount.min_pan + 2.0 * half_angle >= 2.0 * pi
        self._reach = 0.0 if mount.fixed else 0.5 * (mount.max_pan - mount.min_pan) + half_angle
        self._side = 0.0
        self._rate = min(
            2.0 * half_angle / GLANCE, 0.7 * mount.max_rate, sqrt(0.5 * mount.braking * half_angle)
        )

    def aside(self, lost_for: float) -> float:
        """How far to its left to look, rad, once it has been stale for so many seconds."""
        swept, widening = max(lost_for - COAST, 0.0) * self._rate, self._widening
        # Sweep n goes out by n widenings and comes back, so n(n − 1) of them have gone before it.
        widest = max(int(pi / widening + 0.999), 1)
        swept = (swept / widening) % (widest * (widest + 1) + 2 * widest)
        number = min(int(0.5 + sqrt(0.25 + swept)), widest + 1)
        along = swept - number * (number - 1)
        out = min(number, widest)
        return (out - abs(along - out)) * widening * (1.0 if number % 2 else -1.0)

    def turn(self, state: State, geometry: Geometry, lost_for: float) -> Setpoint:
        """What a vehicle that can stop does meanwhile, if its mount cannot look all round.

        It faces where the target should be, lets the mount sweep what it can reach, and then turns
        steadily towards the side on which they were last. A car must crawl in order to turn.
        """
        scenario, vehicle = self._scenario, self._vehicle
        if self._sees_all_round or not (scenario.can_stop and vehicle.pivots):
            return Setpoint()
        radius = scenario.pursuer.min_turn_radius
        speed = CRAWL * scenario.band[1] if scenario.band and radius else 0.0
        rate = min(scenario.sensor.half_angle / GLANCE, vehicle.max_yaw_rate(speed))
        sweeps = self._reach / self._widening
        sweeping = COAST + sweeps * (sweeps + 1.0) * self._widening / (self._rate or 1.0)
        if lost_for < sweeping or not self._side:
            self._side = copysign(1.0, wrap(geometry.pointing_error + state.pan * bool(sweeps)))
        if lost_for < sweeping:
            facing = clip(geometry.pointing_error / GLANCE, -rate, rate)
            return Setpoint(speed=0.0, yaw_rate=0.0 if sweeps or radius else facing)
        if radius and (lost_for - sweeping) * rate > LAPS * 2.0 * pi:
            return Setpoint()
        return Setpoint(speed=speed, yaw_rate=self._side * rate)
