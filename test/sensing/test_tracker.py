import numpy as np
import pytest

from test.support import SECOND
from turret_guidance import Body, load_scenario
from turret_guidance.sensing.tracker import ConstantTurnFilter

UNKNOWN = (0.0, 0.0, 0.0)


def follow(path, seconds, sigma=1.2, spikes=()):
    """The filter after 10 Hz of noisy positions, and the steps that it refused."""
    tracker, random = ConstantTurnFilter(load_scenario("camera_drone")), np.random.default_rng(5)
    refused = []
    for step in range(10 * seconds + 1):
        x, y = np.add(path(step / 10)[:2], random.normal(0, sigma, 2)) + 80.0 * (step in spikes)
        if not tracker.update(SECOND + step * SECOND // 10, x, y, None, UNKNOWN):
            refused.append(step)
    return tracker, refused


@pytest.mark.parametrize("sigma", [0.0, 1.2, 6.0])
def test_finds_speed_heading_and_turn_at_utm_coordinates(sigma):
    start = Body(500_000.0, 5_400_000.0, 2.9, 10.0, 0.03)
    tracker, refused = follow(start.after, 40, sigma)
    truth, body = start.after(40), tracker.body
    assert len(refused) <= 2
    assert body.speed == pytest.approx(10, abs=0.01 + 0.05 * sigma)
    assert np.exp(1j * body.heading) == pytest.approx(np.exp(1j * truth.heading), abs=0.04)
    assert body.turn_rate == pytest.approx(0.03, abs=0.004)
    assert np.hypot(body.x - truth.x, body.y - truth.y) < 4 * tracker.spread[0]


def test_outliers_are_refused_and_leave_no_mark():
    start = Body(0, 0, 1.0, 10.0)
    tracker, refused = follow(start.after, 30, spikes={100, 200, 201, 295})
    assert refused == [100, 200, 201, 295]
    assert tracker.body[:4] == pytest.approx(start.after(30)[:4], abs=0.7)


@pytest.mark.parametrize(
    "change", [{"heading": 3.0}, {"turn_rate": -0.3}, {"x": 900.0}, {"speed": 0.0}]
)
def test_recovers_when_the_target_really_changes(change):
    before = Body(0, 0, 1.0, 10.0, 0.02)
    after = before.after(30)._replace(**change)
    tracker, refused = follow(lambda t: before.after(t) if t < 30 else after.after(t - 30), 42)
    truth, body = after.after(12), tracker.body
    assert len(refused) < 10
    assert body[:2] == pytest.approx(truth[:2], abs=2.0)
    assert body.speed * np.exp(1j * body.heading) == pytest.approx(
        truth.speed * np.exp(1j * truth.heading), abs=1.5
    )


def test_a_stated_covariance_sets_the_trust():
    def shift(variance):
        tracker, motion = ConstantTurnFilter(load_scenario("camera_drone")), Body(0, 0, 0, 0)
        for step in range(1, 20):
            tracker.update(step * SECOND // 10, 0.0, 0.0, motion, (1.0, 0.01, 0.01))
        tracker.update(2 * SECOND, 1.0, 0.0, motion, (variance, 0.01, 0.01))
        return tracker.body.x

    assert shift(0.05) > 0.4
    assert shift(100.0) < 0.01


@pytest.mark.parametrize("variance", [1e308, np.inf, np.nan, -1.0])
def test_a_senseless_covariance_does_not_poison_the_track(variance):
    tracker = ConstantTurnFilter(load_scenario("camera_drone"))
    for step in range(1, 40):
        stated = (variance,) * 3 if step < 5 else UNKNOWN
        tracker.update(step * SECOND // 10, float(step), 0.0, Body(0, 0, 0, 10), stated)
    assert tracker.body[:4] == pytest.approx((39, 0, 0, 10), abs=0.01)
