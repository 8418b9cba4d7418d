"""The escape of a vehicle that cannot stop: a circle that is fixed over the ground.

A steady turn drifts with the wind, so it is no place to stay. A circle that is wide enough for the
downwind side can be flown for ever, and so a vehicle that has one clear will always have one.
"""

from math import inf, pi

import numpy as np

from turret_guidance.model.state import State, clip
from turret_guidance.model.vehicle import Motion, Vehicle
from turret_guidance.safety.escape import arc
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.grid import Lengths, Points
from turret_guidance.surroundings.world import Surroundings

TURN_SHARE = 0.9
"""Of the sharpest turn, what the circle counts on."""
TIGHTEST = 0.1
"""A vehicle with no limits is taken to turn on this share of the sensor's range."""
SIGMAS, UNKNOWN_WIND = 2.0, 0.35
"""The wind may be this many σ stronger than estimated, up to this share of the speed."""
POINTS = 64
ROUND = np.exp(2j * pi * np.arange(POINTS) / POINTS)
CIRCLES = np.array([1j * (1.0 - ROUND), -1j * (1.0 - ROUND.conj())])
"""To the left and the right, of radius 1, for a vehicle at zero that goes along the real axis."""
TURNS = np.linspace(-1.0, 1.0, 13)
"""The yaw rates that are tried instead, as shares of the sharpest."""


def sharpest_turn(scenario: Scenario, speed: float) -> float:
    """The greatest yaw rate to command, rad/s."""
    most = Vehicle(scenario).max_yaw_rate(speed)
    return most if most < inf else speed / (TIGHTEST * scenario.sensor.range)


def circle_radius(scenario: Scenario, speed: float, wind: float) -> float:
    """The tightest circle over the ground, m, at a speed through a wind of this strength."""
    lateral = TURN_SHARE * Vehicle(scenario).gain * sharpest_turn(scenario, speed) * speed
    return (speed + wind) ** 2 / lateral


def strongest_wind(state: State, speed: float) -> float:
    """What the wind's speed could be, m/s."""
    estimate = abs(state.wind)
    return min(estimate + SIGMAS * state.wind_spread, max(1.3 * estimate, UNKNOWN_WIND * speed))


class Circling:
    """Gives the nearest command after which a circle to one side or the other is clear."""

    def __init__(self, scenario: Scenario, world: Surroundings) -> None:
        """Take the limits from the scenario."""
        self._scenario, self._world, self._vehicle = scenario, world, Vehicle(scenario)
        self._hold = 2.0 / scenario.rate + 0.5 * self._vehicle.delay
        """For how long a command is tried, s."""

    def limit(
        self, state: State, speed: float, yaw_rate: float, surge: float
    ) -> tuple[float, float]:
        """The speed and the yaw rate to command instead of these."""
        scenario, motion = self._scenario, self._vehicle.motion(state)
        change = surge * (self._hold + self._vehicle.delay)
        least = max(scenario.pursuer.min_speed, scenario.pursuer.slowest, 1.5 * abs(state.wind))

        def room(command: tuple[float, float]) -> tuple[float, float]:
            reached = clip(command[0], motion.speed - change, motion.speed + change)
            return self._room(state, motion, max(reached, least), command[1])

        if room((speed, yaw_rate))[1] >= 0.0:
            return speed, yaw_rate
        speeds = [speed]
        if scenario.band:  # A slower circle is tighter, but it must make way against the wind.
            speeds.append(clip(max(motion.speed - change, least), *scenario.band))
        turns = sharpest_turn(scenario, max(abs(motion.speed), least)) * TURNS
        rooms = {}
        for turn in sorted([yaw_rate, *turns.tolist()], key=lambda each: abs(each - yaw_rate)):
            for command in ((each, turn) for each in speeds):
                rooms[command] = room(command)
                if rooms[command][1] >= 0.0:
                    return command
        speed, yaw_rate = max(rooms, key=rooms.__getitem__)
        clear_for, _ = rooms[speed, yaw_rate]
        doomed = clear_for < 1.0 and scenario.can_stop and not scenario.pursuer.drifts
        return 0.0 if doomed else speed, yaw_rate

    def _room(
        self, state: State, motion: Motion, speed: float, yaw_rate: float
    ) -> tuple[float, float]:
        """Of the better circle: the share that is flown before it gets worse, and the room, m."""
        vehicle, world = self._vehicle, self._world
        way, heading = [complex(state.pursuer.x, state.pursuer.y)], motion.heading
        for rate, time in (
            (state.pursuer.turn_rate, vehicle.delay),
            (vehicle.gain * yaw_rate, self._hold),
        ):
            way.append(way[-1] + arc(speed * np.exp(1j * heading), rate, time) + state.wind * time)
            heading += rate * time
        track = speed * np.exp(1j * heading) + state.wind
        radius = circle_radius(self._scenario, speed, strongest_wind(state, speed))
        circles = way[-1] + radius * (track / abs(track)) * CIRCLES
        between_points = pi * radius / POINTS
        rooms = self._clearance(circles, 2.0 * between_points / speed) - world.least_clearance
        rooms -= between_points
        now = world.field.clearance_at(way[0]) - world.least_clearance
        worse = rooms < min(now, 0.0) - 2.0 * between_points
        shares = np.where(worse.any(axis=1), worse.argmax(axis=1) / POINTS, 1.0)
        return max(zip(shares.tolist(), rooms.min(axis=1).tolist(), strict=True))

    def _clearance(self, circles: Points, interval: float) -> Lengths:
        """From the field, the movers and unknown space. The points are `interval` seconds apart."""
        world, times = self._world, interval * np.arange(POINTS)
        clearance = world.field.clearance(circles)
        for mover in world.movers:
            apart = abs(mover.position + mover.velocity * times - circles) - mover.radius
            clearance = np.minimum(clearance, apart)
        return np.where(world.layers.known_free(circles), clearance, np.minimum(clearance, 0.0))
