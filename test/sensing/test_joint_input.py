"""Each kind of lie, told of a known motion, to the pan and to the tilt input."""

from math import cos, degrees, nan, radians, sin
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

from test.support import SECOND
from turret_guidance import JointSample, load_scenario
from turret_guidance.sensing.inputs import Inputs

DEGREE = radians(1)
both_joints = pytest.mark.parametrize("role", ["turret", "tilt"])
SCENARIO = load_scenario(
    "rover",
    {"turret": {"min_pan": -2.5, "max_pan": 2.5}, "tilt": {"joint": "t", "min": -1.5, "max": 1.5}},
)


def listen(role, say, seconds=8, rate=50):
    """The joint obeys its commands. `say` turns the time, angle and rate into what is published."""
    warnings, rows = set(), []
    inputs = Inputs(SCENARIO, lambda _, text: warnings.add(text))
    joint = getattr(inputs, role)
    for tick in range(seconds * rate):
        time, now = tick / rate, SECOND + tick * SECOND // rate
        angle, speed = 0.5 - 0.5 * cos(time), 0.5 * sin(time)
        for late, (position, velocity) in enumerate(say(time, angle, speed)):
            joint.receive(JointSample(now + late * 10**6, position, velocity), now)
        inputs.actuators.advance(now)
        errors = np.subtract(joint.at(now), (angle, speed))
        rows.append((time, *abs(errors), joint.suspect, bool(joint.trouble(now))))
        assert bool(joint.trouble(now)) == (now > joint.usable_until)
        warnings.add(joint.trouble(now))
        middle = time + 0.5 / rate
        inputs.actuators.commands = (0.0, 0.5 * cos(middle))
        inputs.turret.note_effort(0.5 * cos(middle), now)
        inputs.tilt.rates.note(0.5 * sin(middle), now)
    names = "time", "angle_error", "rate_error", "suspect", "unusable"
    columns = dict(zip(names, np.array(rows).T, strict=True))
    return SimpleNamespace(**columns, said=" ".join(sorted(warnings)).strip(), joint=joint)


def stepped(angle):
    return DEGREE * round(angle / DEGREE)


@both_joints
@pytest.mark.parametrize("velocity", [None, nan])
def test_a_velocity_that_is_not_measured_is_estimated(role, velocity):
    heard = listen(role, lambda _, angle, __: [(angle, velocity)], seconds=3)
    assert heard.rate_error[1:].max() < 0.01
    assert not heard.unusable[1:].any()
    assert not heard.joint.drops
    assert heard.joint.sigma == 0


@both_joints
@pytest.mark.parametrize("encoder", [float, stepped])
@pytest.mark.parametrize(
    ("lie", "finding"),
    [
        (lambda _: 0.0, "left at zero"),
        (lambda _: -0.8, "stuck at one value"),
        (lambda _: 40.0, "velocity"),
        (lambda rate: -rate, "sign is reversed"),
        (degrees, "deg/s"),
        (lambda rate: 9.55 * rate, "rpm"),
    ],
)
def test_a_false_velocity_gives_way_to_the_positions(role, encoder, lie, finding):
    heard = listen(role, lambda _, angle, rate: [(encoder(angle), lie(rate))], seconds=5)
    assert finding in heard.said
    assert heard.rate_error[heard.time > 1.5].max() < 0.08
    assert not heard.unusable.any()
    assert not heard.suspect[heard.time > 1.5].any()


@pytest.mark.parametrize("seed", range(20))
def test_any_wrong_velocity_gives_way_whenever_it_starts(seed):
    random = Random(seed)
    size = random.choice((-1, 1)) * 10 ** random.uniform(-0.8, 1.5)
    scale = random.choice((random.uniform(0.01, 0.5), 10 ** random.uniform(0.3, 2)))
    gain, offset = [(0, 0), (0, size), (scale, 0), (-scale, 0), (1, size)][seed % 5]
    onset, encoder = random.uniform(0, 3), random.choice((float, stepped))

    def say(time, angle, rate):
        return [(encoder(angle), gain * rate + offset if time > onset else rate)]

    heard = listen(random.choice(("turret", "tilt")), say, seconds=7, rate=random.choice((20, 50)))
    assert "the velocity disagrees" in heard.said
    assert heard.rate_error[heard.time > 6].max() < 0.08
    assert not heard.unusable.any()


@both_joints
def test_a_velocity_is_believed_again_once_it_is_right(role):
    heard = listen(role, lambda time, angle, rate: [(angle, rate * (time > 1))])
    assert "left at zero" in heard.said
    assert heard.joint.monitor.measured


@both_joints
@pytest.mark.parametrize("glitch", [(0.0, 300.0), (0.0, -4.0), (1.0, 0.0), (-0.3, 0.0)])
def test_one_wild_sample_changes_nothing(role, glitch):
    def say(time, angle, rate):
        return [np.add((angle, rate), np.multiply(glitch, time == 2)).tolist()]

    heard = listen(role, say, seconds=4)
    assert "ignored" in heard.said
    assert max(heard.angle_error.max(), heard.rate_error.max()) < 0.02
    assert not heard.unusable.any()
    assert not heard.suspect[heard.time > 2.6].any()
    assert heard.joint.monitor.measured


@both_joints
def test_a_new_zero_is_doubted_for_a_moment_and_then_taken(role):
    heard = listen(role, lambda time, angle, rate: [(angle - 0.7 * (time < 2), rate)], seconds=4)
    assert heard.suspect[heard.time == 2]
    assert not heard.suspect[heard.time > 2.7].any()
    assert heard.angle_error[heard.time > 2.1].max() == 0
    assert heard.rate_error.max() < 0.02
    assert not heard.unusable.any()


def frozen(_time, _angle, rate):
    return [(0.5 - 0.5 * cos(1), rate)]


def ghost(period, where=lambda _: (0.0, None)):
    return lambda time, *truth: [truth] + [where(truth)] * (round(50 * time) % period == 0)


@both_joints
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (frozen, "frozen"),
        (lambda *_: frozen(0, 0, 0.5 * sin(1)), "frozen"),
        (ghost(1), "two publishers"),
        (ghost(5), "two publishers"),
        (ghost(40), "two publishers"),
        (ghost(1, lambda truth: (truth[0] + 0.3, truth[1])), "two publishers"),
        (ghost(3, lambda truth: (-truth[0], -truth[1])), "two publishers"),
        (lambda time, _, rate: [(sin(1e5 * time), rate)], "jumps"),
    ],
)
def test_unsound_positions_make_it_unusable_until_they_mend(role, fault, cause):
    heard = listen(role, lambda t, *truth: fault(t, *truth) if 1 <= t < 5 else [truth], seconds=10)
    assert f"{heard.joint.name}: the position" in heard.said
    assert cause in heard.said
    assert heard.unusable[(heard.time > 4.6) & (heard.time < 5)].all()
    doubted = heard.suspect + heard.unusable > 0
    assert heard.angle_error[~doubted].max() < 0.04
    assert not doubted[heard.time > 8.5].any()
    assert heard.angle_error[-1] == 0


@both_joints
@pytest.mark.parametrize("velocity", [float, degrees, lambda _: None])
def test_positions_in_degrees_are_named(role, velocity):
    heard = listen(role, lambda _, angle, rate: [(degrees(angle), velocity(rate))], seconds=5)
    assert "in degrees, not radians" in heard.said
    assert heard.unusable[heard.time > 4].all()


@both_joints
def test_numbers_that_repeat_are_frozen_however_small_the_velocity(role):
    heard = listen(role, lambda time, *truth: [(1e-3, 1e-7) if time > 0.1 else truth], seconds=4)
    assert "frozen" in heard.said
    assert heard.unusable[-1]


@both_joints
def test_a_verdict_on_the_scale_stands_until_motion_overturns_it(role):
    def say(time, angle, _):
        if time < 1.5 or 14 < time < 16:
            return [(degrees(angle), None)] if time < 1.5 else []
        return [(0.3 if time < 18 else angle, None)]

    heard = listen(role, say, seconds=24)
    assert heard.unusable[(heard.time > 8) & (heard.time < 14)].all()
    assert heard.suspect[(heard.time > 1.5) & (heard.time < 18)].all()
    assert not heard.suspect[-1]
    assert not heard.unusable[-1]


def test_noise_is_not_taken_for_a_fault_while_it_is_being_learnt():
    for seed in range(60):
        gauss = Random(seed).gauss
        heard = listen("turret", lambda _, a, r, g=gauss: [(a + g(0, 0.02), r + g(0, 0.2))], 1, 30)
        assert (heard.said, heard.joint.ideal) == ("", True)


@both_joints
@pytest.mark.parametrize("rate", [10, 200])
@pytest.mark.parametrize(
    ("noise", "rate_noise", "encoder"),
    [(0, 0, float), (0, 0, stepped), (0.002, 0.05, stepped), (0.02, 0.3, float)],
)
def test_healthy_sensors_trip_nothing_and_their_error_is_known(
    role, rate, noise, rate_noise, encoder
):
    gauss = Random(rate).gauss
    heard = listen(
        role,
        lambda _, angle, speed: [(encoder(angle + gauss(0, noise)), speed + gauss(0, rate_noise))],
        seconds=8 if rate < 100 else 3,
        rate=rate,
    )
    assert heard.said == ""
    assert not heard.suspect.any()
    assert 0.6 * heard.angle_error.max() <= heard.joint.sigma
    assert heard.joint.sigma <= 2.5 * heard.angle_error.max()
