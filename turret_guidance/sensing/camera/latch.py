"""A detector that has lost the subject, and repeats their last place in the picture.

Placed through the moving camera, that place moves as a subject would, and can never be caught up.
"""

from cmath import rect
from collections import deque
from statistics import median

import numpy as np

from turret_guidance.sensing.body.freezes import FROZEN_AFTER, REPEATS
from turret_guidance.sensing.gate import GATE

SAME = {True: 0.2, False: 0.005}
"""A place repeats if it moves by less than this share of its usual step: if noisy, and if not."""
FINEST, FAR = 1e-3, 0.01
"""Shares of the sensor's range: what the camera's own errors may cause, and clear motion."""
TIMING = 0.03
"""How far the sender's idea of the camera's pose may be from ours, s."""
RUN, SPACING = range(15, 129), 0.08
"""How many places are compared when they carry fresh noise, and how far apart at least, s."""
MIRRORED = 3.0
"""By what factor the subject's changes of motion must exceed their scatter in the picture."""


class LatchDetector:
    """Either the noise in the picture stops, or the subject mirrors the camera's manoeuvres."""

    def __init__(self, sensor_range: float) -> None:
        """Start with no detection."""
        self.latched = False
        self.echo = False
        """Whether the last detection is an old measurement sent again, since noise would differ."""
        self._finest, self._far = FINEST * sensor_range, FAR * sensor_range
        self._time, self._position, self._path = -np.inf, 0j, 0j
        self._anchor, self._release = 0j, 0.0
        """The place in the picture that may be repeating, and how far from it a latch ends."""
        self._since, self._origin, self._repeats = 0.0, 0j, 0
        self._steps: deque[float] = deque(maxlen=9)
        self._run: deque[tuple[float, complex, complex]] = deque(maxlen=RUN[-1])

    def update(
        self,
        time: float,
        position: complex,
        pictured: complex,
        gaze: float,
        sigma: float,
        noisy: bool,
    ) -> None:
        """Take a detection in the world and in the camera's frame, and the camera's heading.

        `sigma` is the positions' noise, which may be no more than their curvature unless `noisy`.
        """
        interval, step = time - self._time, position - self._position
        self._time, self._position = time, position
        self._path += step * rect(1.0, -gaze)
        if self.latched:
            slack = self._finest + TIMING * abs(step) / max(interval, TIMING)
            if abs(pictured - self._anchor) <= self._release + slack:
                return
            self.latched = False
            self._run.clear()
        if self._has_stopped(pictured, sigma, noisy):
            self.latched, self._release = True, 2.0 * sigma
        elif self._mirrors_the_camera(pictured, sigma):
            self.latched, self._release = True, GATE * sigma
            self._anchor = sum(place for _, place, _ in self._run) / len(self._run)

    def _has_stopped(self, pictured: complex, sigma: float, noisy: bool) -> bool:
        """Whether the place in the picture, which used to change, has abruptly ceased to."""
        step = abs(pictured - self._anchor)
        usual = median(self._steps) if len(self._steps) >= REPEATS else 0.0
        usual = min(usual, 2.0 * sigma) if noisy else usual * (usual > self._finest)
        if step >= SAME[noisy] * usual:
            self._steps.append(step)
            self._anchor, self._since, self._origin = pictured, self._time, self._position
            self.echo, self._repeats = False, 0
            return False
        self.echo, self._repeats = noisy, self._repeats + 1
        lasting = self._time - self._since > FROZEN_AFTER and self._repeats >= REPEATS
        return lasting and (noisy or abs(self._position - self._origin) > self._far)

    def _mirrors_the_camera(self, pictured: complex, sigma: float) -> bool:
        """Whether it stays put in the picture, though it changes its speed or turn to do so.

        In the camera's axes, a steady motion makes a path that grows evenly with time.
        """
        run = self._run
        if run and self._time - run[-1][0] < SPACING:
            return False
        if run and abs(pictured - run[0][1]) > GATE * sigma + self._finest:
            run.clear()
        run.append((self._time, pictured, self._path))
        if len(run) < RUN[0]:
            return False
        samples = np.array(run)
        times, places, path = (samples - samples.mean(axis=0)).T
        manoeuvres = np.std(path - times * (times @ path) / (times @ times))
        scatter = np.std(places)
        return bool(
            scatter < 1.7 * sigma + self._finest and manoeuvres > MIRRORED * scatter + self._far
        )
