"""What a plan does to the picture, given how the mount will follow the subject."""

from math import hypot, pi, sqrt

import numpy as np

from turret_guidance.laws.rollouts.envelope import Batch
from turret_guidance.laws.rollouts.rollout import CHANGE, Flights, Rollout
from turret_guidance.laws.rollouts.sighting import Sight, wrapped
from turret_guidance.model.aim.framing import WIDEST, softness
from turret_guidance.model.aim.travel import Travel
from turret_guidance.model.forecast import usual_speed
from turret_guidance.model.mount import Mount
from turret_guidance.scenario.parameters import Scenario

SHAKE, WEAVE = 0.02, 0.01
"""The cost of one unit of angular acceleration throughout: the camera's, and the vehicle's."""
OWN_SPEED = 0.6
"""The unit of rate counts this share of the speed that the vehicle cannot go below."""
KNEE = 5.0
"""Beyond this many units a cost grows only in proportion, so that a needed turn is still made."""
STEEPEST = -2.0
"""The least slope of pan against direction that is counted, in a narrow blind arc."""
DIRECTIONS = 256
"""The slope is tabulated at this many directions, from the middle of the travel to its opposite."""


class Shake:
    """The unit of rate is that of a usual subject who crosses the middle of the sector.

    The unit of acceleration would match that rate within about the picture's width.
    """

    def __init__(self, scenario: Scenario, mount: Mount) -> None:
        """Tabulate how the mount follows a direction."""
        sensor, soft = scenario.sensor, softness(scenario)
        travel = Travel(mount, sensor.half_angle, soft)
        directions = mount.middle + np.linspace(0.0, pi, DIRECTIONS)
        slopes = [0.0 if mount.fixed else travel.pan(each)[1] for each in directions.tolist()]
        self._middle, self._slopes = mount.middle, np.maximum(slopes, STEEPEST, dtype=np.float32)
        slowest = max(scenario.band[0], 0.0) if scenario.band else 0.0
        speed = hypot(usual_speed(scenario), OWN_SPEED * slowest)
        self._rate = speed / (0.5 * (sensor.min_range + sensor.range))
        self._acceleration = self._rate**2 / (min(sensor.half_angle, WIDEST) * sqrt(soft))

    def cost(
        self, rollout: Rollout, flights: Flights, sight: Sight, commanded: float, of_drift: float
    ) -> Batch:
        """In each step. Every plan starts from the yaw rate `commanded`.

        `of_drift` is the cost of the subject's crossing the picture at one unit of rate.
        """
        spin, yaw_rates = rollout.envelope.spin, flights.yaw_rates
        sweep = yaw_rates + wrapped(sight.bearing @ CHANGE) / rollout.steps
        sweep[:, 0] = sweep[:, 1]
        passing = sweep.clip(-spin, spin) - yaw_rates  # Of the subject, round the vehicle.
        off_middle = abs(wrapped(sight.bearing - self._middle))
        slopes = self._slopes.take((off_middle * (DIRECTIONS / pi)).astype(int), mode="clip")
        pan_rates = slopes * passing

        weave = (yaw_rates - commanded) @ CHANGE
        camera_rates = yaw_rates + pan_rates
        shake = camera_rates @ CHANGE
        shake[:, 0] = (1.0 - np.maximum(slopes[:, 0], 0.0)) * weave[:, 0]
        drift = (passing - pan_rates) * (sight.off < 1.0)
        units = self._acceleration * rollout.steps
        return (
            SHAKE * _huber(shake / units)
            + WEAVE * _huber(weave / units)
            + of_drift * _huber(drift / self._rate)
        )


def _huber(values: Batch) -> Batch:
    """The square of small values, and in proportion to large ones."""
    squares = values * values
    costs: Batch = squares / (0.5 + np.sqrt(0.25 + squares * (0.25 / KNEE**2)))
    return costs
