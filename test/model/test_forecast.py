from cmath import rect

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from turret_guidance import Body, State
from turret_guidance.model.forecast import believed, travel


@pytest.mark.parametrize("turn_rate", [0.0, 1e-12, -0.7])
@pytest.mark.parametrize("turning", [np.inf, 2.0])
def test_the_travel_is_the_integral_of_the_velocity(turn_rate, turning):
    times = np.linspace(0, 10, 2001)
    velocities = (1 + 2j) * np.exp(1j * turn_rate * np.minimum(times, turning))
    moved, ours = travel(1 + 2j, turn_rate, times, turning)
    assert ours == pytest.approx(velocities)
    assert moved == pytest.approx(cumulative_trapezoid(velocities, times, initial=0), abs=1e-4)


@pytest.mark.parametrize(("sigma", "least", "most"), [(0, 1, 1), (0.05, 0.99, 1), (4, 0, 0.11)])
def test_rates_count_as_far_as_they_stand_out_from_their_noise(sigma, least, most):
    state = State(Body(0, 0, 0, 0), Body(5, 0, 1, 2, 1), 0, 0, target_spread=(0.1, sigma, sigma))
    velocity, turn_rate = believed(state)
    assert least <= turn_rate <= most
    assert velocity == pytest.approx(turn_rate * rect(2, 1))
