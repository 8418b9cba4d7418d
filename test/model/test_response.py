import numpy as np
import pytest
from scipy import signal
from scipy.integrate import quad

from turret_guidance import Body, State, load_scenario, open_loop_plan
from turret_guidance.model.response import response_of
from turret_guidance.scenario.actuator import Actuator, realise

TIMES = [1e-3, 0.03, 1.0, 17.0, 200.0, 1000.0]


def first_order(lag):
    """h₁ and h₂ in closed form, by series where that would cancel."""

    def h2(t):
        x = t / lag
        return lag * (
            x + np.expm1(-x) if x > 1e-2 else x * x * (1 / 2 - x / 6 + x * x / 24 - x**3 / 120)
        )

    return lambda t: -np.expm1(-t / lag), h2


def integral(function, end, lag):
    breaks = [point for point in lag * np.array([1, 5, 20, 60]) if point < end]
    return quad(function, 0, end, points=breaks or None, epsabs=0, epsrel=1e-11, limit=200)[0]


@pytest.mark.parametrize("lag", [0.005, 0.01, 0.3, 10.0])
@pytest.mark.parametrize("time", TIMES)
def test_gramian_matches_quadrature(lag, time):
    values = {
        "pursuer.actuator.lag": lag,
        "turret.actuator.lag": 2 * lag,
        "turret.torque_scale": 0.01,
    }
    speed, k, w1, w2 = 400.0, np.cos(0.5), 2.0, 2e-4
    state = State(Body(0, 0, 0.5, speed), Body(time * speed * k, 0, 0, 0), 0.0, 0.0)
    (h1, h2), (_, g2) = first_order(lag), first_order(2 * lag)
    expected = [
        -integral(lambda t: w1 * (k * h2(t)) ** 2, time, lag),
        -integral(lambda t: w1 * k * h2(t) * h1(t) / speed, time, lag),
        -integral(lambda t: w1 * (h1(t) / speed) ** 2 + w2 * g2(t) ** 2, time, lag),
    ]
    plan = open_loop_plan(load_scenario("paper", values), state)
    assert plan.gramian == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("lag", [0.005, 10.0])
@pytest.mark.parametrize("time", TIMES)
@pytest.mark.parametrize("order", [2, 4, 8])
def test_repeated_poles_keep_their_relative_accuracy(order, lag, time):
    """The step response of 1 / (1 + lag s)ⁿ is the regularised incomplete gamma function."""
    from scipy.special import gammainc

    denominator = tuple(np.poly([-1 / lag] * order) * lag**order)
    response = response_of(Actuator(numerator=(1.0,), denominator=denominator))
    h1, h2, h1_energy, *_ = response.terms(time, ())
    expected = [
        gammainc(order, time / lag),
        integral(lambda t: gammainc(order, t / lag), time, lag),
        integral(lambda t: gammainc(order, t / lag) ** 2, time, lag),
    ]
    assert [h1, h2, h1_energy] == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "actuator",
    [
        Actuator(frequency=30.0, damping=0.05),
        Actuator(frequency=30.0, damping=8.0),
        Actuator(numerator=(0.5, -1.0, 4.0), denominator=(1.0, 3.0, 2.0)),
        Actuator(a=(-200.0, 0.0, 0.1, -0.1), b=(200.0, 0.0), c=(0.2, 1.0), d=0.1),
    ],
)
def test_holding_a_command_matches_scipy(actuator):
    a, b, c, d = realise(actuator)
    times, start = np.linspace(0, 1.3, 20001), (0.3, -0.2)
    _, outputs, states = signal.lsim((a, b[:, None], c[None], d), 2.0 + 0 * times, times, start)
    state, output, once, twice = response_of(actuator).hold(start, 2.0, 1.3)
    assert [*state, output] == pytest.approx([*states[-1], outputs[-1]], abs=1e-8)
    step = times[1]
    weights = np.r_[step / 2, np.full(len(times) - 2, step), step / 2]
    assert [once, twice] == pytest.approx(
        [weights @ outputs, weights @ (outputs * (1.3 - times))], rel=1e-6
    )


def test_transfer_function_has_scipys_realisation():
    numerator, denominator = (2.0, 1.0, 8.0), (2.0, 6.0, 4.0)
    ours = realise(Actuator(numerator=numerator, denominator=denominator))
    for mine, theirs in zip(ours, signal.tf2ss(numerator, denominator), strict=True):
        assert np.ravel(mine) == pytest.approx(np.ravel(theirs))
