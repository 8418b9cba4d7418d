"""A beacon, placed by the vehicle's own fixes. The fixes come from formulas of the test's own."""

import random
from cmath import phase, rect
from math import cos, degrees, exp, nan, pi, radians, sin, sqrt

import pytest

from test.support import SECOND, odometry
from turret_guidance import Body, Guidance, JointSample, Phase, load_scenario
from turret_guidance.interface.navsat import FixSample
from turret_guidance.interface.placing import Placer

SUBJECT = 30 + 40j
"""East and north of where the vehicle starts."""


def fix_at(stamp, east_north, sigma=0.5, altitude=100.0, home=(52.0, 179.9999)):
    """By WGS 84's two radii of curvature. Home is at the date line."""
    squared = 1 - 0.00669438 * sin(radians(home[0])) ** 2
    across, along = 6378137 / sqrt(squared), 6335439.3 / squared**1.5
    longitude = home[1] + degrees(east_north.real / across / cos(radians(home[0])))
    latitude = home[0] + degrees(east_north.imag / along)
    longitude = (longitude + 180) % 360 - 180
    return FixSample(stamp, "gps", 0, latitude, longitude, altitude, (sigma**2, 4 * sigma**2))


class Drive:
    """A vehicle whose odometry's x axis points `axes` from east. It goes as told, not as guided."""

    def __init__(self, axes=0.0, sigma=0.5, seed=None, **values):
        values = {"target.message": "navsat", "rate": 5, "pursuer.fastest": 2} | values
        self.warnings, self.axes, self.sigma = {}, axes, sigma
        self.guidance = Guidance(load_scenario("rover", values), self.warnings.__setitem__)
        self.placer = Placer(self.guidance, warn=self.warnings.__setitem__)
        self.body, self.now = Body(0, 0, 0.3, 0), SECOND
        self.own = self.beacon = lambda fix: fix
        self.to_earth = lambda at: at * rect(1, self.axes)
        self._random, self._drift = None if seed is None else random.Random(seed), 0j

    def go(self, seconds, speed=1.5, turn=0.0):
        self.body = self.body._replace(speed=speed, turn_rate=turn)
        for _ in range(round(5 * seconds)):
            self.now, self.body = self.now + SECOND // 5, self.body.after(0.2)
            now, self.here = self.now, self.to_earth(complex(*self.body[:2]))
            for role, sample in {
                "pursuer": odometry(now, self.body, "odom"),
                "fix": self.own(fix_at(now, self.here + self._error(), self.sigma)),
                "target": self.beacon(fix_at(now, SUBJECT, self.sigma)),
                "turret": JointSample(now, 0.0, 0.0),
            }.items():
                if sample:
                    self.placer.receive(role, sample, now)
            self.placer.update(now)
            self.output = self.guidance.step(now)
        return self.output

    @property
    def error(self):
        """Of the subject's place as seen from the vehicle, m."""
        state = self.output.state
        seen = complex(*state.target[:2]) - complex(*state.pursuer[:2])
        return abs(seen * rect(1, self.axes) - (SUBJECT - self.here))

    def waits(self, *words):
        output = self.output
        assert (output.phase, output.speed, output.yaw_rate) == (Phase.WAITING, 0, 0)
        return all(word in output.reason for word in words) or pytest.fail(output.reason)

    def _error(self):
        """Part noise, and part a drift that lasts a minute."""
        if self._random is None:
            return 0j
        draw = [complex(self._random.gauss(0, 1), self._random.gauss(0, 1)) for _ in range(2)]
        self._drift = exp(-0.2 / 60) * self._drift + sqrt(1 - exp(-0.4 / 60)) * draw[0]
        return self.sigma * (0.9 * self._drift + 0.4 * draw[1])


def test_a_standing_vehicle_takes_its_axes_to_be_east_and_north():
    drive = Drive()
    drive.go(1, speed=0)
    assert drive.error < 0.01
    assert drive.warnings == {}
    assert "assumed" in drive.placer.beacon.axes
    drive.go(5)
    assert "x axis is 0°" in drive.placer.beacon.axes


@pytest.mark.parametrize("axes", [0.2, pi / 2, pi, -2.0])
def test_rotated_axes_are_found_within_metres_and_kept_at_rest(axes):
    drive = Drive(axes)
    drive.go(5)
    assert drive.error < 0.05
    assert f"points {degrees(phase(rect(1, axes))):.0f}°".replace("-180", "180") in drive.warnings[
        "navsat axes"
    ].replace("-180", "180")
    drive.go(3, speed=0)
    assert drive.error < 0.05


@pytest.mark.parametrize("seed", range(6))
def test_noisy_wandering_fixes_raise_no_alarm_and_give_the_rotation(seed):
    draw = random.Random(seed)
    drive = Drive(draw.uniform(-pi, pi) * (seed % 2), draw.choice([0.02, 0.5, 1.5]), seed)
    drive.guidance.enable(False)
    for _ in range(100):
        drive.go(0.4, turn=draw.uniform(-0.2, 0.2))
        assert not drive.placer.troubles["fix"]
    drive.guidance.enable(True)
    drive.go(1)
    assert drive.error < 3 * drive.sigma + 0.08 * abs(SUBJECT - drive.here)


def test_odometry_whose_heading_drifts_is_followed():
    drive = Drive(sigma=0.1)
    drive.guidance.enable(False)
    true = [0j, 0j]

    def drifting(at):
        drive.axes += 0.002
        true[:] = at, true[1] + (at - true[0]) * rect(1, drive.axes)
        return true[1]

    drive.to_earth = drifting
    drive.go(50)
    drive.guidance.enable(True)
    drive.go(1)
    assert drive.axes > 0.5
    assert drive.error < 0.15 * abs(SUBJECT - drive.here)


def test_a_missing_lost_or_frozen_fix_of_the_vehicle_is_named():
    drive = Drive()
    drive.own = lambda fix: None
    drive.go(1)
    assert drive.waits("pursuer/fix is silent", "navsat")
    drive.own = lambda fix: fix._replace(status=-1)
    drive.go(1)
    assert drive.waits("pursuer/fix has sent nothing usable (no fix)")
    drive.own = lambda fix: fix
    assert drive.go(2).phase is Phase.APPROACHING
    frozen = fix_at(0, drive.here)
    drive.own = lambda fix: frozen._replace(stamp=fix.stamp)
    drive.go(2)
    assert drive.error < 0.05
    drive.go(3)
    assert drive.waits("pursuer/fix is stale")
    assert any("repeats the last fix" in text for text in drive.warnings.values())


@pytest.mark.parametrize(
    ("to_earth", "cause"),
    [(lambda at: 1j * at.conjugate(), "mirrored"), (lambda at: 0.3048 * at, "0.3 times as far")],
)
def test_odometry_that_no_rotation_fits_stops_the_vehicle(to_earth, cause):
    drive = Drive(sigma=0.3)
    drive.to_earth = to_earth
    drive.go(10, turn=0.3)
    drive.go(2, speed=0)
    assert drive.waits("pursuer/fix and the odometry disagree", cause)


def test_a_jump_of_the_vehicles_fix_is_waited_out():
    drive = Drive()
    drive.go(3)
    drive.own = lambda fix: fix._replace(latitude=fix.latitude + 2e-4)
    drive.go(0.2)
    assert drive.waits("jumped")
    drive.own = lambda fix: fix
    drive.go(2)
    assert drive.error < 0.05


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"status": -1}, "no fix"),
        ({"latitude": 0.0, "longitude": 0.0}, "no fix"),
        ({"latitude": nan}, "NaN"),
        ({"longitude": 1799999000.0}, "out of range"),
        ({"latitude": -52.0, "longitude": 0.0001}, "too far"),
    ],
)
def test_a_beacon_without_a_position_is_a_lost_subject(change, cause):
    drive = Drive()
    drive.go(1, speed=0)
    drive.beacon = lambda fix: fix._replace(**change)
    drive.go(2, speed=0)
    assert drive.waits("target/state is stale")
    assert any(cause in text for text in drive.warnings.values())


def test_a_larger_covariance_reaches_the_tracker():
    sure, unsure = Drive(sigma=0.1), Drive(sigma=3.0)
    sigmas = [each.go(0.6, speed=0).state.target_spread[0] for each in (sure, unsure)]
    assert sigmas[1] > 10 * sigmas[0] > 0


@pytest.mark.parametrize(("altitude", "height"), [(70.0, 30), (97.0, 0), (nan, 0)])
def test_only_a_height_beyond_the_receivers_errors_counts(altitude, height):
    drive = Drive(**{"tilt.min": 0.3, "tilt.max": 0.3})
    drive.beacon = lambda fix: fix._replace(altitude=altitude)
    assert drive.go(1, speed=0).state.space.height == pytest.approx(height)
