from cmath import rect

import numpy as np
import pytest

from turret_guidance import load_scenario, simulate
from turret_guidance.sensing.tracking.drift import BankFit, WindFilter


@pytest.mark.parametrize("commanded", [None, 20.0])
def test_a_turn_shows_the_whole_wind_through_noise(commanded):
    wind, random, estimate = rect(6, 1.0), np.random.default_rng(0), WindFilter()
    for step in range(300):
        yaw = 0.1 * max(step / 5 - 20, 0)
        velocity = rect(20, yaw) + wind + complex(*random.normal(0, 0.3, 2))
        estimate.update(0.2, velocity, yaw, commanded, 20.0)
        assert abs(estimate.wind - wind) < 3 * estimate.sigma
        if step == 99 and commanded is None:  # Flying straight, it knows that it does not know.
            assert estimate.wind.imag == pytest.approx(wind.imag, abs=0.2)
            assert estimate.sigma > 3
    assert abs(estimate.wind - wind) < 0.2


def test_a_change_of_speed_is_not_taken_for_wind():
    estimate = WindFilter()
    for step in range(600):
        speed, yaw = 3 + 2 * (step > 300), 0.03 * step
        estimate.update(0.2, rect(speed, yaw) + 0.5j, yaw, None, speed)
        assert step < 200 or abs(estimate.wind - 0.5j) < 0.15


@pytest.mark.parametrize("share", [0.0, 1.0])
def test_the_bank_is_learnt_in_a_turn_and_kept(share):
    fit = BankFit()
    for accel in [4.0] * 20 + [0.0] * 1000:
        fit.update(0.2, accel, -share * np.arctan(accel / 9.81) + 0.01)
    assert fit.share == pytest.approx(share, abs=0.05)


def test_predictive_plans_in_the_wind_that_it_estimates():
    values = {"plant.wind": {"speed": 7, "heading": 3.0}, "pursuer.drifts": True, "deadline": 110}
    winds = []
    run = simulate(
        load_scenario("camera_drone", values | {"rate": 10}),
        observer=lambda _, output, __: winds.append(output.state.wind),
    )
    assert run.summary.captured
    assert abs(winds[-1] - rect(7, 3.0)) < 0.3
