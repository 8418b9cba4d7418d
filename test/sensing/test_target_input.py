"""Lost subjects, late stamps and wandering fixes."""

import re
from math import cos, sin
from random import Random

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from benchmarks.trials import stack
from test.support import SECOND
from turret_guidance import BodySample, JointSample, load_scenario
from turret_guidance.sensing.inputs import Inputs

PIVOT = np.array([0.3, -0.2, 0.8])
CAMERA = {
    "target.message": "point", "tracker.uses_sensor": True, "tilt.joint": "tilt",
    "turret.x": PIVOT[0], "turret.y": PIVOT[1], "turret.z": PIVOT[2],
}  # fmt: skip


def vehicle(t):
    """From the origin along x, swaying about every axis."""
    angles = [0.3 * sin(1.1 * t), 0.1 * sin(1.3 * t), 0.1 * sin(0.9 * t)]
    return np.array([t, 0.0, 0.0]), Rotation.from_euler("ZYX", angles)


def joints(t):
    return 0.4 * sin(1.5 * t), 0.2 * sin(t)


def camera(t):
    place, attitude = vehicle(t)
    return place + attitude.apply(PIVOT), attitude * Rotation.from_euler("ZY", joints(t))


def pictured(t, point):
    place, attitude = camera(t)
    return attitude.apply(point - place, inverse=True)


def placed(t, picture):
    place, attitude = camera(t)
    return place + attitude.apply(picture)


def walker(t):
    return np.array([6 + 0.8 * t, 2 + sin(0.3 * t), 1.6])


def own_samples(t):
    """The odometry, the pan and the tilt, each without its stamp."""
    place, attitude = vehicle(t)
    spin = (attitude.inv() * vehicle(t + 1e-4)[1]).as_rotvec() / 1e-4
    motion = place, attitude.as_quat(), attitude.apply([1.0, 0, 0], inverse=True), spin
    pan, tilt = joints(t)
    odometry = "odom", *(tuple(part.tolist()) for part in motion)
    return odometry, (pan, 0.6 * cos(1.5 * t)), (tilt, 0.2 * cos(t))


OWN = [own_samples(step / 10) for step in range(100)]


class Watched:
    """Feeds the inputs at 10 Hz. `report` gives the target's position at a time."""

    def __init__(self, report, seconds=6, **values):
        self.warnings, rows = [], []
        inputs = Inputs(load_scenario("rover", CAMERA | values), self._warn)
        for step, (odometry, pan, tilt) in enumerate(OWN[: 10 * seconds]):
            t, now, target = step / 10, SECOND + step * SECOND // 10, inputs.target
            inputs.pursuer.receive(BodySample(now, *odometry), now)
            inputs.turret.receive(JointSample(now, *pan), now)
            inputs.tilt.receive(JointSample(now, *tilt), now)
            target.receive(BodySample(now, "odom", tuple(map(float, report(t)))), now)
            rows.append((t, not target.trouble(now), *target.at(now)[:2], target.z))
        self.t, usable, *estimate = np.array(rows).T
        self.usable, self.estimate = usable > 0, np.transpose(estimate)

    def _warn(self, _key, text):
        self.warnings += [text] * text.startswith("target")

    def during(self, start, end=np.inf):
        return (self.t >= start) & (self.t < end)

    def error(self, truth=walker):
        return np.linalg.norm(self.estimate - [truth(t) for t in self.t], axis=1)


def noise(sigma, seed=0):
    random = Random(seed)
    return lambda: np.array([random.gauss(0, sigma), random.gauss(0, sigma), 0.0])


def late(lag, sigma=0.0):
    """A detection that is placed with the pose of `lag` seconds after its picture."""
    error = noise(sigma)
    return lambda t: placed(t, pictured(t - lag, walker(t - lag)) + error())


@pytest.mark.parametrize("lag", [0.13, 0.5])
def test_a_declared_lag_is_undone_through_the_pose_the_pan_and_the_tilt(lag):
    watched = Watched(late(lag), **{"tracker.stamp_lag": lag})
    assert watched.error()[watched.during(3)].max() < 0.1
    assert not any("late" in text for text in watched.warnings)
    assert Watched(late(lag)).error()[watched.during(3)].max() > 2 * lag


@pytest.mark.parametrize(("lag", "declared"), [(0.0, 0.0), (0.2, 0.0), (0.55, 0.2), (0.0, 0.3)])
def test_a_lag_that_is_not_the_declared_one_is_estimated(lag, declared):
    watched = Watched(late(lag, 0.03), 10, **{"tracker.stamp_lag": declared})
    told = {float(each) for each in re.findall(r"about (\S+) s late", " ".join(watched.warnings))}
    assert told == ({lag} if lag != declared else set())


@pytest.mark.parametrize(("sigma", "misplaced"), [(0.0, 0.0), (0.02, 0.0), (0.2, 0.0), (0.1, 0.05)])
def test_a_detection_that_sticks_in_the_picture_is_lost_until_it_moves(sigma, misplaced):
    error, last = noise(sigma), []

    def detect(t):
        if not 3 < t < 6:
            last[:] = pictured(t, walker(t)) + error()
        return placed(t, last)

    watched = Watched(detect, 8, **{"turret.x": PIVOT[0] + misplaced})
    assert watched.usable[watched.during(0.3, 3)].all()
    assert not watched.usable[watched.during(4.4, 6)].any()
    assert any("camera's picture" in text for text in watched.warnings)
    assert watched.usable[watched.during(7)].all()


@pytest.mark.parametrize(
    ("sent", "sigma", "said"),
    [
        ((0, 0, 0), 0.0, "no fix"),
        ((0, 0, 0), 0.05, "no fix"),
        ((-1, -1, 0), 0.05, "frozen"),
        ((9999, 9999, 9999), 0.3, "frozen"),
        ("last", 0.05, "frozen"),
    ],
)
def test_a_beacon_without_a_fix_is_lost_where_it_was(sent, sigma, said):
    error, last = noise(sigma), []

    def beacon(t):
        if not 3 < t < 6:
            last[:] = walker(t) + error()
        return last if sent == "last" or not 3 < t < 6 else sent

    watched = Watched(beacon, 8)
    assert not watched.usable[watched.during(4.5, 6)].any()
    assert any(said in text for text in watched.warnings)
    assert watched.error()[watched.during(1)].max() < 1 + 5 * sigma
    assert watched.usable[watched.during(6.5)].all()


def test_a_beacon_that_starts_without_a_fix_is_not_taken_to_be_on_the_vehicle():
    watched = Watched(lambda t: walker(t) * (t >= 2), 4)
    assert not watched.usable[watched.during(0, 2)].any()
    assert watched.usable[watched.during(2.5)].all()


@pytest.mark.parametrize(
    "truth",
    [
        lambda _: (5, 3, 0),
        lambda t: (5, min(t, 2), 0),
        lambda t: (0, t - 3, 0),
        lambda t: (0, min(t - 2, 0), 0),
        lambda t: (t + 4, 0, 0),
    ],
    ids=["stands", "stops dead", "passes the origin", "stops at the origin", "keeps pace"],
)
def test_exact_positions_of_a_real_subject_trip_nothing(truth):
    watched = Watched(truth)
    assert watched.warnings == []
    assert watched.usable[2:].all()
    assert watched.error(truth)[-1] < 0.01


class Latched(stack.DetectionLatchedInThePicture):
    lost = settled = 6
    seconds = 22


class Zeros(stack.ZerosForNoFix):
    outage, settled, seconds = (5, 9), 17, 22


class LateStampsOnAFixedCamera(stack.DetectionsStampedLate):
    """The vehicle's own turn points the camera, so a late stamp sets it swinging."""

    settings = stack.CameraFollower.settings | {"turret.min_pan": 0, "turret.max_pan": 0}
    lag, seconds = 0.3, 25


class TheirLagDeclared(LateStampsOnAFixedCamera):
    settings = LateStampsOnAFixedCamera.settings | {"tracker.stamp_lag": 0.3}

    def right(self):
        return self.calm() and not self.told_of_lateness()


class Wandering(stack.StandingSubjectWithWanderingFix):
    seconds = 50


@pytest.mark.parametrize(
    ("seed", "case"),
    list(enumerate([Latched, Zeros, LateStampsOnAFixedCamera, TheirLagDeclared, Wandering])),
)
def test_a_following_rover_ends_as_its_user_would_expect(seed, case):
    right, seen = stack.outcome(case, seed)
    assert right, seen
