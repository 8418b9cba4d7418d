from cmath import rect
from random import Random

import numpy as np
import pytest

from benchmarks.trials.follow import cases
from test.support import SECOND
from turret_guidance import Body, load_scenario
from turret_guidance.sensing.noise import NoiseEstimate
from turret_guidance.sensing.tracking.tracker import Tracker
from turret_guidance.sensing.tracking.wander import Wander

UNKNOWN = (0.0, 0.0, 0.0)


def follow(path, seconds, sigma=1.2, spikes=()):
    """The filter after 10 Hz of noisy positions, and the steps that it refused."""
    tracker, random = Tracker(load_scenario("camera_drone")), np.random.default_rng(5)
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
    assert np.hypot(body.x - truth.x, body.y - truth.y) < 4 * tracker.sigmas[0]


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
        tracker, motion = Tracker(load_scenario("camera_drone")), Body(0, 0, 0, 0)
        for step in range(1, 20):
            tracker.update(step * SECOND // 10, 0.0, 0.0, motion, (1.0, 0.01, 0.01))
        tracker.update(2 * SECOND, 1.0, 0.0, motion, (variance, 0.01, 0.01))
        return tracker.body.x

    assert shift(0.05) > 0.4
    assert shift(100.0) < 0.01


@pytest.mark.parametrize("variance", [1e308, np.inf, np.nan, -1.0])
def test_a_senseless_covariance_does_not_poison_the_track(variance):
    tracker = Tracker(load_scenario("camera_drone"))
    for step in range(1, 40):
        stated = (variance,) * 3 if step < 5 else UNKNOWN
        tracker.update(step * SECOND // 10, float(step), 0.0, Body(0, 0, 0, 10), stated)
    assert tracker.body[:4] == pytest.approx((39, 0, 0, 10), abs=0.01)


def errors(sensor_range, path, period, sigma, seed):
    """At each position from the third: the errors in position and velocity, and σ."""
    scenario = load_scenario("rover", {"sensor.range": sensor_range})
    tracker, random, rows = Tracker(scenario), Random(seed), []
    for step, (place, velocity) in enumerate(path):
        x, y = random.gauss(place.real, sigma), random.gauss(place.imag, sigma)
        tracker.update(SECOND + round(step * period * SECOND), x, y, None, UNKNOWN)
        assert tracker.ready == (step >= 2)
        x, y, heading, speed, _ = tracker.body
        off = abs(complex(x, y) - place), abs(rect(speed, heading) - velocity)
        rows.append((*off, tracker.sigmas[0]))
    return np.array(rows[2:]).T


@pytest.mark.parametrize("family", ["rover", "boat", "aircraft"])
def test_follows_walkers_boats_and_cyclists_through_stops_and_corners(family):
    for keys, secret, path, _ in cases(family, 7, 2):
        sigma = 0.01 * keys["range"]
        position, velocity, claimed = errors(
            keys["range"], path[:: keys["rate"] // 10][:1200], 0.1, sigma, 1
        )
        assert position.mean() < 0.5 * np.sqrt(np.pi / 2) * sigma  # Half a raw position's.
        assert velocity.mean() < 0.12 * secret["pace"][1]
        assert np.mean(position > 4 * claimed) < 0.02


@pytest.mark.parametrize("speed", [0.0, 1.2])
def test_the_sigma_of_a_slow_noisy_beacon_is_honest_from_the_start(speed):
    path = [(complex(speed * second), speed) for second in range(40)]
    position, velocity, claimed = np.stack([errors(8, path, 1, 1.5, seed) for seed in range(20)], 1)
    assert np.mean(position[:, :8] > 4 * claimed[:, :8]) < 0.02
    assert np.mean(position > 4 * claimed) < 0.01
    assert velocity[:, 20:].mean() < 0.15


def test_noise_that_worsens_is_learnt_within_a_few_positions():
    tracker, random = Tracker(load_scenario("rover")), Random(2)
    for step in range(110):
        sigma = 0.02 if step < 100 else 1.5
        x, y = random.gauss(0, sigma), random.gauss(0, sigma)
        tracker.update(SECOND + step * SECOND, x, y, None, UNKNOWN)
    assert tracker.sigmas[0] > 0.4


def test_a_still_subject_is_calm():
    _, velocity, _ = errors(8, [(0j, 0j)] * 600, 0.1, 0.08, 3)
    assert np.percentile(velocity[50:], 99) < 0.03


@pytest.mark.parametrize("silence", [5, 60, 1e6])
def test_picks_the_subject_up_again_after_a_silence(silence):
    tracker, _ = follow(Body(0, 0, 1.0, 10.0, 0.02).after, 20, sigma=0.1)
    found = Body(150, 40, -2.0, 6.0)
    for step in range(10):
        x, y, *_ = found.after(step / 10)
        tracker.update(round((21 + silence + step / 10) * SECOND), x, y, None, UNKNOWN)
        assert tracker.ready
    assert tracker.body[:4] == pytest.approx(found.after(0.9)[:4], abs=0.3)


@pytest.mark.parametrize("seed", range(12))
def test_nothing_finite_breaks_it(seed):
    random = Random(seed)

    def wild(least=-300):
        return random.choice([-1, 0, 1]) * 10 ** random.uniform(random.choice([least, -3]), 11.5)

    values = {"sensor.range": 10 ** random.uniform(-3, 7), "sensor.min_range": 0}
    values["tracker.agility"] = 10 ** random.uniform(-3, 3)
    tracker, stamp, x = Tracker(load_scenario("rover", values)), SECOND, 0.0
    for _ in range(100):
        stamp += round(10 ** random.uniform(0, random.choice([9, 16])))
        x = wild() if random.random() < seed % 4 / 3 else x
        motion = Body(0, 0, wild(), abs(wild()), wild()) if random.random() < seed % 3 / 2 else None
        tracker.update(stamp, x, 0.0, motion, (wild(), wild(), wild()) if seed % 5 else UNKNOWN)
        assert np.isfinite([*tracker.body, *tracker.sigmas]).all()


def test_a_repeated_position_does_not_pass_for_an_exact_one():
    tracker, random = Tracker(load_scenario("rover")), Random(4)
    for step in range(100):
        if step < 40:
            x, y = random.gauss(0, 1.5), random.gauss(0, 1.5)
        tracker.update(SECOND + step * SECOND, x, y, None, UNKNOWN)
    assert tracker.sigmas[0] > 0.2


@pytest.mark.parametrize("period", [0.1, 1.0])
def test_a_wandering_fix_does_not_look_like_walking(period):
    random, keep, drift, path = Random(0), np.exp(-period / 15), 0j, []
    for _ in range(400):
        step = complex(random.gauss(0, 1.2), random.gauss(0, 1.2)) * np.sqrt(1 - keep**2)
        drift = keep * drift + step
        path.append((drift, 0j))
    _, speed, _ = errors(20, path, period, 0.05, 1)
    assert speed[100:].mean() < 0.15  # It drifts at 1.7 m/s from one fix to the next at 10 Hz.


def test_a_subject_found_elsewhere_after_a_gap_is_picked_up_at_once():
    tracker, _ = follow(Body(0, 0, 1.0, 1.0).after, 10, sigma=0.05)
    assert tracker.update(14 * SECOND, -200.0, 30.0, None, UNKNOWN)
    assert tracker.body[:2] == pytest.approx((-200, 30))


def test_stops_and_corners_do_not_pass_for_wander():
    keys, _, path, _ = next(iter(cases("rover", 3, 1)))
    noise, wander, random = NoiseEstimate(axes=2), Wander(), Random(0)
    for step, (place, _) in enumerate(path[:: keys["rate"] // 10]):
        position = complex(random.gauss(place.real, 0.08), random.gauss(place.imag, 0.08))
        noise.update(step / 10, position)
        wander.update(step / 10, position, noise)
        assert not wander.intensity
