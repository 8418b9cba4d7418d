"""The escape of a vehicle that can stop: no turn, and full braking.

That is also the safe state, so an input may fail at any tick and the vehicle still stops clear.
"""

from cmath import rect
from collections.abc import Callable
from functools import cache, partial
from math import copysign, inf, pi, sqrt

import numpy as np

from turret_guidance.model.state import State
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.obstacles.blind_corners import BlindCorners
from turret_guidance.safety.obstacles.way_out import WayOut
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.grid import Lengths, Points
from turret_guidance.surroundings.movers import Mover
from turret_guidance.surroundings.world import Surroundings

BRAKING_SHARE = 0.9
"""Of the surge, what a stop counts on."""
LEADING_EDGE = np.exp(1j * np.array([-0.8, 0.0, 0.8]))
"""The points of the circle that must be over space that is known to be free."""
PERSONAL_SPACE, STRAYING = 0.1, 0.2
"""The gap kept to a person, m, and how fast they may leave their course, m/s."""
ONCOMING = 1.3
"""Someone who has only just come into sight is taken to be coming at this speed, m/s."""
PACES = np.array([0.5, 1.0, 1.0, 1.0])[:, None, None]
TURN_RATES = np.array([0.0, 0.0, 0.9, -0.9])[:, None, None]
"""A person may slow down, walk on, or turn either way: shares of their speed, and rad/s."""
SHARES = np.linspace(1.0, 0.0, 11)[:-1, None]
"""The speeds that are tried among people, as shares of the one asked for."""
MOMENTS = np.linspace(0.0, 1.0, 8)
"""And the times, as shares of the stop."""


def stops_in_place(scenario: Scenario) -> bool:
    """Whether a speed of zero is safe, is obeyed, and keeps the vehicle where it is."""
    commanded = scenario.band is not None or scenario.after_capture != "pass"
    return scenario.can_stop and commanded and not scenario.pursuer.drifts


class Braking:
    """Lowers the speed to what the free run ahead allows, and refuses a turn that cuts it short."""

    def __init__(self, scenario: Scenario, world: Surroundings) -> None:
        """Take the limits from the scenario."""
        self._scenario, self._world, self._vehicle = scenario, world, Vehicle(scenario)
        self._tick = 1.0 / scenario.rate
        self._way_out = WayOut(scenario, world)
        self._blind_corners = BlindCorners(world, self._tick)
        self.reaction = self._tick + max(self._vehicle.delay, self._tick)
        """From the state to when braking bites, s."""

    def stopping_distance(self, speed: float, surge: float) -> float:
        """In metres."""
        return abs(speed) * self.reaction + speed * speed / (2.0 * BRAKING_SHARE * surge)

    def limit(
        self, state: State, speed: float, yaw_rate: float, surge: float, blind: float
    ) -> tuple[float, float]:
        """The speed and yaw rate to command instead. It may be `blind` m beyond its odometry."""
        measured = self._vehicle.motion(state).speed
        speed, yaw_rate = self._way_out.steer(state, speed, yaw_rate)
        enough = self.stopping_distance(max(abs(speed), abs(measured)), surge) + blind
        free_run = cache(partial(self._free_run, state, enough))
        if abs(measured) > 2.0 * surge * self._tick:
            yaw_rate = self._safe_turn(partial(free_run, measured > 0.0), measured, yaw_rate, surge)
        if not speed:
            return 0.0, yaw_rate
        run = max(free_run(speed > 0.0, yaw_rate) - blind, 0.0)
        if not run and abs(measured) <= 2.0 * surge * self._tick:
            self._way_out.note_held()
        braking = BRAKING_SHARE * surge
        lag = braking * self.reaction
        safe = min(abs(speed), sqrt(lag * lag + 2.0 * braking * run) - lag)
        here = complex(state.pursuer.x, state.pursuer.y)
        ahead = rect(copysign(1.0, speed), state.yaw + self._turn_to_come(state, yaw_rate))
        safe = self._blind_corners.limit(here, ahead, safe, braking)
        return copysign(self._speed_among_people(state, ahead, safe, braking), speed), yaw_rate

    def _turn_to_come(self, state: State, yaw_rate: float) -> float:
        """The angle still turned if this yaw rate is sent for a tick, and then none."""
        vehicle = self._vehicle
        return state.pursuer.turn_rate * vehicle.delay + vehicle.gain * yaw_rate * self._tick

    def _safe_turn(
        self, free_run: Callable[[float], float], measured: float, yaw_rate: float, surge: float
    ) -> float:
        """The yaw rate asked for, unless the vehicle could not then stop in time."""
        needed = abs(measured) * self._tick + measured * measured / (2.0 * surge)
        if free_run(yaw_rate) >= needed:
            return yaw_rate
        most = min(self._vehicle.max_yaw_rate(measured), 0.1 / self._tick)
        return max((yaw_rate, 0.0, most, -most), key=lambda turn: min(free_run(turn), needed))

    def _free_run(self, state: State, enough: float, forwards: bool, yaw_rate: float) -> float:
        """How far the path of a stop is clear, m; infinite if that is `enough`."""
        world, radius = self._world, self._scenario.pursuer.radius
        step = 0.5 * world.cell
        along = np.arange(min(int(enough / step) + 2, 512)) * step
        turning_for = state.pursuer.speed * (self._vehicle.delay + self._tick) + step
        turned = -self._turn_to_come(state, yaw_rate) * np.expm1(-along / turning_for)
        ahead = np.exp(1j * (turned + (state.yaw if forwards else state.yaw + pi)))
        path = complex(state.pursuer.x, state.pursuer.y) + (np.cumsum(ahead) - ahead[0]) * step
        clearance = self._clearance(path)
        # From within the margin, the vehicle may go wherever that brings it no nearer.
        blocked = clearance < min(world.least_clearance, clearance[0])
        if world.layers.map is None:  # With a map, the field counts what is unknown as solid.
            edge = path[:, None] + radius * ahead[:, None] * LEADING_EDGE
            blocked |= ~world.known_free(edge).all(axis=1)
        if blocked.any():
            return float(along[blocked.argmax()]) - step
        return inf if along[-1] >= enough else float(along[-1])

    def _clearance(self, path: Points) -> Lengths:
        """By the field, and by the newest scan, which is exact and so needs less margin."""
        world = self._world
        clearance, returns = world.field.clearance(path), world.fixed_returns
        near = returns[abs(returns - path[0]) < abs(path[-1] - path[0]) + world.least_clearance]
        if len(near):
            to_returns = abs(path[:, None] - near).min(axis=1)
            clearance = np.minimum(clearance, to_returns + 0.5 * world.cell)
        return clearance

    def _speed_among_people(
        self, state: State, ahead: complex, speed: float, braking: float
    ) -> float:
        """The highest speed from which a stop is over before anyone in front is too near."""
        here, radius = complex(state.pursuer.x, state.pursuer.y), self._scenario.pursuer.radius
        longest, people = self.reaction + speed / braking, []
        for person in self._people(state):
            offset, velocity = (person.position - here) / ahead, person.velocity / ahead
            if person.sightings == 1:
                velocity = -ONCOMING * offset / (abs(offset) or 1.0)
            gap = radius + person.radius + PERSONAL_SPACE
            leaving = offset.real > 0.0 and velocity.real > abs(velocity.imag)
            closing = STRAYING + (0.0 if leaving else abs(velocity))
            if abs(offset) - gap < 0.5 * speed * (longest + self.reaction) + closing * longest:
                people.append((offset, velocity, gap))
        if not people:
            return speed
        speeds = speed * SHARES
        times = (self.reaction + speeds / braking) * MOMENTS
        run = speeds * times - 0.5 * braking * np.maximum(times - self.reaction, 0.0) ** 2
        walked = PACES * times * np.exp(0.5j * TURN_RATES * times)
        unsafe = np.zeros(len(speeds), bool)
        for offset, velocity, gap in people:
            apart = offset + velocity * walked - run
            unsafe |= ((abs(apart) < gap + STRAYING * times) & (apart.real > 0.0)).any(axis=(0, 2))
        slower = speeds[np.flatnonzero(unsafe)[-1] + 1 :] if unsafe.any() else speeds
        return float(slower.max(initial=0.0))

    def _people(self, state: State) -> list[Mover]:
        scenario, target = self._scenario, state.target
        above = state.space is not None and state.space.height > scenario.sensor.min_range + 2.0
        if scenario.places.x or above:
            return self._world.movers
        velocity = rect(target.speed, target.heading)
        subject = Mover(complex(target.x, target.y), scenario.target.radius, velocity, sightings=2)
        return [subject, *self._world.movers]
