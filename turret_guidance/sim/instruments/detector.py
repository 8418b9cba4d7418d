"""Where the subject is reported to be, before noise."""

from collections import deque

import numpy as np
from scipy.spatial.transform import Rotation

from turret_guidance.model.geometry import in_picture, line_of_sight
from turret_guidance.model.state import Body, Space, State
from turret_guidance.scenario.actuator import Array
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.instruments.topic import run_time
from turret_guidance.sim.site import Site

LEVEL = Space(height=0.0)


class Detector:
    """A beacon or, with `tracker.uses_sensor`, a camera that must see the subject."""

    def __init__(self, scenario: Scenario, site: Site) -> None:
        """`plant.stamp_lag` is rounded to whole ticks."""
        self._scenario, self._site = scenario, site
        self._lag = round(scenario.plant.stamp_lag * scenario.rate)
        self._history: deque[tuple[int, State]] = deque(maxlen=self._lag + 1)

    def record(self, stamp: int, state: State) -> None:
        """Take each tick's true state."""
        self._history.append((stamp, state))

    def detect(self) -> tuple[Body, float] | None:
        """The subject and their height, for a message stamped at the latest tick.

        A late stamp makes tf2 place the old picture by the camera's present pose.
        """
        if len(self._history) <= self._lag:
            return None
        (stamp, then), (_, now) = self._history[0], self._history[-1]
        target, z, sensor = then.target, (then.space or LEVEL).target_z, self._scenario.sensor
        if not self._scenario.tracker.uses_sensor:
            return target, z
        if not in_picture(line_of_sight(then), sensor) or self._site.hides(then, run_time(stamp)):
            return None
        if not self._lag:
            return target, z
        (origin, attitude), (new_origin, new_attitude) = map(self._camera_pose, (then, now))
        pictured = attitude.inv().apply(np.array([target.x, target.y, z]) - origin)
        x, y, z = (new_origin + new_attitude.apply(pictured)).tolist()
        heading = target.heading + now.boresight - then.boresight
        return target._replace(x=x, y=y, heading=heading), z

    def _camera_pose(self, state: State) -> tuple[Array, Rotation]:
        space = state.space or LEVEL
        body = Rotation.from_euler("ZYX", [state.yaw, space.pitch, space.roll])
        origin = np.array([state.camera.real, state.camera.imag, space.height + space.target_z])
        return origin, body * Rotation.from_euler("ZY", [state.pan, space.tilt])
