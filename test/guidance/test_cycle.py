from math import pi

import numpy as np
import pytest
from transforms3d.axangles import axangle2mat
from transforms3d.euler import euler2quat, mat2euler
from transforms3d.quaternions import quat2mat

from test.laws.lq.test_law import PAPER
from test.support import SECOND, odometry, tick
from turret_guidance import (
    ActuatorSample,
    Body,
    Guidance,
    JointSample,
    Phase,
    load_scenario,
    simulate,
)
from turret_guidance.laws.protocol import Decision
from turret_guidance.model.attitude import planar_motion
from turret_guidance.safety.guard import Setpoint

MS = SECOND // 1000


def make(**values):
    warnings = []
    return Guidance(load_scenario("paper", values), lambda _, text: warnings.append(text)), warnings


@pytest.mark.parametrize("seed", range(20))
def test_planar_motion_matches_transforms3d(seed):
    random = np.random.default_rng(seed)
    angles = random.uniform(-1, 1, 3) * [seed % 2, seed % 2, pi]
    (w, x, y, z), (linear, angular) = euler2quat(*angles), random.normal(size=(2, 3))
    rotation = quat2mat((w, x, y, z))
    later = rotation @ axangle2mat(angular, 1e-7 * np.linalg.norm(angular))
    expected = [angles[2], (mat2euler(later)[2] - angles[2]) / 1e-7, *(rotation @ linear)[:2]]
    assert planar_motion((3 * x, 3 * y, 3 * z, 3 * w), linear, angular) == pytest.approx(
        expected, abs=1e-5
    )


def test_samples_of_different_ages_are_brought_to_one_time():
    state = PAPER._replace(target=PAPER.target._replace(turn_rate=0.05), pan_rate=0.2)
    late = {
        "pursuer": odometry(SECOND - 30 * MS, state.pursuer.after(-0.03)),
        "target": odometry(SECOND - 400 * MS, state.target.after(-0.4)),
        "turret": JointSample(SECOND - 100 * MS, state.pan - 0.02, 0.2),
    }
    fresh, aged = tick(make()[0], SECOND, state), tick(make()[0], SECOND, state, **late)
    assert (aged.accel, aged.torque) == pytest.approx((fresh.accel, fresh.torque), rel=1e-9)


def test_a_late_joint_is_carried_forward_under_the_torque_sent_since():
    errors = []
    values = {"plant.turret.delay": 0.3, "plant.turret.rate": 7, "law": "predictive"}
    scenario = load_scenario("rover", values | {"turret.pan": 2.0})
    run = simulate(
        scenario, observer=lambda _, output, __: errors.append(output.state and output.state.pan)
    )
    known = np.array(errors, float)
    assert np.ptp(run.trace["pan"]) > 0.1
    assert np.nanmax(abs(known - run.trace["pan"])) < 1e-9


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"position": (np.nan, 0.0, 0.0)}, "NaN"),
        ({"linear": (np.inf, 0.0, 0.0)}, "infinite"),
        ({"angular": (0.0, 0.0, 1e300)}, "large"),
        ({"orientation": (0.0, 0.0, 0.0, 0.0)}, "all-zero quaternion"),
        ({"stamp": SECOND}, "duplicate"),
        ({"stamp": SECOND - 1}, "out of order"),
        ({"stamp": 99 * SECOND}, "future"),
    ],
)
def test_a_bad_sample_is_dropped_counted_and_harmless(change, cause):
    (guidance, warnings), (clean, _) = make(), make()
    for each in (guidance, clean):
        tick(each, SECOND, PAPER)
    bad = odometry(SECOND + MS, Body(1, 2, 3, 4))._replace(**change)
    assert tick(guidance, SECOND + MS, PAPER, target=bad) == tick(
        clean, SECOND + MS, PAPER, target=None
    )
    assert guidance.inputs.target.drops.total() == 1
    assert [cause in warning for warning in warnings] == [True]
    assert tick(guidance, SECOND + 2 * MS, PAPER) == tick(clean, SECOND + 2 * MS, PAPER)


def test_a_wrong_first_message_is_soon_forgotten():
    guidance, _ = make()
    tick(guidance, SECOND, PAPER._replace(target=Body(3500, -3500, pi / 2, 350)))
    for step in range(1, 21):
        pursuer, target = PAPER.pursuer.after(step / 20), PAPER.target.after(step / 20)
        output = tick(
            guidance, SECOND + 50 * MS * step, PAPER._replace(pursuer=pursuer, target=target)
        )
    assert output.state.target == pytest.approx(target)


def test_actuator_states_come_from_their_topic_or_from_the_commands():
    guidance, warnings = make(**{"pursuer.actuator.lag": 0.5})
    first = tick(guidance, SECOND, PAPER)
    second = tick(guidance, SECOND + 100 * MS, PAPER)
    assert second.state.accel_state == pytest.approx([first.accel * (1 - np.exp(-0.2))])
    now = SECOND + 200 * MS
    told = tick(guidance, now, PAPER, actuators=ActuatorSample(now, (7.0,), ()))
    assert told.state.accel_state == pytest.approx([7.0])
    tick(guidance, now + MS, PAPER, actuators=ActuatorSample(now + MS, (7.0, 1.0), ()))
    assert "1 and 0 states" in warnings[0]


@pytest.mark.parametrize("fault", [lambda *_: 1 / 0, lambda *_: [Decision(Setpoint(float("nan")))]])
def test_an_internal_error_stops_the_turn_and_brakes_the_mount(monkeypatch, fault):
    guidance, warnings = make(**{"turret.max_torque": 0.5})
    with monkeypatch.context() as patch:
        patch.setattr("turret_guidance.laws.lq.law.LinearQuadratic.solve", fault)
        output = tick(guidance, SECOND, PAPER._replace(pan_rate=1.0))
    assert (output.phase, output.accel, output.torque) == (Phase.WAITING, 0, -0.5)
    assert "internal error" in warnings[0]
    assert tick(guidance, SECOND + MS, PAPER).phase is Phase.APPROACHING


def test_the_deadline_ends_an_engagement_unless_it_passes_in_silence():
    guidance, _ = make(deadline=1)
    phases = [tick(guidance, SECOND + step * 400 * MS, PAPER).phase for step in range(4)]
    assert phases == [Phase.APPROACHING] * 3 + [Phase.MISSED]
    guidance.restart()
    assert tick(guidance, 3 * SECOND, PAPER).phase is Phase.APPROACHING
    assert guidance.step(9 * SECOND).phase is Phase.WAITING
    assert tick(guidance, 10 * SECOND, PAPER).phase is Phase.APPROACHING


def test_a_rate_driven_mount_is_commanded_through_its_own_reference():
    guidance, _ = make(**{"turret.drive": "rate", "turret.direction": -1})
    outputs = [
        tick(guidance, SECOND + step * 10 * MS, PAPER._replace(pan=-PAPER.pan)) for step in range(5)
    ]
    assert outputs[-1].joint_rate == pytest.approx(-0.01 * sum(output.torque for output in outputs))
    assert guidance.step(5 * SECOND).joint_rate == 0


def test_an_encoder_that_wraps_inside_the_travel_is_unwrapped():
    guidance, _ = make(turret={"min_pan": 0.0, "max_pan": 4.0})
    assert tick(guidance, SECOND, PAPER._replace(pan=3.5 - 2 * pi)).state.pan == pytest.approx(3.5)
