from cmath import rect
from contextlib import closing
from itertools import islice
from math import degrees, hypot
from random import Random

import numpy as np
import pytest

from test.sensing.feeding import ROLES, Fed, Truth, bare, noisy, path, shifted, weave
from test.support import RECORDINGS, SECOND, needs_recordings, odometry
from turret_guidance import Body, BodySample, load_scenario
from turret_guidance.bags.reader import Bag

both = pytest.mark.parametrize("role", ROLES)
DISAGREES = "the twist disagrees"


def scaled(factor):
    return lambda truth: truth._replace(velocity=factor * truth.velocity)


def turning(factor):
    return lambda truth: truth._replace(yaw_rate=factor * truth.yaw_rate)


WRONG_VELOCITIES = {
    "zero": scaled(0),
    "reversed": scaled(-1),
    "km/h": scaled(3.6),
    "knots": scaled(1.944),
    "mm/s": scaled(1000),
    "stuck": lambda truth: truth._replace(velocity=rect(0.7, truth.yaw)),
    "world frame": lambda truth: truth._replace(velocity=truth.velocity * rect(1, truth.yaw)),
}
WRONG_YAW_RATES = {
    "zero": turning(0),
    "reversed": turning(-1),
    "deg/s": turning(degrees(1)),
    "stuck": lambda truth: truth._replace(yaw_rate=1.0),
}


@both
@pytest.mark.parametrize("cause", WRONG_VELOCITIES)
@pytest.mark.parametrize(("rate", "sigma", "within"), [(10, 0, 2), (20, 0.03, 3.5)])
def test_a_wrong_velocity_is_taken_from_the_poses(role, cause, rate, sigma, within):
    spoil = noisy(sigma)
    fed = Fed(role, lambda truth: spoil(WRONG_VELOCITIES[cause](truth)), path(seconds=5, rate=rate))
    after = fed.during(within)
    assert fed.said(DISAGREES, cause)
    assert not fed.said("yaw rate")
    assert fed.usable.all()
    assert not fed.suspect[fed.during(within + 0.5)].any()
    assert fed.velocity_error[after].mean() < 0.1 + 8 * sigma
    assert fed.forward_error[after].max() < 0.3 + 10 * sigma


@both
@pytest.mark.parametrize("cause", WRONG_YAW_RATES)
def test_a_wrong_yaw_rate_is_taken_from_the_poses(role, cause):
    fed = Fed(role, lambda truth: WRONG_YAW_RATES[cause](truth).sample(), path(seconds=4))
    assert fed.said(DISAGREES, "yaw rate", cause)
    assert fed.usable.all()
    assert fed.turn_error[fed.during(1.5)].max() < 0.05
    assert fed.velocity_error.max() < 1e-9


@both
def test_a_twist_that_mends_is_used_again(role):
    fed = Fed(role, lambda truth: (scaled(0)(truth) if 3 < truth.t < 6 else truth).sample())
    assert fed.velocity_error[fed.during(3, 6)].max() < 0.6
    assert fed.velocity_error[fed.during(7.5)].max() < 1e-9


@both
@pytest.mark.parametrize("sigma", [0, 0.05])
@pytest.mark.parametrize("messages", [1, 4])
@pytest.mark.parametrize(
    "glitch", [{"linear": (300, 0, 0)}, {"linear": (0, 0, 0)}, {"angular": (0, 0, -40)}], ids=str
)
def test_a_glitch_in_the_twist_is_never_passed_on(role, glitch, messages, sigma):
    spoil = noisy(sigma)

    def glitched(truth):
        return spoil(truth)._replace(**glitch if 0 <= round(50 * truth.t) - 100 < messages else {})

    fed = Fed(role, glitched, path(seconds=3))
    assert max(fed.velocity_error.max(), fed.forward_error.max(), fed.turn_error.max()) < 0.4
    assert fed.usable.all()
    assert fed.warnings


@both
@pytest.mark.parametrize("sigma", [0, 0.05])
@pytest.mark.parametrize("rate", [5, 50])
def test_frozen_odometry_is_refused_until_it_thaws(role, sigma, rate):
    spoil, hung = noisy(sigma), []

    def freeze(truth):
        if truth.t < 4 or truth.t > 8:
            hung[:] = [spoil(truth)]
        return hung[0]._replace(stamp=truth.sample().stamp)

    fed = Fed(role, freeze, path(rate=rate))
    assert fed.suspect[fed.during(4.45, 8)].all()
    assert not fed.usable[fed.during(5.3, 8)].any()
    assert len(fed.reasons) == 1
    assert "frozen" in fed.reasons.pop()
    assert (fed.usable & ~fed.suspect)[fed.during(9)].all()
    assert fed.position_error[fed.during(9)].max() <= 5 * sigma


@both
def test_one_moving_state_may_be_repeated_for_a_second_but_no_longer(role):
    fed = Fed(role, lambda truth: odometry(truth.sample().stamp, Body(0, 0, 1, 400)))
    assert (fed.usable & ~fed.suspect)[fed.during(0, 1.1)].all()
    assert not fed.usable[fed.during(1.3)].any()


@both
@pytest.mark.parametrize("sigma", [0, 0.05])
def test_a_dead_stop_is_suspect_and_a_target_whose_noise_stops_too_is_lost(role, sigma):
    spoil, last = noisy(sigma), []

    def freeze(truth):
        if truth.t < 4:
            last[:] = [spoil(truth)]
            return last[0]
        return last[0]._replace(stamp=truth.sample().stamp, linear=(0, 0, 0), angular=(0, 0, 0))

    fed = Fed(role, freeze)
    assert fed.suspect[fed.during(4.1, 6.5)].all()
    assert set((fed.usable & ~fed.suspect)[fed.during(7.5)]) == {role == "pursuer" or not sigma}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("speed", [0, 1.2])
def test_noisy_positions_that_turn_identical_are_frozen(speed, seed):
    spoil, last = noisy(0.05, seed=seed), []

    def freeze(truth):
        if not 4 < truth.t < 8:
            last[:] = [bare(spoil(truth))]
        return last[0]._replace(stamp=truth.sample().stamp)

    fed = Fed("target", freeze, path(lambda _: (speed, 0), rate=10))
    assert not fed.usable[fed.during(5.4, 8)].any()
    assert fed.said("frozen")
    assert fed.usable[fed.during(8)].all()


def test_a_frozen_orientation_is_refused():
    def freeze(truth):
        return truth.sample()._replace(orientation=truth._replace(yaw=0.9).sample().orientation)

    fed = Fed("pursuer", freeze, path(seconds=4))
    assert not fed.usable[fed.during(2)].any()
    assert fed.said("orientation")


@pytest.mark.parametrize(
    ("kind", "sigma", "every"),
    [
        ("pursuer", 0, 2),
        ("pursuer", 0.05, 1),
        ("pursuer", 0.05, 20),
        ("target", 0.05, 2),
        ("positions", 0.05, 1),
        ("positions", 0.05, 20),
    ],
)
@pytest.mark.parametrize("other", ["still", "offset", "frame"])
def test_two_publishers_are_refused_until_one_stops(kind, sigma, every, other):
    spoil = noisy(sigma)

    def publish(truth):
        ours = spoil(truth)
        theirs = {
            "still": Truth(0, 0.5 + 0j, 0, 0j, 0).sample(),
            "offset": shifted(spoil(truth), 2j),
            "frame": ours._replace(frame="odom"),
        }[other]._replace(stamp=ours.stamp + 1000)
        samples = [ours] + [theirs] * (truth.t < 7 and round(20 * truth.t) % every == 0)
        return [bare(each) for each in samples] if kind == "positions" else samples

    fed = Fed("pursuer" if kind == "pursuer" else "target", publish, path(rate=20))
    assert not fed.usable[fed.during(1 + every / 5, 7)].any()
    assert any("two publishers" in reason for reason in fed.reasons)
    assert fed.usable[fed.during(9.5)].all()
    assert fed.position_error[fed.during(11)].max() < 0.3


@pytest.mark.parametrize(
    ("role", "field", "size"),
    [("pursuer", "place", 20), ("pursuer", "yaw", 3), ("target", "place", 100)],
)
def test_a_pose_that_jumps_about_is_refused(role, field, size):
    random = Random(1)

    def jump(truth):
        error = random.uniform(-size, size) * (truth.t > 3)
        return truth._replace(**{field: getattr(truth, field) + error}).sample()

    fed = Fed(role, jump)
    assert not fed.usable[fed.during(3.3)].any()
    assert fed.said("keeps jumping")


@both
@pytest.mark.parametrize("sigma", [0, 0.05])
@pytest.mark.parametrize("rate", [2, 50])
def test_a_relocalisation_is_followed_and_a_stray_pose_is_not(role, sigma, rate):
    spoil = noisy(sigma)

    def moved(truth):
        place, turn = (truth.place - 30, rect(1, 1.0)) if truth.t >= 8 else (truth.place, 1)
        return truth._replace(
            place=place * turn, yaw=truth.yaw + (truth.t >= 8), velocity=truth.velocity * turn
        )

    fed = Fed(role, lambda t: shifted(spoil(t), 500j * (t.t == 5)), map(moved, path(rate=rate)))
    assert fed.usable.all()
    assert fed.t[fed.suspect].tolist() == [5, 8]
    assert fed.t[fed.position_error > 0.3].tolist() == [8]
    assert not fed.said(DISAGREES)


def wrong_in_some_way(random, typical):
    """A rate of about this size, made zero, constant, scaled, reversed or offset."""
    size = random.choice([-1, 1]) * typical * random.uniform(0.7, 3)
    factor = random.choice([random.uniform(0.05, 0.55), 1.5 * 100 ** random.random()])
    return random.choice([
        lambda _: 0.0, lambda _: size, lambda rate: factor * rate, lambda rate: -rate,
        lambda rate: rate + size,
    ])  # fmt: skip


@pytest.mark.parametrize("seed", range(24))
def test_a_twist_that_is_wrong_in_any_way_is_caught(seed):
    random, role = Random(seed), "target" if seed % 8 < 2 else "pursuer"
    pace, turning = random.uniform(0.5, 5), random.uniform(0.2, 0.8)
    onset, of_yaw = random.choice([0, random.uniform(1, 3)]), seed % 2
    spoil, sense = wrong_in_some_way(random, turning if of_yaw else pace), noisy(0.005 * (seed % 3))

    def motion(t):
        return pace * (1 + 0.6 * np.sin(0.7 * t)), turning * np.cos(0.6 * t)

    def report(truth):
        if truth.t >= onset and of_yaw:
            truth = truth._replace(yaw_rate=spoil(truth.yaw_rate))
        elif truth.t >= onset:
            truth = truth._replace(velocity=rect(spoil(abs(truth.velocity)), truth.yaw))
        return sense(truth)

    fed = Fed(role, report, path(motion, seconds=11, rate=random.choice([10, 20, 30])))
    assert fed.said(DISAGREES, "yaw rate" if of_yaw else "velocity")
    assert not fed.said(DISAGREES, "velocity" if of_yaw else "yaw rate")
    assert fed.usable.all()
    error = fed.turn_error / turning if of_yaw else fed.velocity_error / pace
    assert error[fed.during(8)].mean() < 0.25


@pytest.mark.parametrize("noise", ["none", "always", "in motion"])
@pytest.mark.parametrize("rate", [10, 50])
def test_a_vehicle_may_hit_its_bumper_again_and_again(noise, rate):
    spoil, last = noisy(0.02 * (noise != "none"), 0.02 * (noise != "none")), []

    def sense(truth):
        if truth.velocity or noise == "always" or not last:
            last[:] = [spoil(truth)]
            return last[0]
        return last[0]._replace(stamp=truth.sample().stamp, linear=(0, 0, 0), angular=(0, 0, 0))

    def motion(t):
        return (t % 4, 0.3) if t % 4 < 2 else (0, 0)

    fed = Fed("pursuer", sense, path(motion, seconds=24, rate=rate))
    assert fed.usable.all()
    assert fed.warnings == []
    assert fed.forward_error[fed.t % 4 > 2.35].max() < 0.1


@pytest.mark.parametrize("offset", [{"velocity": 0.25}, {"yaw_rate": 0.12}], ids=str)
def test_an_offset_that_passed_for_slip_is_not_a_freeze_at_rest(offset):
    def report(truth):
        velocity = truth.velocity + rect(offset.get("velocity", 0), truth.yaw)
        yaw_rate = truth.yaw_rate + offset.get("yaw_rate", 0)
        return truth._replace(velocity=velocity, yaw_rate=yaw_rate).sample()

    fed = Fed("pursuer", report, path(lambda t: (2, 1) * np.clip([3 - t], 0, 1), seconds=8))
    assert fed.usable.all()
    assert fed.said(DISAGREES)
    assert max(fed.velocity_error[-1], fed.turn_error[-1]) < 0.01


def test_a_parked_rover_with_a_constant_twist_may_set_off():
    def report(truth):
        return truth.sample()._replace(linear=(0.5, 0, 0), angular=(0, 0, 0.3))

    band = {"pursuer.slowest": 0, "pursuer.fastest": 2}
    fed = Fed("pursuer", report, path(lambda _: (0, 0), seconds=4), **band)
    assert fed.usable.all()
    assert fed.said(DISAGREES, "stuck")
    assert max(fed.velocity_error[-1], fed.turn_error[-1]) < 1e-9


def stop_and_go(t):
    """Brakes at 6 m/s², waits, and sets off again."""
    return min(max(3 * abs(t - 6) - 6, 0) * 2, 3.0), 0.0


def lagging(truth):
    speed, yaw_rate = weave(max(truth.t - 0.15, 0))
    return truth._replace(velocity=rect(speed, truth.yaw), yaw_rate=yaw_rate).sample()


def on_a_grid(truth, size=0.05):
    x, y = (size * round(part / size) for part in (truth.place.real, truth.place.imag))
    return truth._replace(place=complex(x, y)).sample()


def stamped_late(truth):
    sample = truth.sample()
    return sample._replace(stamp=sample.stamp - Random(truth.t).randrange(SECOND // 60))


def slow_pose(truth, fixes=list(path(rate=5))):  # noqa: B006, B008
    fix = fixes[int(5 * truth.t + 1e-9)]
    return truth._replace(place=fix.place).sample()


HEALTHY = {
    "clean": lambda: (Truth.sample, path(rate=20)),
    "slow": lambda: (Truth.sample, path(rate=2)),
    "fast": lambda: (Truth.sample, path(rate=500, seconds=1)),
    "aircraft": lambda: (Truth.sample, path(lambda t: (400, 0.25 * (-1) ** int(t)), rate=10)),
    "drifting": lambda: (Truth.sample, path(wind=1.5 - 1j, rate=20)),
    "reversing": lambda: (Truth.sample, path(lambda t: (2 * np.cos(t), 0.5), rate=20)),
    "on the spot": lambda: (Truth.sample, path(lambda t: (0, np.sin(t)), rate=20)),
    "at rest": lambda: (Truth.sample, path(lambda _: (0, 0), 5, 20)),
    "biased at rest": lambda: (
        lambda truth: truth._replace(velocity=0.02, yaw_rate=0.005).sample(),
        path(lambda _: (0, 0), 5, 20),
    ),
    "hard braking": lambda: (Truth.sample, path(stop_and_go, 10, 25)),
    "wheel slip": lambda: (lambda truth: scaled(1.25)(truth).sample(), path(rate=20)),
    "lagging twist": lambda: (lagging, path(rate=20)),
    "grid": lambda: (on_a_grid, path(stop_and_go, 10, 25)),
    "late stamps": lambda: (stamped_late, path(stop_and_go, 10, 25)),
    "slow pose": lambda: (slow_pose, path(rate=20)),
    **{
        f"noise {sigma} {stated} {rate}": lambda s=sigma, c=stated, r=rate: (
            noisy(s, min(s, 0.3), c),
            path(rate=r, seconds=250 // r),
        )
        for sigma in (0.01, 0.1, 0.5)
        for stated, rate in [(False, 5), (False, 50), (True, 10)]
    },
}


@both
@pytest.mark.parametrize("case", HEALTHY)
def test_healthy_odometry_trips_nothing(role, case):
    fed = Fed(role, *HEALTHY[case]())
    assert fed.warnings == []
    assert fed.usable.all()
    assert not fed.suspect[7 if "False" in case else 0 :].any()  # Once unstated noise is learnt.


@pytest.mark.parametrize(
    "case",
    [
        "clean",
        "slow",
        "aircraft",
        "at rest",
        "hard braking",
        "grid",
        "late stamps",
        "noise 0.01 False 5",
        "noise 0.5 False 50",
    ],
)
def test_healthy_positions_trip_nothing_for_long(case):
    spoil, truths = HEALTHY[case]()
    truths = islice(truths, 250)
    fed = Fed("target", lambda truth: bare(spoil(truth)), truths)
    assert fed.usable[2:].all()
    assert fed.suspect.mean() < 0.02


@both
def test_clean_odometry_comes_through_to_the_last_bit(role):
    channel, start = ROLES[role](role, load_scenario("rover"), print), Body(5e5, 5e6, 0, 2, 0.1)
    for step in range(500):
        sample = odometry(SECOND + step * SECOND // 50, start.after(step / 50))
        channel.receive(sample, sample.stamp)
        x, y, _, speed, turn_rate = channel.at(sample.stamp)
        assert (x, y, channel.forward_speed) == (*sample.position[:2], 2)
        assert (speed, turn_rate) == pytest.approx((2, 0.1), rel=1e-14)


def test_a_target_may_give_no_orientation():
    fed = Fed("target", lambda truth: truth._replace(yaw=0.0).sample())
    assert fed.warnings == []
    assert max(fed.velocity_error.max(), fed.turn_error.max()) < 1e-9
    fed = Fed("target", lambda truth: turning(degrees(1))(truth._replace(yaw=0.0)).sample())
    assert fed.said(DISAGREES, "deg/s")
    assert fed.turn_error[fed.during(2)].max() < 0.05


def test_a_detector_may_give_the_odd_outlier():
    spoil, random = noisy(0.05), Random(3)

    def detect(truth):
        wild = rect(random.uniform(5, 50), random.uniform(0, 7))
        return shifted(bare(spoil(truth)), wild * (truth.t > 1 and random.random() < 0.04))

    fed = Fed("target", detect, path(seconds=30, rate=10))
    assert fed.input.drops["outlier"] > 7
    assert fed.usable[2:].all()
    assert fed.position_error.max() < 0.4


def test_the_sigma_of_a_position_is_the_stated_one_or_the_filters():
    plain = Fed("target", noisy(0.3, stated=True), path(seconds=1)).input
    assert (plain.sigmas, plain.position_sigma) == ((0, 0, 0), pytest.approx(0.3))
    smooth = {"tracker.smooth_odometry": True}
    smoothed = Fed("target", noisy(0.3, 0.1, True), path(seconds=2), **smooth).input
    assert 0 < smoothed.position_sigma == smoothed.sigmas[0] < 0.15


@both
def test_height_follows_a_climb_without_its_noise_or_its_glitches(role):
    channel = ROLES[role](role, load_scenario("camera_drone", {"tilt.joint": "tilt"}), print)
    random, errors = Random(0), []
    for truth in path(seconds=20, rate=20):
        sample, height = truth.sample(), 100 + 3 * truth.t + 50 * (truth.t > 15)
        z = random.gauss(height, 0.5) + 900 * (truth.t in (5, 9))
        channel.receive(sample._replace(position=(*sample.position[:2], z)), sample.stamp)
        errors.append(abs(channel.z - height))
    assert np.sum(np.array(errors) > 1.5) == 1  # The real jump, until it is confirmed.
    assert np.median(errors) < 0.2


@needs_recordings
@pytest.mark.parametrize(
    ("bag", "topic"),
    [
        ("robot_localization/test1.bag", "/husky_velocity_controller/odom"),
        ("evo/nav2_turtlebot.mcap", "/odom"),
    ],
)
def test_real_odometry_trips_nothing(bag, topic):
    role, warnings, doubts = "pursuer", [], 0
    channel = ROLES[role](role, load_scenario("rover"), lambda _, text: warnings.append(text))
    with closing(Bag(RECORDINGS / bag)) as opened:
        for _, _, sample in opened.messages({topic: role}):
            channel.receive(sample, sample.stamp)
            doubts += channel.suspect
    assert channel.received > 2000
    assert doubts <= 2
    assert warnings == []


@both
@pytest.mark.parametrize("seed", range(10))
def test_nothing_finite_breaks_it(role, seed):
    random, share = Random(seed), 0.02 * 3 ** (seed % 5)
    values = {"sensor.range": 10 ** random.uniform(-3, 7), "sensor.min_range": 0, "timeout": 1e4}
    values |= {"tilt.joint": "tilt", "tracker.smooth_odometry": seed % 2 == 0}
    channel, stamp = ROLES[role](role, load_scenario("rover", values), lambda *_: None), SECOND
    parts = [(0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 1.0), *[(0.0, 0.0, 0.0)] * 3]

    def wild(old):
        new = random.choice([-1, 0, 1]) * 10 ** random.uniform(random.choice([-320, -3]), 11)
        return new if random.random() < share else old

    for _ in range(150):
        stamp += round(10 ** random.uniform(0, 12 if seed % 3 else 8))
        parts = [tuple(map(wild, part)) for part in parts]
        sample = BodySample(stamp, "map", *parts)
        channel.receive(bare(sample) if random.random() < 0.1 else sample, stamp)
        assert np.isfinite(hypot(*channel.at(stamp + SECOND), channel.z, channel.forward_speed))
