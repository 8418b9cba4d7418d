import gc
import tracemalloc

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from turret_guidance import load_scenario
from turret_guidance.sim.target import scripted_target


def walker(seed=0):
    values = {"target.speed": 1.5, "plant.wander.leg": 5, "plant.seed": seed}
    return scripted_target(load_scenario("paper", values))


def test_it_pauses_and_turns_and_its_velocity_adds_up_to_its_path():
    subject, times = walker(), np.arange(0, 200, 0.01)
    x, y, heading, speed, turn_rate = np.array([subject.at(time) for time in times.tolist()]).T
    path = cumulative_trapezoid(speed * np.exp(1j * heading), times, initial=0)
    assert abs(x + 1j * y - 5000 - path).max() < 1e-3
    assert (speed.min(), speed.max(), abs(turn_rate).max()) == (0, 1.5, 1)
    assert 0.02 < np.mean(speed == 0) < 0.4
    assert abs(np.diff(speed)).max() == pytest.approx(0.5 * 0.01)
    assert abs(np.diff(heading)).max() == pytest.approx(0.01)


def test_it_repeats_in_any_order_and_keeps_no_history():
    subject = walker()
    early = subject.at(30.0)
    tracemalloc.start()
    subject.at(10_000.0)
    gc.collect()
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 50_000
    assert subject.at(30.0) == early != walker(1).at(30.0)
