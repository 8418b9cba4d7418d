"""Where a subject whom the camera has lost among walls is likely to be: a particle filter.

Each particle walks on through the free space, and loses weight whenever the camera would have seen
it. What is left gathers round the corner or behind the door where the subject went.
"""

from cmath import rect
from math import sqrt

import numpy as np

from turret_guidance.model.state import Body, State, direction
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.grid import Mask
from turret_guidance.surroundings.world import Surroundings

PARTICLES = 128
PERIOD = 0.2
"""Between updates, s."""
STROLL = 0.7
"""The least pace at which the subject is taken to walk, m/s."""
STANDS, TURNS_BACK = 0.12, 0.08
"""The shares of the particles that do so at first."""
STOPS, SETS_OFF = 0.03, 0.05
"""The chances at each update that one who walks stops, and that one who stands sets off."""
TURNS = np.exp(1j * np.array([0.0, 0.35, -0.35, 0.8, -0.8, 1.5, -1.5, np.pi]))
RELUCTANCE = np.array([0.0, 0.08, 0.08, 0.2, 0.2, 0.35, 0.35, 0.6])
"""The turns that a particle may make at an update, and the room, m, that each must gain."""
COMFORTABLE = 0.6
"""People keep this far from walls where they can, m."""
OVERLOOKED = 0.25
"""The chance that the detector misses a subject who is in sight from one update to the next."""
CLUSTER = 0.8
"""Particles within about this distance, m, count as one place to look."""
AT_A_GLANCE = 4.0
"""One that can be checked without driving is worth this many that cannot."""
PLAUSIBLE, BERTH, CREEP = 0.1, 0.3, 0.2
"""From particles with this share of the mean weight, it keeps this gap, m, or creeps, m/s."""
SAMPLES = (np.arange(24) + 0.5) / 24


class LostSubject:
    """Starts from the last detection. Its random numbers are seeded, so a run repeats exactly."""

    def __init__(
        self, scenario: Scenario, world: Surroundings, last_seen: Body, ago: float
    ) -> None:
        """They were last seen `ago` seconds before the first call of `guess`."""
        self._world, self._half_angle = world, scenario.sensor.half_angle
        self._gap = scenario.pursuer.radius + scenario.target.radius + BERTH
        self._random = random = np.random.default_rng(0)
        kinds = random.random(PARTICLES)
        spread = 0.55 if last_seen.speed > 0.5 * STROLL else np.pi
        headings = random.normal(last_seen.heading, spread, PARTICLES)
        headings[kinds < TURNS_BACK] += np.pi
        self._courses = np.exp(1j * headings)
        self._pace = max(last_seen.speed, STROLL)
        self._paces = self._pace * random.uniform(0.6, 1.4, PARTICLES) * (kinds < 1.0 - STANDS)
        self._points = np.full(PARTICLES, complex(last_seen.x, last_seen.y))
        self._weights = np.full(PARTICLES, 1.0 / PARTICLES)
        self._best, self._updated = last_seen._replace(turn_rate=0.0), -ago

    def guess(self, state: State, lost_for: float) -> Body:
        """The likeliest place and motion, so many seconds after the first call."""
        if (steps := int((lost_for - self._updated) / PERIOD + 1e-6)) > 0:
            self._updated += steps * PERIOD
            for _ in range(min(steps, 10)):
                self._walk()
            self._weights[self._ruled_out(state)] *= OVERLOOKED
            self._weights /= self._weights.sum()
            if 1.0 / (self._weights**2).sum() < 0.4 * PARTICLES:
                self._resample()
            self._best = self._likeliest(state)
        return self._best.after(lost_for - self._updated)

    def safe_speed(self, state: State, braking: float) -> float:
        """From which the vehicle could stop short of anywhere ahead that they may well be, m/s."""
        points = self._points[self._weights > PLAUSIBLE / PARTICLES]
        seen = (points - complex(*state.pursuer[:2])) * rect(1.0, -state.yaw)
        ahead = (seen.real > 0.0) & (abs(seen.imag) < self._gap + 0.3 * seen.real)
        run = abs(seen[ahead]).min(initial=np.inf) - self._gap
        return max(sqrt(braking * max(run, 0.0)), CREEP)

    def _walk(self) -> None:
        field, random = self._world.field, self._random
        courses = self._courses[:, None] * TURNS
        room = np.minimum(
            *(field.to_solid(self._points[:, None] + courses * d) for d in (0.3, 0.7))
        )
        liking = np.minimum(room, COMFORTABLE) - RELUCTANCE + random.normal(0.0, 0.06, room.shape)
        self._courses = courses[np.arange(PARTICLES), liking.argmax(axis=1)]
        chances, walking = random.random(PARTICLES), self._paces > 0.0
        changed = chances < np.where(walking, STOPS, SETS_OFF)
        self._paces = np.where(changed, self._pace * ~walking, self._paces)
        moved = self._points + self._courses * self._paces * PERIOD
        free = field.to_solid(moved) > np.minimum(field.to_solid(self._points), 0.2)
        self._points = np.where(free & field.patch.holds(moved, 0.5), moved, self._points)

    def _ruled_out(self, state: State) -> Mask:
        """Those that the camera would see, and those that stand where the vehicle does."""
        lines = self._points - state.camera
        in_picture = abs(np.angle(lines * rect(1.0, -state.boresight))) < 0.9 * self._half_angle
        underfoot = (abs(lines) < self._world.least_clearance) & (self._paces == 0.0)
        ruled_out: Mask = (in_picture & self._in_the_open(state)) | underfoot
        return ruled_out

    def _in_the_open(self, state: State) -> Mask:
        """Those with a line of sight from the camera."""
        lines = self._points - state.camera
        room = self._world.field.to_solid(state.camera + lines[:, None] * SAMPLES).min(axis=1)
        clear: Mask = room > 0.5 * abs(lines) / len(SAMPLES)
        return clear

    def _resample(self) -> None:
        """Systematically. Some of the copies change their pace, so that they part."""
        random = self._random
        marks = (np.arange(PARTICLES) + random.random()) / PARTICLES
        chosen = np.minimum(self._weights.cumsum().searchsorted(marks), PARTICLES - 1)
        self._points, self._courses = self._points[chosen], self._courses[chosen]
        afresh = self._pace * random.uniform(0.4, 1.5, PARTICLES)
        self._paces = np.where(random.random(PARTICLES) < 0.3, afresh, self._paces[chosen])
        self._weights = np.full(PARTICLES, 1.0 / PARTICLES)

    def _likeliest(self, state: State) -> Body:
        """The densest particle, leaning to the last choice, and to those that a turn would show."""
        points, last = self._points, complex(self._best.x, self._best.y)
        near = self._weights * np.exp(-0.5 * (abs(points[:, None] - points) / CLUSTER) ** 2)
        scores = near.sum(axis=1) * (1.0 + (abs(points - last) < 2.0 * CLUSTER))
        best = np.where(self._in_the_open(state), AT_A_GLANCE * scores, scores).argmax()
        velocity = complex(np.average(self._courses * self._paces, weights=near[best]))
        x, y = float(points[best].real), float(points[best].imag)
        return Body(x, y, direction(velocity), abs(velocity))
