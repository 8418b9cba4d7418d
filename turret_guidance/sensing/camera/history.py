"""Where the camera was and where it looked, at any recent time, as tf2 would give it."""

from bisect import bisect_left
from cmath import rect
from collections import deque
from operator import itemgetter
from typing import NamedTuple

from turret_guidance.model.sight import camera_offset
from turret_guidance.model.state import Vector3, wrap
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS

SAMPLES, SPACING = 2048, NANOSECONDS // 250
"""So many samples are kept, at least this far apart, which covers any `tracker.stamp_lag`."""
X, Y, Z = range(3)


class CameraPose(NamedTuple):
    """The pivot, and the angles from the world's axes to the camera's, in the order applied."""

    position: Vector3
    yaw: float
    pitch: float
    roll: float
    pan: float
    tilt: float

    def to_picture(self, point: Vector3) -> Vector3:
        """A point of the world, as forward, left and up from the camera."""
        vector = [there - here for there, here in zip(point, self.position, strict=True)]
        for axis, angle in self._rotations():
            _rotate(vector, axis, -angle)
        return vector[X], vector[Y], vector[Z]

    def to_world(self, pictured: Vector3) -> Vector3:
        """The inverse."""
        vector, (x, y, z) = list(pictured), self.position
        for axis, angle in reversed(self._rotations()):
            _rotate(vector, axis, angle)
        return x + vector[X], y + vector[Y], z + vector[Z]

    def _rotations(self) -> list[tuple[int, float]]:
        return [(Z, self.yaw), (Y, self.pitch), (X, self.roll), (Z, self.pan), (Y, self.tilt)]


def _rotate(vector: list[float], axis: int, angle: float) -> None:
    first, second = (axis + 1) % 3, (axis + 2) % 3
    turned = complex(vector[first], vector[second]) * rect(1.0, angle)
    vector[first], vector[second] = turned.real, turned.imag


class Series:
    """Recent samples of some lengths and angles, with straight lines between them."""

    def __init__(self) -> None:
        """Start with none."""
        self._samples: deque[tuple[int, list[float]]] = deque(maxlen=SAMPLES)

    def add(self, stamp: int, angles: list[float], lengths: Vector3 | tuple[()] = ()) -> None:
        """Take the newest. Angles are unwrapped, so that they interpolate the short way round."""
        samples = self._samples
        if samples and stamp <= samples[-1][0]:
            samples.clear()
        if samples:
            angles = [
                old + wrap(new - old) for old, new in zip(samples[-1][1], angles, strict=False)
            ]
        if len(samples) > 1 and samples[-1][0] - samples[-2][0] < SPACING:
            samples.pop()
        samples.append((stamp, [*angles, *lengths]))

    def at(self, stamp: int, reach: int) -> list[float] | None:
        """The angles and then the lengths, or None before the first or beyond `reach` of any."""
        samples = self._samples
        if len(samples) < 2 or stamp < samples[0][0]:
            return None
        index = min(max(bisect_left(samples, stamp, key=itemgetter(0)), 1), len(samples) - 1)
        (start, before), (end, after) = samples[index - 1], samples[index]
        if min(abs(stamp - start), abs(stamp - end)) > reach:
            return None
        share = (stamp - start) / (end - start)
        return [old + share * (new - old) for old, new in zip(before, after, strict=True)]


class CameraHistory:
    """The vehicle's poses and the joints' angles, each by its own stamps."""

    def __init__(self, scenario: Scenario) -> None:
        """Start with none."""
        self._scenario = scenario
        self.clear()

    def clear(self) -> None:
        """Forget them all."""
        self.frame = ""
        self._vehicle, self.pan, self.tilt = Series(), Series(), Series()

    def add_vehicle(self, stamp: int, frame: str, position: Vector3, attitude: Vector3) -> None:
        """Take a pose, whose `attitude` is the yaw, pitch and roll."""
        if frame != self.frame:
            self.frame, self._vehicle = frame, Series()
        self._vehicle.add(stamp, list(attitude), position)

    def at(self, stamp: int) -> CameraPose | None:
        """The camera at a time, or None if that is not known."""
        scenario = self._scenario
        reach = round(scenario.timeout * NANOSECONDS)
        vehicle, pan = self._vehicle.at(stamp, reach), self.pan.at(stamp, reach)
        fixed_tilt = [scenario.tilt.min if scenario.spatial else 0.0]
        tilt = self.tilt.at(stamp, reach) if scenario.tilt.driven else fixed_tilt
        if vehicle is None or pan is None or tilt is None:
            return None
        yaw, pitch, roll, x, y, z = vehicle
        pivot, up = camera_offset(scenario.turret, roll, pitch)
        place = complex(x, y) + pivot * rect(1.0, yaw)
        return CameraPose((place.real, place.imag, z + up), yaw, pitch, roll, pan[0], tilt[0])
