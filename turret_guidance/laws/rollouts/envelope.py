"""The speeds, turns and horizon that a plan has. All its scales come from the vehicle."""

from math import inf
from typing import Any

from numpy.typing import NDArray

from turret_guidance.model.effort import cheapness
from turret_guidance.model.state import clip
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.scenario.parameters import Scenario

Batch = NDArray[Any]
"""A row for each plan and a column for each step. Single precision is ample, and twice as quick."""

STEPS = 32
SHORTEST_STEP = 0.3
"""A first step that has shrunk below this share of a step is joined to the next."""
CIRCLING = 8.5
"""A vehicle that cannot stop looks ahead by this many radians of its sharpest turn."""
PIVOTING, STOPPING = 5.0, 2.5
"""One that can, by this many; or by this many times its time to stop, if that is longer."""
BRISK = 5.0
"""With no limit, turns are planned up to this many times the speed over the sensor's range."""
LIMIT_SHARE = 0.97
"""Of each limit, what a plan may use. The guard needs the rest."""


class Envelope:
    """Holds while the speed stays near `top`."""

    def __init__(self, scenario: Scenario, speed: float) -> None:
        """`speed` stands for the band, if the scenario has none."""
        pursuer, vehicle = scenario.pursuer, Vehicle(scenario)
        self.top = scenario.band[1] if scenario.band else max(speed, pursuer.min_speed)
        self.slowest = scenario.band[0] if scenario.band else self.top
        self.surge = vehicle.surge(self.top)
        self.max_accel = LIMIT_SHARE * vehicle.gain * pursuer.max_accel
        self.min_radius = pursuer.min_turn_radius / (LIMIT_SHARE * vehicle.gain)

        brisk = BRISK * self.top / scenario.sensor.range
        at_top = vehicle.max_yaw_rate(self.top)
        best = max(at_top, vehicle.max_yaw_rate(max(self.slowest, 0.3 * self.top)))
        self.spin = (
            LIMIT_SHARE * vehicle.gain * min(best, max(brisk, 0.0 if at_top == inf else at_top))
        )
        """The greatest yaw rate in a plan, rad/s."""
        if vehicle.pivots and scenario.band:
            turn = CIRCLING if pursuer.min_turn_radius else PIVOTING
            horizon = max(turn / self.spin, STOPPING * self.top / self.surge)
            horizon = min(horizon, 3.0 * CIRCLING / self.spin)
        else:
            horizon = CIRCLING / self.spin
        self.step = max(horizon / STEPS, 2.0 / scenario.rate, 0.3 * vehicle.delay)
        """s."""
        self.spin = min(self.spin, 1.0 / self.step)

        w1, w2 = cheapness(scenario)
        of_vehicle, of_mount = (self.top * self.spin) ** 2 / w1, self.spin**4 / w2
        self.vehicle_share = clip(of_vehicle / (of_vehicle + of_mount), 0.2, 0.95)
        """Of the effort in a typical turn with the target held in view, as α weighs it."""
