"""The monitor on made-up signals whose truth is known."""

from cmath import rect
from math import cos, pi, remainder, sin, tau
from random import Random

import numpy as np
import pytest

from turret_guidance.sensing.gate import Verdict
from turret_guidance.sensing.monitor import Limits, Monitor
from turret_guidance.sensing.noise import NoiseEstimate

ANGLE = Limits(
    jump=0.1, noise=0.05, accel=10, drift=0.03, rate_jump=1, rate_lag=0.05, rate_noise=0.05,
    wraps=True, run=3,
)  # fmt: skip
DT = 0.02


def watch(reading, reported=lambda t, rate: rate, seconds=6, resolution=0.0):
    """Rows of the time, the verdict, the fault and the errors, as an angle swings through ±π."""
    monitor, rows = Monitor(ANGLE), []
    monitor.resolution = resolution
    for step in range(round(seconds / DT)):
        t = step * DT
        angle, rate = pi + sin(t), cos(t)
        sample = remainder(reading(t, angle), tau), reported(t, rate)
        if not step:
            monitor.start(*sample)
            continue
        verdict = monitor.update(DT, *sample)
        errors = abs(remainder(monitor.value - angle, tau)), abs(monitor.rate - rate)
        rows.append((t, verdict.value, monitor.gate.fault, monitor.rate_test.wrong, *errors))
    return np.rec.fromrecords(rows, names="t,verdict,fault,wrong,value_error,rate_error")


@pytest.mark.parametrize("axes", [1, 2])
@pytest.mark.parametrize("other_every", [0, 2, 3, 10])
def test_noise_is_learnt_whatever_the_motion_or_a_second_publisher(axes, other_every):
    random, noise, learnt = Random(1), NoiseEstimate(axes), []
    for step in range(600):
        value = rect(5, step * DT) + complex(random.gauss(0, 0.01), random.gauss(0, 0.01))
        value += 3 * (other_every and step % other_every == 0)
        noise.update(step * DT, value if axes == 2 else value.real)
        learnt.append(noise.variance**0.5)
    assert np.median(learnt) == pytest.approx(0.01, rel=0.35 if other_every else 0.25)
    assert noise.white


def test_a_smooth_curve_is_not_white_noise():
    noise = NoiseEstimate(1)
    for step in range(100):
        noise.update(step, sin(0.1 * step))
        assert not noise.white


@pytest.mark.parametrize("resolution", [1e-9, 0.01])
@pytest.mark.parametrize("given", [True, False])
def test_a_sound_signal_passes_and_has_a_rate(resolution, given):
    rows = watch(
        lambda _, angle: resolution * round(angle / resolution),
        lambda _, rate: rate if given else None,
        resolution=resolution,
    )
    assert set(rows.verdict) == {Verdict.ACCEPTED.value}
    assert not rows.wrong.any()
    assert rows.rate_error[20:].max() <= (0 if given else 0.2)


def test_an_outlier_is_coasted_over_and_a_step_is_followed():
    rows = watch(lambda t, angle: angle + 2 * (round(t / DT) == 100) + (t > 3.99))
    assert rows.t[rows.verdict == Verdict.REJECTED.value] == pytest.approx([2, 4, 4.02])
    assert rows.t[rows.verdict == Verdict.RESET.value] == pytest.approx([4.04])
    assert rows.value_error[rows.t < 4.03].max() < 0.01
    assert not (rows.fault | rows.wrong).any()


@pytest.mark.parametrize("every", [2, 3, 25])
def test_a_second_publisher_is_a_fault_until_it_stops(every):
    rows = watch(lambda t, angle: angle + (t < 3 and round(t / DT) % every == 0))
    assert rows.fault[(rows.t > 2) & (rows.t < 3)].all()
    assert not rows.fault[rows.t > 5.2].any()


def test_a_constant_rate_is_replaced():
    rows = watch(lambda _, angle: angle, lambda *_: 0.3)
    assert rows.wrong[rows.t > 1].all()
    assert rows.rate_error[rows.t > 1].max() < 0.1
