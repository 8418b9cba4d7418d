"""A rover follows a walker from within a real robot's stack.

usage: python -m benchmarks.trials.stack [--seed N] [CASE...]

A case changes one thing about the base, the mount or the detector, and `right` states the result
that its user would expect. Prints a line for each case and then, as JSON, the names of those that
ended wrongly. Exits 1 if there are any. A parameter that is refused counts as wrong.
"""

import argparse
import cmath
import json
import math
import random
import re
import sys
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from benchmarks.trials.follow import clip
from turret_guidance import BodySample, Guidance, InputError, JointSample, Output, load_scenario

DT, START, TICK = 0.01, 10**18, 10**7
SETTINGS = {
    "law": "predictive",
    "after_capture": "follow",
    "rate": 20,
    "deadline": 60,
    "target.message": "point",
    "sensor.range": 8,
    "sensor.min_range": 1.5,
    "sensor.half_angle": 0.5,
    "pursuer.slowest": 0,
    "pursuer.fastest": 2,
    "pursuer.max_surge": 1,
    "pursuer.max_accel": 1,
    "pursuer.max_yaw_rate": 1,
    "turret.drive": "rate",
    "turret.torque_scale": 0.1,
    "turret.max_torque": 2,
    "turret.max_rate": 1,
    "turret.min_pan": -2.5,
    "turret.max_pan": 2.5,
}


class Moment(NamedTuple):
    """The truth at one tick, and the command in force. Positions are complex numbers."""

    t: float
    subject: complex
    camera: complex
    gaze: float
    speed: float
    output: Output

    @property
    def picture(self):
        """The subject in the camera's frame."""
        return (self.subject - self.camera) * cmath.rect(1, -self.gaze)

    def placed(self, picture):
        """A point of the camera's frame in `odom`, as tf2 gives it for this moment."""
        return self.camera + picture * cmath.rect(1, self.gaze)


class Follower:
    """A healthy differential rover with a rate-driven pan follows a walker's late, noisy beacon."""

    settings, seconds, settled = {}, 70, 10
    pivot, noise, delay, height = 0j, 0.05, 10, 0

    def __init__(self, seed=0):
        self.keys, self.rng = SETTINGS | self.settings, random.Random(seed)
        self.t = self.yaw = self.speed = self.yaw_rate = self.pan = self.pan_rate = 0.0
        self.place, self.past, self.warnings = 0j, [], {}
        self.pace, self.phase = self.rng.uniform(0.9, 1.2), self.rng.uniform(0, math.tau)
        self.side = self.rng.choice((-1, 1))
        self.subject = self.start()

    def start(self):
        return cmath.rect(self.rng.uniform(5, 7), self.rng.uniform(-0.2, 0.2))

    def walk(self):
        """The subject's velocity. They weave, and from 30 s slow to a stand and set off again."""
        pace = self.pace * clip((abs(self.t - 39) - 3) / 6, 0, 1)
        return cmath.rect(pace, math.sin(self.t / 4 + self.phase))

    def wheels(self, speed, yaw_rate):
        """What the base makes of a command."""
        return speed, yaw_rate

    def mount(self, rate):
        """The joint's rate under a command."""
        return rate

    def error(self):
        return complex(self.rng.gauss(0, self.noise), self.rng.gauss(0, self.noise))

    def detect(self, then):
        """The subject's position in `odom` for the stamp of a past moment, or None."""
        return then.subject + self.error()

    def sense(self, guidance, tick):
        now = START + tick * TICK
        if tick % 2 == 0:
            attitude = (0, 0, math.sin(self.yaw / 2), math.cos(self.yaw / 2))
            guidance.receive(
                "pursuer",
                BodySample(
                    now,
                    "odom",
                    (self.place.real, self.place.imag, 0),
                    attitude,
                    (self.speed, 0, 0),
                    (0, 0, self.yaw_rate),
                ),
                now,
            )
            guidance.receive("turret", JointSample(now, self.pan, self.pan_rate), now)
        taken = tick - self.delay
        if taken >= 0 and taken % 10 == 0 and (seen := self.detect(self.past[taken])) is not None:
            guidance.receive(
                "target",
                BodySample(START + taken * TICK, "odom", (seen.real, seen.imag, self.height)),
                now,
            )

    def move(self, output):
        speed, self.yaw_rate = self.wheels(output.speed, output.yaw_rate)
        self.speed += clip(speed - self.speed, -3 * DT, 3 * DT)
        self.place += cmath.rect(self.speed * DT, self.yaw + self.yaw_rate * DT / 2)
        self.yaw += self.yaw_rate * DT
        pan = clip(
            self.pan + self.mount(output.joint_rate) * DT,
            self.keys["turret.min_pan"],
            self.keys["turret.max_pan"],
        )
        self.pan, self.pan_rate = pan, (pan - self.pan) / DT
        self.subject += self.walk() * DT

    def warn(self, _key, text):
        self.warnings[text] = self.t

    def run(self):
        guidance = Guidance(load_scenario("follow_walker", self.keys), self.warn)
        for tick in range(round(self.seconds / DT)):
            self.t = tick * DT
            self.sense(guidance, tick)
            if tick % 5 == 0:
                output = guidance.step(START + tick * TICK)
            camera = self.place + self.pivot * cmath.rect(1, self.yaw)
            self.past.append(
                Moment(self.t, self.subject, camera, self.yaw + self.pan, self.speed, output)
            )
            self.move(output)
        return self

    def during(self, start, end=math.inf):
        return [moment for moment in self.past if start <= moment.t < end]

    def in_picture(self, moment):
        return abs(cmath.phase(moment.picture)) <= self.keys["sensor.half_angle"]

    def view(self):
        """The share of the time since `settled` with the subject in the real camera's view."""
        near, far, judged = (
            self.keys["sensor.min_range"],
            self.keys["sensor.range"],
            self.during(self.settled),
        )
        return fmean(
            self.in_picture(moment) and near <= abs(moment.picture) <= far for moment in judged
        )

    def driven(self, start):
        return sum(abs(moment.speed) for moment in self.during(start)) * DT

    def called_stuck(self):
        return any(moment.output.mount_fault for moment in self.past)

    def follows(self):
        return self.view() >= 0.9 and not self.called_stuck()

    def seen(self):
        claimed = fmean(moment.output.view.in_view for moment in self.during(self.settled))
        return (
            f"from {self.settled} s view {self.view():.2f} (claimed {claimed:.2f}), "
            f"drove {self.driven(self.settled):.1f} m; "
            f"stuck {self.called_stuck()}, warned {bool(self.warnings)}"
        )

    def right(self):
        return self.follows()


class HeldForFiveSeconds(Follower):
    """A collision monitor downstream zeroes the wheels for 5 s, and then lets go."""

    holds, settled = [(15, 20)], 40

    def wheels(self, speed, yaw_rate):
        return (
            (0.0, 0.0)
            if any(start <= self.t < end for start, end in self.holds)
            else (speed, yaw_rate)
        )


class ReleasedFromAHold(HeldForFiveSeconds):
    """The wheels are held for only 2 s, and then each command goes straight to the motors."""

    holds, settled, seconds = [(15, 17)], 25, 40

    def walk(self):
        return self.pace

    def lead(self):
        """How far the command gets ahead of the true speed, from a second into the hold."""
        return max(
            moment.output.speed - moment.speed for moment in self.during(self.holds[0][0] + 1)
        )

    def seen(self):
        return f"{super().seen()}; commanded {self.lead():.2f} m/s over the true speed"

    def right(self):
        """A tick of max_surge, and enough to start a base that ignores small commands."""
        return (
            self.follows()
            and self.lead() <= self.keys["pursuer.max_surge"] / self.keys["rate"] + 0.4
        )


class WheelDeadband(Follower):
    """The base ignores speeds under 0.3 m/s, as a legged robot does, and the subject browses."""

    least_speed, seconds = 0.3, 90

    def walk(self):
        return self.pace * (0.08 if 10 <= self.t < 60 else 1)

    def wheels(self, speed, yaw_rate):
        return speed if abs(speed) >= self.least_speed else 0.0, yaw_rate


class CarWithSubjectBehind(Follower):
    """A car with a turning radius of 2 m is at rest, and the subject stands 9 to 12 m behind."""

    settings, seconds, settled = {"pursuer.min_turn_radius": 2}, 50, 35

    def start(self):
        return cmath.rect(self.rng.uniform(9, 12), math.pi + self.rng.uniform(-0.2, 0.2))

    def walk(self):
        return 0j

    def wheels(self, speed, yaw_rate):
        most = abs(self.speed) / self.keys["pursuer.min_turn_radius"]
        return speed, clip(yaw_rate, -most, most)


class SelfStabilisingGimbal(Follower):
    """The gimbal holds its heading: it takes a rate in the world, and gives pan from the nose."""

    lens = {"sensor.half_angle": 0.2}
    settings = lens | {"turret.stabilised": True}

    def mount(self, rate):
        return rate - self.yaw_rate


class PanRateDeadband(Follower):
    """The mount ignores rates under its slowest, as a PTZ camera does."""

    least_rate = 0.15

    def mount(self, rate):
        return rate if abs(rate) >= self.least_rate else 0.0


class CameraOffCentre(Follower):
    """The pivot is 0.6 m from the odometry's origin, the lens is narrow, and the subject near."""

    pivot, noise = 0.4 + 0.45j, 0.02
    lens = {"sensor.half_angle": 0.08, "sensor.range": 5, "sensor.min_range": 1}
    settings = lens | {"turret.x": pivot.real, "turret.y": pivot.imag}


class CameraFollower(Follower):
    """A healthy detector finds the subject, and tf2 places them in `odom` as of the stamp."""

    settings = {"tracker.uses_sensor": True}

    def detect(self, then):
        return then.placed(then.picture + self.error()) if self.in_picture(then) else None

    def restlessness(self):
        """The root mean square rate at which the subject crosses the picture, rad/s."""
        steps = [
            cmath.phase(after.picture / before.picture)
            for before, after in pairwise(self.during(self.settled))
        ]
        return math.sqrt(fmean(step**2 for step in steps)) / DT

    def calm(self):
        return self.follows() and self.restlessness() <= 0.2

    def told_of_lateness(self):
        return any(
            re.search(r"\b(late|lateness|latency|lag|lags|stamp_lag)\b", text)
            for text in self.warnings
        )

    def seen(self):
        return (
            f"{super().seen()}; shook {self.restlessness():.2f} rad/s, "
            f"told of lateness {self.told_of_lateness()}"
        )

    def right(self):
        return self.calm() and not self.told_of_lateness()


class DetectionsStampedLate(CameraFollower):
    """The stamp is 0.25 s after the picture, so tf2 uses the wrong pose and pan."""

    lag, delay = 0.25, 1

    def detect(self, then):
        taken = self.past[max(round((then.t - self.lag) / DT), 0)]
        return then.placed(taken.picture + self.error()) if self.in_picture(taken) else None

    def right(self):
        return self.calm() or self.told_of_lateness()


class StampLagDeclared(DetectionsStampedLate):
    """The same detections, once their user has said how late the stamps are."""

    settings = CameraFollower.settings | {"tracker.stamp_lag": 0.25}

    def right(self):
        return self.calm()


class FixedCameraAtACorner(CameraFollower):
    """The camera cannot pan. The subject turns a corner, is hidden for 5 s, and waits aside."""

    settings = CameraFollower.settings | {"turret.min_pan": 0, "turret.max_pan": 0}
    hidden, settled = (15, 20), 50

    def walk(self):
        return self.pace * (1 if self.t < 15 else self.side * 1j if self.t < 21 else 0)

    def detect(self, then):
        return None if self.hidden[0] <= then.t < self.hidden[1] else super().detect(then)

    def right(self):
        return self.follows()


class DetectionLatchedInThePicture(CameraFollower):
    """The detector loses the subject, and repeats its last place in the picture, newly stamped."""

    lost = settled = 20
    seconds = 50

    def detect(self, then):
        if then.t < self.lost:
            self.latched = then.picture + self.error()
        return then.placed(self.latched)

    def right(self):
        warned = any(when >= self.lost for when in self.warnings.values())
        return self.driven(self.lost) <= 5 and self.driven(self.seconds - 10) < 0.1 and warned


class ZerosForNoFix(Follower):
    """The beacon has no fix for 4 s, and meanwhile sends (0, 0)."""

    outage, settled, seconds = (20, 24), 32, 50

    def detect(self, then):
        return 0j if self.outage[0] <= then.t < self.outage[1] else super().detect(then)

    def swing(self):
        """How far the camera turns from both where it was looking and where the subject is."""
        moments = self.during(self.outage[0], self.outage[1] + 3)
        return max(
            min(abs(each.gaze - moments[0].gaze), abs(cmath.phase(each.picture)))
            for each in moments
        )

    def seen(self):
        return f"{super().seen()}; swung {self.swing():.2f} rad away"

    def right(self):
        return self.follows() and self.swing() <= 0.5


class StandingSubjectWithWanderingFix(Follower):
    """The subject stands, well within a wide range, and their GPS fix wanders slowly by 1.2 m."""

    settings, seconds, settled = {"sensor.range": 20, "sensor.min_range": 3}, 150, 30
    sigma, memory, drift = 1.2, 15, 0j

    def start(self):
        return cmath.rect(25, self.rng.uniform(-0.5, 0.5))

    def walk(self):
        return 0j

    def detect(self, then):
        keep = math.exp(-0.1 / self.memory)
        self.drift = keep * self.drift + self.error() * self.sigma / self.noise * math.sqrt(
            1 - keep**2
        )
        return super().detect(then) + self.drift

    def right(self):
        return self.follows() and self.driven(self.settled) <= 1


class FaceAboveWheelOdometry(Follower):
    """The wheel odometry's z is 0, and the rover passes by a face that is 1.6 m up."""

    settings = {
        "after_capture": "pass",
        "tilt.min": -0.2,
        "tilt.max": -0.2,
        "sensor.half_height": 0.6,
    }
    seconds, height = 20, 1.6

    def start(self):
        return cmath.rect(12, self.rng.uniform(-0.02, 0.02))

    def walk(self):
        return 0j

    def nearest(self):
        return min(abs(moment.picture) for moment in self.past)

    def seen(self):
        return f"nearest over the ground {self.nearest():.2f} m"

    def right(self):
        return self.keys["sensor.min_range"] <= self.nearest() <= self.keys["sensor.range"]


CASES = [
    Follower,
    HeldForFiveSeconds,
    ReleasedFromAHold,
    WheelDeadband,
    CarWithSubjectBehind,
    SelfStabilisingGimbal,
    PanRateDeadband,
    CameraOffCentre,
    CameraFollower,
    DetectionsStampedLate,
    StampLagDeclared,
    FixedCameraAtACorner,
    DetectionLatchedInThePicture,
    ZerosForNoFix,
    StandingSubjectWithWanderingFix,
    FaceAboveWheelOdometry,
]


def outcome(case, seed=0):
    """Whether a case ends rightly, and what was seen."""
    try:
        ended = case(seed).run()
    except InputError as error:
        return False, str(error)
    return ended.right(), ended.seen()


def wrong(cases, seed=0):
    """Runs the cases, and gives the names of those that end wrongly."""
    names = []
    for case in cases:
        ok, seen = outcome(case, seed)
        print(f"{'right' if ok else 'WRONG'} {case.__name__}: {seen}")
        names += [] if ok else [case.__name__]
    return names


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("names", nargs="*", metavar="CASE")
    options, known = parser.parse_args(), {case.__name__: case for case in CASES}
    if unknown := set(options.names) - set(known):
        parser.error(f"no case {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    failed = wrong([known[name] for name in options.names or known], options.seed)
    print(json.dumps(failed))
    sys.exit(bool(failed))
