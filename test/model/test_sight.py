from math import pi

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from turret_guidance import Body, State, load_scenario
from turret_guidance.model.geometry import in_view, line_of_sight
from turret_guidance.model.sight import camera_offset, centring, footprint, from_the_body
from turret_guidance.model.state import Space

SENSOR = load_scenario("camera_drone", {"sensor": {"range": 400, "half_height": 0.2}}).sensor


def posed(offset, yaw, pitch, roll, pan, tilt):
    space = Space(height=-offset[2], roll=roll, pitch=pitch, tilt=tilt)
    target = Body(7 + offset[0], offset[1] - 3, 0, 0)
    return State(Body(7, -3, yaw - 0.3, 20), target, pan, 0, crab=0.3, space=space)


def by_scipy(offset, yaw, pitch, roll, pan, tilt):
    turn = Rotation.from_euler("ZYX", (yaw, pitch, roll)) * Rotation.from_euler("ZY", (pan, tilt))
    return turn.apply(offset, inverse=True)


def poses():
    random = np.random.default_rng(0)
    for _ in range(200):
        yield random.normal(0, 100, 3), *random.uniform(-1, 1, 5) * [pi, 0.6, 1.0, pi, pi / 2]
    for yaw in (pi, -pi, pi - 1e-9):  # Across ±π, and straight down.
        yield (-90.0, 1e-7, -50.0), yaw, 0.0, 0.0, 0.1, 0.5
        yield (90.0, -1e-7, -50.0), yaw, 0.0, 0.1, -pi, 0.5
        yield (0.0, 0.0, -50.0), yaw, 0.05, -0.1, 2.0, pi / 2


def test_the_picture_is_that_of_scipys_rotations():
    for pose in poses():
        ahead, left, up = by_scipy(*pose)
        geometry = line_of_sight(posed(*pose))
        assert geometry.range == pytest.approx(np.linalg.norm(pose[0]))
        assert geometry.pointing_error == pytest.approx(np.arctan2(left, ahead))
        framed = abs(np.arctan2(left, ahead)) <= 0.26 and abs(np.arctan2(up, ahead)) <= 0.2
        assert in_view(geometry, SENSOR) == (framed and 24 <= geometry.range <= 400)
        if ahead > 0:
            assert geometry.elevation_error == pytest.approx(np.arctan2(up, ahead))


def test_a_camera_on_a_mast_leans_with_the_vehicle():
    mast = 0.4, -0.3, 1.5
    turret = load_scenario("paper", {"turret": dict(zip("xyz", mast, strict=True))}).turret
    for offset, yaw, pitch, roll, pan, tilt in poses():
        pivot, up = camera_offset(turret, roll, pitch)
        state = posed(np.subtract(offset, (0, 0, up)), yaw, pitch, roll, pan, tilt)
        sight = offset - Rotation.from_euler("ZYX", (yaw, pitch, roll)).apply(mast)
        ahead, left, _ = by_scipy(sight, yaw, pitch, roll, pan, tilt)
        geometry = line_of_sight(state._replace(pivot=pivot))
        assert geometry.range == pytest.approx(np.linalg.norm(sight))
        assert geometry.pointing_error == pytest.approx(np.arctan2(left, ahead))


def test_the_rates_of_an_off_centre_camera_are_those_of_its_range_and_bearing():
    now = State(Body(1, 2, 0.7, 1.5, 0.9), Body(3, 1, -2, 1, 0.3), 0.2, 0, 0.1, pivot=0.4 + 0.5j)
    soon = now._replace(pursuer=now.pursuer.after(1e-6), target=now.target.after(1e-6))
    before, after = line_of_sight(now), line_of_sight(soon)
    assert before.closing_speed == pytest.approx((before.range - after.range) / 1e-6, abs=1e-4)
    assert before.bearing_rate == pytest.approx((after.bearing - before.bearing) / 1e-6, abs=1e-4)


def test_centring_puts_the_target_on_the_axis():
    for pose in poses():
        state = posed(*pose)
        aimed = by_scipy(*pose[:4], *centring(from_the_body(state, state.space)))
        assert aimed == pytest.approx([np.linalg.norm(pose[0]), 0, 0], abs=1e-6)


def test_the_footprint_is_the_edge_of_the_picture_on_the_ground():
    angles = 2.0, 0.1, -0.3, 1.0, 0.9
    state = posed((0, 0, -80), *angles)
    for point in footprint(SENSOR, state, state.space):
        ahead, left, up = by_scipy((point.real - 7, point.imag + 3, -80), *angles)
        across, above = abs(np.arctan2(left, ahead)), abs(np.arctan2(up, ahead))
        assert max(across / 0.26, above / 0.2) == pytest.approx(1)
