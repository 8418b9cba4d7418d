"""The Kalman steps and the turn model, held to the textbook's formulas and to sampling."""

from cmath import rect

import numpy as np
import pytest

from turret_guidance import Body
from turret_guidance.sensing.tracking import kalman
from turret_guidance.sensing.tracking.motion_models import coordinated_turn

RANDOM = np.random.default_rng(0)
ROOTS = RANDOM.normal(size=(3, 5, 5))
STACK = kalman.Gaussian(RANDOM.normal(size=(3, 5)), ROOTS @ ROOTS.swapaxes(1, 2))


def carried(mean, duration):
    x, y, vx, vy, w = mean
    body = Body(x, y, np.arctan2(vy, vx), np.hypot(vx, vy), w).after(duration)
    velocity = rect(body.speed, body.heading)
    return np.array([body.x, body.y, velocity.real, velocity.imag, w])


def test_the_turn_model_is_the_arc_and_its_linearisation():
    state = np.array([1, 2, 3, -4, 0.1])
    after, jacobian = coordinated_turn(state, 0.2, 1.0)
    slopes = [(carried(state + h, 0.2) - carried(state - h, 0.2)) / 2e-6 for h in 1e-6 * np.eye(5)]
    assert after == pytest.approx(carried(state, 0.2))
    assert jacobian == pytest.approx(np.transpose(slopes), abs=1e-3)


def test_two_scalar_corrections_are_one_joint_correction():
    rows, measured, stack = np.array([[1, 0, 2, 0, 0], [0, 1, 0, 0, -1.0]]), [2.0, 1.0], STACK
    for row, value in zip(rows, measured, strict=True):
        stack, _, _ = kalman.correct(stack, row, value, 0.5)
    for index, (mean, covariance) in enumerate(zip(*STACK, strict=True)):
        gain = covariance @ rows.T @ np.linalg.inv(rows @ covariance @ rows.T + 0.5 * np.eye(2))
        assert stack.mean[index] == pytest.approx(mean + gain @ (measured - rows @ mean))
        assert stack.covariance[index] == pytest.approx(covariance - gain @ rows @ covariance)


def test_a_mixture_has_the_moments_of_its_samples():
    weights = np.array([0.2, 0.5, 0.3])
    samples = np.concatenate([
        RANDOM.multivariate_normal(mean, covariance, round(1e5 * weight))
        for mean, covariance, weight in zip(*STACK, weights, strict=True)
    ])  # fmt: skip
    mixed = kalman.mix(STACK, weights)
    assert mixed.mean == pytest.approx(samples.mean(axis=0), abs=0.03)
    assert mixed.covariance == pytest.approx(np.cov(samples.T), abs=0.15)
