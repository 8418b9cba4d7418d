"""The guard against obstacles, in every phase and under every law."""

from turret_guidance.model.state import State
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.obstacles.braking import Braking, stops_in_place
from turret_guidance.safety.obstacles.circling import Circling, circle_radius
from turret_guidance.safety.speed_limiter import SpeedLimiter
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.world import Surroundings

STOPS_AHEAD, CIRCLES_AHEAD = 1.8, 3.0
"""The field must reach this many stopping distances, or radii of the escape circle."""


class ObstacleGuard:
    """Passes a command only if it leaves a way to stop or to turn clear."""

    def __init__(self, scenario: Scenario, world: Surroundings) -> None:
        """A vehicle that stays where it stops escapes by braking, and any other by circling."""
        self._scenario, self._vehicle = scenario, Vehicle(scenario)
        self._escape = (Braking if stops_in_place(scenario) else Circling)(scenario, world)

    def reach(self, speed: float) -> float:
        """How far round the vehicle the surroundings must be known, m, given its present speed."""
        scenario, escape = self._scenario, self._escape
        top = max(
            scenario.band[1] if scenario.band else scenario.cmd_vel.cruise_speed or speed, 0.1
        )
        if isinstance(escape, Braking):
            reach = STOPS_AHEAD * escape.stopping_distance(top, self._vehicle.surge(top))
        else:
            reach = CIRCLES_AHEAD * circle_radius(scenario, top, 0.4 * top)
        return max(reach, 1.5 * scenario.sensor.min_range)

    def can_start(self, state: State, limiter: SpeedLimiter) -> bool:
        """Whether a vehicle at rest may be driven straight ahead, until it can steer."""
        speed = 2.0 * self._scenario.pursuer.min_speed
        return self.limit(state, speed, 0.0, limiter)[0] >= speed

    def limit(
        self,
        state: State,
        speed: float,
        yaw_rate: float,
        limiter: SpeedLimiter,
        waiting: bool = False,
    ) -> tuple[float, float]:
        """The speed and the yaw rate to command instead of these."""
        if isinstance(self._escape, Circling):
            return self._escape.limit(state, speed, yaw_rate, limiter.surge)
        if waiting:
            return 0.0, yaw_rate  # Every command before this left a straight stop clear.
        # A vehicle whose odometry has frozen is further on than it seems. Only a scan shows that.
        blind = 0.0 if self._scenario.obstacles.scan else limiter.hold.blind
        return self._escape.limit(state, speed, yaw_rate, limiter.surge, blind)
