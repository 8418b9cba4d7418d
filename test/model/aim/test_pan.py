"""The pan aim on an ideal mount, on a vehicle that only turns on the spot."""

from cmath import rect
from math import pi, sin

import numpy as np
import pytest

from test.support import SECOND
from turret_guidance import Body, State, load_scenario
from turret_guidance.model.aim.pan import PanAim
from turret_guidance.model.aim.travel import Travel
from turret_guidance.model.geometry import line_of_sight
from turret_guidance.model.mount import Mount
from turret_guidance.model.state import clip, direction

DT, HALF_ANGLE = 0.05, 0.5


def film(start, velocity=lambda _: 0j, turning=lambda _: 0.0, noise=0.0, seconds=20):
    """The subject's angle in the picture, and the camera's rate over the ground."""
    scenario = load_scenario("follow_walker", {"turret.max_torque": 2})
    aim, random, rows = PanAim(scenario), np.random.default_rng(0), []
    subject, yaw, pan, pan_rate = start, 0.0, 0.0, 0.0
    for tick in range(round(seconds / DT)):
        time = tick * DT
        seen, moving = subject + complex(*random.normal(0, noise, 2)), velocity(time)
        target = Body(seen.real, seen.imag, direction(moving), abs(moving))
        own = Body(0, 0, yaw, 0, turning(time))
        state = State(own, target, pan, pan_rate, target_spread=(noise, noise, 0.0))
        rows.append((direction(subject * rect(1, -yaw - pan)), turning(time) + pan_rate))
        torque = aim.torque(state, line_of_sight(state), tick * SECOND // 20, turning(time + DT))
        change = clip(torque, -2, 2) * DT
        pan, pan_rate = pan + (pan_rate + change / 2) * DT, pan_rate + change
        yaw, subject = yaw + turning(time + DT / 2) * DT, subject + moving * DT
    return np.array(rows).T


def test_it_holds_still_for_a_noisy_subject_who_stands_near_the_middle():
    _, camera = film(rect(5, 0.08), noise=0.08)
    assert abs(camera).max() < 1e-3


def test_it_cancels_the_vehicles_turn():
    error, camera = film(5 + 0j, turning=lambda time: 0.6 * sin(time))
    assert abs(camera).max() < 0.02
    assert abs(error).max() < 0.02


@pytest.mark.parametrize(("distance", "speed"), [(6, 1.2), (6, 3), (3, 2)])
def test_it_gives_up_calm_rather_than_lose_a_subject_who_dashes_off(distance, speed):
    error, _ = film(distance + 0j, lambda time: 1j * speed * (time > 2), seconds=10)
    assert 0.05 < abs(error).max() < HALF_ANGLE


def test_it_waits_at_the_stop_for_a_subject_who_stands_just_beyond_it():
    error, _ = film(rect(5, 2.9))
    assert abs(error[-100:]).max() < HALF_ANGLE


def test_the_pan_for_a_direction_is_smooth_and_within_the_travel():
    mount = Mount(load_scenario("follow_walker", {"turret.min_pan": -1, "turret.max_pan": 1.4}))
    directions = np.linspace(0.2 - pi, 0.2 + pi, 4001)
    pans, slopes = np.array([Travel(mount, 0.3, 1.0).pan(each) for each in directions]).T
    assert (pans.min(), pans.max()) == pytest.approx((-1, 1.4))
    assert np.gradient(pans, directions) == pytest.approx(slopes, abs=0.01)
    assert pans[0] == pytest.approx(pans[-1])
