"""A rover in a building of boxes. Its geometry is exact, and shares no code with the product."""

import cmath
import math

import numpy as np

from turret_guidance import BodySample, GridSample, Guidance, JointSample, ScanSample, load_scenario

RATE, RADIUS, PERSON, SECOND = 20, 0.25, 0.2, 10**9
ROVER = {
    "after_capture": "follow", "rate": RATE, "deadline": 60, "target.message": "point",
    "sensor.range": 5, "sensor.min_range": 0.8, "sensor.half_angle": 0.5,
    "pursuer.speed": 0, "pursuer.slowest": 0, "pursuer.fastest": 2, "pursuer.max_surge": 1.5,
    "pursuer.max_accel": 2, "pursuer.accel_scale": 2, "pursuer.max_yaw_rate": 2,
    "pursuer.actuator.lag": 0.15, "pursuer.radius": RADIUS, "target.radius": PERSON,
    "turret.pan": 0, "turret.min_pan": -2.8, "turret.max_pan": 2.8, "turret.max_rate": 1.5,
    "turret.max_torque": 4, "turret.torque_scale": 4, "obstacles.map": True,
}  # fmt: skip
SCAN_ONLY = {"obstacles.map": False, "obstacles.scan": True}
OUTER_WALLS = [(-1, -1, 15, 0), (-1, 8, 15, 9), (-1, -1, 0, 9), (14, -1, 15, 9)]
"""Boxes are left, bottom, right and top. These leave a hall of 14 m by 8."""
DOORWAY = [(6.9, 0, 7.1, 5.5), (6.9, 6.7, 7.1, 8)]


def distance_to(boxes, points):
    left, bottom, right, top = np.array(boxes, float).T
    points = np.asarray(points)[..., None]
    x, y = points.real, points.imag
    return np.hypot(x - np.clip(x, left, right), y - np.clip(y, bottom, top)).min(axis=-1)


def ray_lengths(boxes, people, start, angles):
    """To the first box or person along each angle."""
    rays = np.exp(1j * (np.atleast_1d(angles) + 1e-9))[:, None]
    left, bottom, right, top = np.array(boxes, float).T
    xs = np.sort([(edge - start.real) / rays.real for edge in (left, right)], axis=0)
    ys = np.sort([(edge - start.imag) / rays.imag for edge in (bottom, top)], axis=0)
    enters, leaves = np.maximum(xs[0], ys[0]), np.minimum(xs[1], ys[1])
    lengths = np.where((enters > 0) & (enters < leaves), enters, np.inf).min(axis=1)
    for person in people:
        seen = (person - start) / rays[:, 0]
        near = seen.real - np.sqrt(np.maximum(PERSON**2 - seen.imag**2, 0))
        lengths = np.where((abs(seen.imag) < PERSON) & (near > 0), np.fmin(lengths, near), lengths)
    return lengths


def grid_of(boxes, yaw=0.0, resolution=0.05, free=0):
    """A map of 20 m square round the hall, whose axes are turned by `yaw`."""
    along, axis = (np.arange(round(20 / resolution)) + 0.5) * resolution, cmath.rect(1, yaw)
    corner = 7 + 4j - (10 + 10j) * axis
    points = corner + (along + 1j * along[:, None]) * axis
    cells = np.full(points.shape, free, np.int8)
    for left, bottom, right, top in boxes:
        x, y = points.real, points.imag
        cells[(left <= x) & (x <= right) & (bottom <= y) & (y <= top)] = 100
    return GridSample(SECOND, "map", (corner.real, corner.imag, yaw), resolution, cells)


def walk(*corners, pace=1.0, after=1.0):
    """Where someone is at each time, who sets off `after` seconds and stays at the last corner."""
    times = after + np.r_[0, np.cumsum(abs(np.diff(corners)))] / pace
    return lambda time: complex(np.interp(time, times, corners))


class Drive:
    """A run, which may be changed and continued. It fails the test as soon as a box is touched."""

    def __init__(self, boxes, start, heading=0.0, subject=None, values=None):
        self.boxes, self.subject, self.bystanders = [*OUTER_WALLS, *boxes], subject, []
        self.scenario, self.warnings = load_scenario("paper", ROVER | (values or {})), []
        self.guidance = Guidance(self.scenario, lambda key, text: self.warnings.append(text))
        self.place, self.heading, self.beams = start, heading, np.linspace(-1, 1, 361)[1:] * math.pi
        self.speed = self.yaw_rate = self.pan = self.pan_rate = 0.0
        self.track, self.speeds, self.seen, self.outputs = [], [], [], []
        self.guidance.receive("map", grid_of(self.boxes), SECOND)

    @property
    def now(self):
        return SECOND + len(self.track) * SECOND // RATE

    def run(self, seconds, until=lambda: False):
        for _ in range(round(seconds * RATE)):
            self._sense(len(self.track) / RATE)
            self.outputs.append(output := self.guidance.step(self.now))
            assert "internal error" not in output.reason
            self._move(output)
            assert distance_to(self.boxes, self.place) >= min(RADIUS, self._first_clearance())
            if until():
                break
        return self

    def sees(self, point, people=()):
        offset = point - self.place
        angle = cmath.phase(offset)
        off = abs(math.remainder(angle - self.heading - self.pan, math.tau))
        clear = ray_lengths(self.boxes, people, self.place, angle)[0] > abs(offset) - PERSON
        return clear and off <= 0.5 and abs(offset) <= self.scenario.sensor.range

    def _first_clearance(self):
        return distance_to(self.boxes, self.track[0]) - 0.01

    def _sense(self, time):
        now, (x, y), receive = self.now, (self.place.real, self.place.imag), self.guidance.receive
        facing = (0, 0, math.sin(self.heading / 2), math.cos(self.heading / 2))
        twist = (self.speed, 0, 0), (0, 0, self.yaw_rate)
        receive("pursuer", BodySample(now, "map", (x, y, 0), facing, *twist), now)
        receive("turret", JointSample(now, self.pan, self.pan_rate), now)
        people = [each(time) for each in self.bystanders]
        if self.subject:
            subject = self.subject(time)
            self.seen.append(self.sees(subject, people))
            people.append(subject)
            if self.seen[-1] or not self.scenario.tracker.uses_sensor:
                receive("target", BodySample(now, "map", (subject.real, subject.imag, 0)), now)
        if self.scenario.obstacles.scan and self.beams is not None and len(self.track) % 2 == 0:
            ranges = ray_lengths(self.boxes, people, self.place, self.heading + self.beams)
            first, step = self.beams[0], self.beams[1] - self.beams[0]
            scan = ScanSample(now, "map", (x, y, self.heading), first, step, 0.05, 12, ranges)
            receive("scan", scan, now)

    def _move(self, output):
        self.track.append(self.place)
        self.speed += min(max(output.speed - self.speed, -1.5 / RATE), 1.5 / RATE)
        self.yaw_rate += (output.yaw_rate - self.yaw_rate) * -math.expm1(-1 / (0.15 * RATE))
        self.place += cmath.rect(self.speed / RATE, self.heading + 0.5 * self.yaw_rate / RATE)
        self.heading += self.yaw_rate / RATE
        self.pan += (self.pan_rate + 0.5 * output.torque / RATE) / RATE
        self.pan_rate += output.torque / RATE
        self.speeds.append(self.speed)
