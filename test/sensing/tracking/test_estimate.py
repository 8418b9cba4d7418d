"""The six-number covariance, held to a plain 5 × 5 extended Kalman filter."""

from cmath import rect

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from turret_guidance import Body
from turret_guidance.sensing.tracking.estimate import Estimate


def mean_of(estimate):
    p, v, w = estimate[:3]
    return np.array([p.real, p.imag, v.real, v.imag, w])


def covariance_of(estimate):
    _, _, _, pp, pv, vv, pw, vw, ww = estimate
    lean = np.array([pw.real, pw.imag, vw.real, vw.imag, ww])
    pp, vv = pp - abs(pw) ** 2 / (2 * ww), vv - abs(vw) ** 2 / (2 * ww)
    pv -= pw * vw.conjugate() / (2 * ww)
    cross, matrix = np.array([[pv.real, -pv.imag], [pv.imag, pv.real]]), np.outer(lean, lean) / ww
    matrix[:4, :4] += np.block([[pp * np.eye(2), cross], [cross.T, vv * np.eye(2)]])
    return matrix


def carried(mean, duration):
    x, y, vx, vy, w = mean
    body = Body(x, y, np.arctan2(vy, vx), np.hypot(vx, vy), w).after(duration)
    velocity = rect(body.speed, body.heading)
    return np.array([body.x, body.y, velocity.real, velocity.imag, w])


ESTIMATE = Estimate(1 + 2j, 3 - 4j, 0.1, 2.0, 0.3 + 0.2j, 1.0, 0.05 - 0.1j, 0.02 + 0.04j, 0.04)
MEAN, COVARIANCE = mean_of(ESTIMATE), covariance_of(ESTIMATE)


def test_a_prediction_is_that_of_the_linearised_arc():
    after = ESTIMATE.after(0.2, 0.0, 0.0)
    steps = 1e-6 * np.eye(5)
    jacobian = np.transpose([carried(MEAN + h, 0.2) - carried(MEAN - h, 0.2) for h in steps]) / 2e-6
    assert mean_of(after) == pytest.approx(carried(MEAN, 0.2))
    assert covariance_of(after) == pytest.approx(jacobian @ COVARIANCE @ jacobian.T, abs=1e-4)


@pytest.mark.parametrize("rows", [[0, 1], [2, 3], [4]], ids=["position", "velocity", "turn"])
def test_a_correction_is_kalmans(rows):
    measured, noise = np.array([2.0, 1.0, 2.5, -3.0, 0.3])[rows], 0.5
    total = COVARIANCE[np.ix_(rows, rows)] + noise * np.eye(len(rows))
    gain = COVARIANCE[:, rows] @ np.linalg.inv(total)
    if rows == [4]:
        corrected = ESTIMATE.given_turn_rate(measured[0], noise)
    else:
        correct = ESTIMATE.given_velocity if rows[0] else ESTIMATE.given_position
        corrected, *_, likelihood = correct(complex(*measured), noise)
        density = multivariate_normal(MEAN[rows], total).logpdf(measured)
        assert likelihood == pytest.approx(density + np.log(2 * np.pi))
    assert mean_of(corrected) == pytest.approx(MEAN + gain @ (measured - MEAN[rows]))
    assert covariance_of(corrected) == pytest.approx(COVARIANCE - gain @ COVARIANCE[rows])
