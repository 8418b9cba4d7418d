from math import pi

import numpy as np
import pytest

from turret_guidance.safety.escape import Hazard, closest_pass


def by_small_steps(hazard, speed, turn_rate):
    times = np.linspace(0, 60, 60_001)
    headings = np.clip(turn_rate * times, -pi / 2, pi / 2)
    rates = hazard.velocity * np.exp(1j * hazard.turn_rate * times) + hazard.drift
    ranges = abs(hazard.offset + np.cumsum(rates - speed * np.exp(1j * headings)) * times[1])
    return ranges[np.argmax(np.diff(ranges) > 0)]


def test_the_closest_pass_is_that_of_flying_it_in_small_steps():
    random = np.random.default_rng(1)
    for _ in range(60):
        offset, velocity, drift = random.normal(size=(3, 2)) @ [1, 1j] * [60, 5, 2] + [90, 0, 0]
        hazard = Hazard(offset, 10.0, velocity, random.normal(0, 0.02), drift)
        turn_rate = random.choice([0.0, 0.05, -0.3, 0.3])
        expected = by_small_steps(hazard, 20.0, turn_rate) - 10.0
        assert closest_pass(hazard, 20.0, turn_rate).room == pytest.approx(expected, abs=0.05)


def test_a_still_point_ahead_is_passed_as_the_turning_circle_says():
    assert closest_pass(Hazard(40 + 0j, 0.0), 3.0, 0.1).room == pytest.approx(50 - 30)
