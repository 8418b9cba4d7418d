"""An aircraft rolls past a subject abeam, with its tilt axis closed round `TiltDrive`."""

from collections import deque
from math import inf, pi, radians, sin
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from test.support import SECOND
from turret_guidance import Body, JointSample, load_scenario
from turret_guidance.model.state import Space, State, clip
from turret_guidance.safety.tilt_drive import TiltDrive
from turret_guidance.sensing.inputs import Inputs

TILT = {"joint": "tilt", "min": -0.3, "max": 1.4, "max_rate": 0.8, "direction": -1, "offset": 0.2}
LENS = {"half_angle": 0.5, "half_height": 0.02}
"""So low a picture leaves no room to drift in."""
HEIGHT = 100


def fly(
    seconds=12, rate=20, delay=0, lag=0, noise=0, step=0, short=0, deadband=0, tilt=(), **faults
):
    """`short` is how far pan falls short of the target. Faults are spans of time."""
    values = {"rate": rate, "sensor": LENS, "steadiness": 0, "tilt": TILT | dict(tilt)}
    scenario, warnings, gauss = load_scenario("camera_drone", values), set(), Random(0).gauss
    inputs = Inputs(scenario, lambda _, text: warnings.add(text))
    drive, in_flight, rows = TiltDrive(scenario, inputs), deque(), []
    angle = speed = reading = 0.2
    for tick in range(seconds * rate):
        time, now = tick / rate, SECOND + tick * SECOND // rate
        active = {name for name, (start, end) in faults.items() if start < time < end}
        if "frozen" not in active:
            reading = step * round(angle / step) if step else angle
        in_flight.append(JointSample(now, 0.2 - reading))
        while in_flight and in_flight[0].stamp + delay * SECOND <= now:
            inputs.tilt.receive(in_flight.popleft(), now)

        own = Body(20 * time - 120, 0, 0, 20)
        roll, pitch = 0.3 * sin(time), 0.1 * sin(0.7 * time)
        attitude = Rotation.from_euler("YX", (pitch, roll))
        sight = attitude.apply((-own.x, 150, -HEIGHT), inverse=True)
        pan, command = np.arctan2(sight[1], sight[0]) - short, 0.0
        if not inputs.tilt.trouble(now):
            space = Space(HEIGHT, roll, pitch, inputs.tilt.at(now)[0])
            target = Body(gauss(0, noise), 150 + gauss(0, noise), pi, 0)
            command = -drive.send(State(own, target, pan, 0.0, space=space), space, now)
        ahead, _, up = Rotation.from_euler("ZY", (pan, angle)).apply(sight, inverse=True)
        rows.append((time, angle, command, abs(np.arctan2(up, ahead)), bool(drive.fault)))
        if "frozen" in active and abs(angle - reading) > 0.15:
            assert inputs.tilt.suspect
        speed += (command * (abs(command) >= deadband) - speed) / (1 + lag * rate)
        angle += 0 if "jammed" in active else clip(speed, -0.8, 0.8) / rate
    columns = zip(("time", "angle", "command", "error", "fault"), np.array(rows).T, strict=True)
    return SimpleNamespace(**dict(columns), warnings=warnings)


@pytest.mark.parametrize(
    ("conditions", "error"),
    [
        ({}, 0.012),
        ({"short": 0.45}, 0.03),
        ({"rate": 10, "delay": 0.2, "lag": 0.1}, 0.06),
        ({"step": radians(1)}, 0.02),
        ({"deadband": 0.15}, 0.08),
        ({"tilt": {"max_rate": inf}}, 0.012),
    ],
)
def test_it_keeps_the_target_level_through_roll_pitch_and_motion(conditions, error):
    run = fly(**conditions)
    assert np.ptp(run.angle[run.time > 3]) > 0.5
    assert run.error[run.time > 3].max() < error
    assert abs(run.command).max() <= conditions.get("tilt", TILT)["max_rate"]
    assert not run.warnings


@pytest.mark.parametrize(
    "conditions", [{}, {"rate": 5}, {"delay": 0.3}, {"lag": 0.05}, {"step": radians(1)}]
)
def test_it_never_passes_a_stop(conditions):
    run = fly(tilt={"min": 0.15, "max": 0.6, "angle": 0.2}, **conditions)
    assert 0.57 < run.angle.max() <= 0.6
    assert not run.warnings


def test_a_noisy_target_is_not_differenced():
    run, angular_noise = fly(noise=2), 2 * HEIGHT / (150**2 + HEIGHT**2)
    assert (run.command - fly().command)[run.time > 3].std() < 4 * angular_noise


def test_a_frozen_joint_is_taken_back_to_its_reading():
    run = fly(seconds=10, frozen=(3, 10))
    away = abs(run.angle - run.angle[run.time == 3])
    assert away[run.time > 3].max() > 0.2
    assert away[run.fault > 0].min() < 0.005


@pytest.mark.parametrize("fault", ["jammed", "frozen"])
def test_a_joint_that_does_not_follow_is_reported_and_forgiven(fault):
    run = fly(seconds=26, **{fault: (3, 10)})
    found, cleared = run.time[1:][np.diff(run.fault) != 0]
    assert 3 < found < 8 < 10 < cleared < 23
    assert any("stuck" in text and "tilt.max_rate" in text for text in run.warnings)
    assert TILT["min"] <= run.angle.min() < run.angle.max() <= TILT["max"]
    assert run.error[-1] < 0.02
