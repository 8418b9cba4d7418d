"""Creeping out of the margin round an obstacle, for a vehicle that can stop."""

from cmath import rect
from math import pi

import numpy as np

from turret_guidance.model.state import State, clip, direction, wrap
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.world import Surroundings

CREEP, TURN_RATE = 0.3, 1.0
"""m/s and rad/s."""
WELL_INSIDE, WELL_CLEAR = 0.75, 1.0
"""How far inside and outside the margin that is, in cells."""
PATIENCE, LONGEST = 0.6, 4.0
"""After being held at the margin for the first time, s, it moves clear, for the second at most."""
COMPASS = np.exp(1j * np.linspace(-pi, pi, 24, endpoint=False))


class WayOut:
    """Takes over from well inside a margin, and from a law that keeps pressing against one."""

    def __init__(self, scenario: Scenario, world: Surroundings) -> None:
        """Take the limits from the scenario."""
        self._world, self._vehicle, self._tick = world, Vehicle(scenario), 1.0 / scenario.rate
        self._reverses = scenario.band is not None and scenario.band[0] < 0.0
        self._held_for = 0.0

    def note_held(self) -> None:
        """The vehicle is at rest, and has been refused a speed at this tick."""
        self._held_for += self._tick

    def steer(self, state: State, speed: float, yaw_rate: float) -> tuple[float, float]:
        """A command that leaves the margin, unless there is no need or the one given does."""
        world, here = self._world, complex(state.pursuer.x, state.pursuer.y)
        clearance, step = world.field.clearance_at(here), 2.0 * world.cell
        room = (clearance - world.least_clearance) / world.cell
        if room >= WELL_CLEAR or self._held_for > PATIENCE + LONGEST:
            self._held_for = 0.0
        if self._held_for > PATIENCE:
            self._held_for += self._tick
        elif room >= -WELL_INSIDE:
            return speed, yaw_rate
        gains = world.field.clearance(here + step * rect(1.0, state.yaw) * COMPASS) - clearance
        behind, in_front = gains[0], gains[len(COMPASS) // 2]
        leaving = abs(speed) >= CREEP and (in_front if speed > 0.0 else behind) > 0.5 * step
        if leaving or gains.max() < 0.25 * step:
            return speed, yaw_rate
        turn = direction(COMPASS[gains.argmax()])
        most = min(self._vehicle.max_yaw_rate(max(state.pursuer.speed, 1e-3)), TURN_RATE)
        if self._reverses and behind > in_front:
            return -CREEP, clip(2.0 * wrap(turn + pi), -most, most)
        return CREEP * (in_front > 0.0), clip(2.0 * turn, -most, most)
