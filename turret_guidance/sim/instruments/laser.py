"""A planar laser at the odometry's origin."""

from math import tau

import numpy as np

from turret_guidance.model.attitude import planar_motion
from turret_guidance.model.state import State
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.plant_parameters import Feed
from turret_guidance.sensing.samples import BodySample, ScanSample
from turret_guidance.sim.instruments.topic import Samples, Topic, run_time
from turret_guidance.sim.site import Site, cast_at_circle

RANGE_MIN = 0.05
"""m."""
AT_REST = (0.0, 0.0, 0.0)


class Laser:
    """Sees the walls, the bystanders and the subject. Its numbers are float32, as a LaserScan's."""

    def __init__(self, scenario: Scenario, site: Site) -> None:
        """Take the scanner from `plant.laser`."""
        self._scenario, self._site, laser = scenario, site, scenario.plant.laser
        feed = Feed(rate=laser.rate, outage_start=laser.outage_start, outage=laser.outage)
        self._topic = Topic("scan", feed, scenario.plant.seed)
        self._random = np.random.default_rng(scenario.plant.seed)
        # All the way round, the last beam would repeat the first.
        increment = min(laser.field_of_view / (laser.beams - 1), tau / laser.beams)
        header = [-0.5 * laser.field_of_view, increment, RANGE_MIN, laser.range]
        self._header = np.array(header, np.float32).tolist()
        self._angles = self._header[0] + self._header[1] * np.arange(laser.beams)

    def scan(self, state: State, odometry: BodySample) -> Samples:
        """A scan, if one is due. It is taken from the true pose and placed by the odometry's."""
        return self._topic.deliver(odometry.stamp, state, lambda *_: self._measure(state, odometry))

    def _measure(self, state: State, odometry: BodySample) -> Samples:
        scenario, laser, stamp = self._scenario, self._scenario.plant.laser, odometry.stamp
        here, angles = complex(state.pursuer.x, state.pursuer.y), state.yaw + self._angles
        ranges = self._site.cast(here, angles, laser.range, run_time(stamp))
        if not scenario.places.x:
            subject = complex(state.target.x, state.target.y)
            to_subject = cast_at_circle(here, angles, subject, scenario.target.radius)
            ranges = np.minimum(ranges, to_subject)
        ranges += self._random.normal(0.0, laser.noise, len(ranges))
        ranges[ranges > laser.range] = np.inf  # As REP 117 has it.
        ranges[ranges < RANGE_MIN] = -np.inf
        yaw = planar_motion(odometry.orientation or (0.0, 0.0, 0.0, 1.0), AT_REST, AT_REST)[0]
        pose = (*odometry.position[:2], yaw)
        first, increment, nearest, farthest = self._header
        sample = ScanSample(
            stamp, odometry.frame, pose, first, increment, nearest, farthest, ranges.astype("f4")
        )
        return [("scan", sample)]
