from math import cos, inf, radians, sin

import numpy as np
import pytest

from test.safety.bench import TRAVEL, Bench
from turret_guidance import load_scenario, simulate

DEGREE = radians(1)
GIMBAL = {"friction": 0.15, "damping": 0.05, "max_torque": 1}
GEARED = {"friction": 1.5, "damping": 0.5, "max_torque": 5}
FREE = {"max_torque": 1}
BY_RATE = {"drive": "rate", "max_torque": 1}
both_mounts = pytest.mark.parametrize("mount", [GIMBAL, GEARED], ids=["gimbal", "geared"])
every_mount = pytest.mark.parametrize(
    "mount", [GIMBAL, GEARED, FREE, BY_RATE], ids=["gimbal", "geared", "free", "by rate"]
)


def for_a_while(time):
    return 5 < time < 15


def sweep_then_both_stops(time):
    return 0.8 * sin(0.4 * time) if time < 16 else 3.0 if time < 23 else -3.0


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"turret.actuator": {"frequency": 5, "damping": 0.5}},
        {"turret.actuator.lag": 0.4, "plant.turret": {"delay": 0.2, "rate": 7}},
        {"plant.turret": {"noise": 0.01, "rate_noise": 0.05, "loss": 0.2}},
    ],
)
def test_on_the_ideal_plant_the_torque_is_passed_on_as_it_is(values):
    ticks = []
    values = values | {"law": "lq", "turret": {"pan": 2, "inertia": 0.3, "direction": -1}}
    simulate(load_scenario("rover", values), observer=lambda *tick: ticks.append(tick))
    assert max(abs(output.torque) for _, output, _ in ticks) > 0.005
    for samples, output, _ in ticks:
        assert output.joint_effort == -0.3 * output.torque
        assert not output.mount_fault
        joint = dict(samples).get("turret")
        if output.state and joint and joint.stamp == output.stamp:
            assert output.state[2:4] == (-joint.position, -joint.velocity)
        if output.state and "noise" not in values.get("plant.turret", ()):
            assert output.state.pan_spread == 0


@pytest.mark.parametrize("noise", [0, 0.002])
def test_a_plant_that_takes_the_laws_torque_may_rest_at_its_stop(noise):
    """It is not ideal, so the servo starts; but it never hears the servo."""
    mount = {"heaviness": 1.2, "takes_torque": True, "noise": noise}
    run = Bench(aim=lambda time: 3.0 if time < 20 else 0.0, **mount | FREE).run(28)
    assert run.pan[run.time == 19] == pytest.approx(TRAVEL, abs=0.02)
    assert abs(run.error[-1]) < 0.02
    assert not run.warnings


@both_mounts
@pytest.mark.parametrize("heaviness", [0.5, 2])
@pytest.mark.parametrize(
    ("conditions", "error"),
    [
        ({"rate": 40}, 0.01),
        ({"rate": 10}, 0.06),
        ({"rate": 10, "delay": 0.1}, 0.12),
        ({"step": DEGREE, "velocity": "none"}, 0.07),
    ],
)
def test_it_follows_within_its_limits(mount, heaviness, conditions, error):
    run = Bench(aim=sweep_then_both_stops, heaviness=heaviness, **mount, **conditions).run(31)
    assert abs(run.error[(run.time > 5) & (run.time < 16)]).mean() < error
    assert 0.8 * TRAVEL < abs(run.pan).max() < TRAVEL
    assert abs(run.effort).max() <= mount["max_torque"] + 1e-12
    assert run.unowned.max() < (2 if "delay" in conditions else 1) * DEGREE
    assert not run.warnings


@both_mounts
def test_a_turning_base_does_not_throw_it_into_a_stop(mount):
    def yaw_rate(time):
        return 0.4 * (int(time / 3) % 2) * (1 if time % 12 < 6 else -1)

    run = Bench(aim=sweep_then_both_stops, yaw_rate=yaw_rate, **mount).run(31)
    assert abs(run.error[run.time < 16]).mean() < 0.04
    assert abs(run.pan).max() < TRAVEL
    assert not run.warnings


@pytest.mark.parametrize("odd", [{"load": 0.3}, {"max_torque": inf}, {"noise": 0.003}])
def test_a_steady_load_no_torque_limit_or_noise(odd):
    run = Bench(**GIMBAL | odd).run(15)
    assert abs(run.error[run.time > 5]).max() < 0.06
    assert not run.warnings


@both_mounts
@pytest.mark.parametrize(("velocity", "rate"), [("true", 20), ("none", 20), ("differenced", 100)])
def test_a_coarse_encoder_causes_no_chatter(mount, velocity, rate):
    run = Bench(aim=lambda t: 0.05 * t, step=DEGREE, velocity=velocity, rate=rate, **mount).run(12)
    late = run.time > 6
    assert abs(run.error[late]).max() < 4 * DEGREE
    assert abs(np.diff(run.effort[late])).sum() / 6 < 0.6 * mount["max_torque"]
    assert run.effort[late].std() < 0.1 * mount["max_torque"]


@pytest.mark.parametrize("heaviness", [0.5, 2])
def test_in_a_wait_it_brakes_and_holds_against_a_load(heaviness):
    bench = Bench(load=0.2, heaviness=heaviness, waiting=lambda time: time > 8, **FREE)
    run = bench.run(20)
    assert abs(run.rate[run.time == 8]) > 0.2
    assert abs(run.rate[run.time > 12]).max() < 0.01
    assert not run.warnings


@every_mount
@pytest.mark.parametrize("encoder", [{}, {"step": DEGREE, "velocity": "none"}, {"noise": 0.002}])
def test_a_jam_is_reported_once_and_forgiven_without_a_lurch(mount, encoder):
    run = Bench(jammed=for_a_while, **mount, **encoder).run(34)
    found, cleared = run.time[1:][np.diff(run.fault) != 0]
    assert 5 < found < 8.5
    assert 15 < cleared < 28
    (sentence,) = run.warnings
    assert all(words in sentence for words in ("stuck", "too weak", "frozen encoder", "turret.max"))
    assert abs(run.pan).max() < 1.1
    assert abs(run.error[-20:]).max() < 0.05


@pytest.mark.parametrize(
    "mount",
    [
        GEARED | {"max_torque": 1},
        GEARED
        | {"max_torque": 1, "yaw_rate": lambda time: 0.8 * sin(time) + 0.3 * (time // 1 % 2)},
        GIMBAL | {"heaviness": 20},
        BY_RATE | {"top_speed": 0.05},
    ],
)
def test_a_weak_mount_stays_reported(mount):
    run = Bench(**mount).run(40)
    assert run.fault[run.time > 3].all()


def test_an_error_that_does_not_matter_is_no_fault():
    assert not Bench(aim=lambda _: 0.003, jammed=lambda _: True, **GIMBAL).run(20).warnings


@every_mount
@pytest.mark.parametrize("start", [0, 1])
def test_a_frozen_encoder_does_not_send_it_into_the_stop(mount, start):
    bench = Bench(aim=lambda _: 1.3, frozen=lambda time: time >= start, velocity="none", **mount)
    run = bench.run(25)
    assert run.fault[run.time > 4].all()
    assert abs(run.pan).max() < TRAVEL + 0.02
    assert run.unowned[run.time > 8].max() < (
        0.05 if start else 0.2
    )  # It may not know the friction.


@pytest.mark.parametrize("mount", [FREE, BY_RATE], ids=["free", "by rate"])
@pytest.mark.parametrize("start", [0, 0.8, 1.7, 2.1, 4])
def test_a_free_joint_with_a_frozen_encoder_keeps_its_limits_through_waits(mount, start):
    """It freezes at rest, while slewing, while braking for a stop, and at that stop."""
    faults = {"frozen": lambda time: time >= start, "waiting": lambda time: time % 5 > 4.3}
    bench = Bench(aim=lambda time: 3.0 if time < 6 else -1.0, velocity="none", **mount | faults)
    run = bench.run(16)
    assert run.fault[-1]
    assert abs(run.pan).max() < TRAVEL + 0.02
    assert abs(run.rate).max() < 1.02
    left = 0.01 if mount is FREE else 0.07  # The rate servo lags, and has not said so.
    assert abs(run.pan[run.time > 12] - bench.reading).min() < left


@every_mount
def test_a_joint_is_at_rest_before_it_is_given_up(mount):
    run = Bench(frozen=lambda time: 7 < time < 15, **mount).run(20)
    given_up = (run.time > 10) & (run.time < 15)
    assert abs(run.rate[run.time == 7]) > 0.25
    assert not run.effort[given_up].any()
    assert abs(run.rate[given_up]).max() < 0.002
    assert abs(run.error[-1]) < 0.05


@pytest.mark.parametrize("deadband", [0.05, 0.15, 0.4])
@pytest.mark.parametrize("half_angle", [0.1, 0.5])
def test_a_mount_that_ignores_small_rates_follows_and_is_not_stuck(deadband, half_angle):
    def aim(time):
        return 0.3 * sin(0.15 * time) if time < 16 else 3.0

    settings = {"sensor.half_angle": half_angle}
    run = Bench(aim=aim, deadband=deadband, settings=settings, **BY_RATE).run(24)
    assert abs(run.error[run.time < 16]).max() < 0.7 * half_angle
    assert abs(run.pan).max() < TRAVEL + 0.02
    assert not run.warnings


@pytest.mark.parametrize("mount", [BY_RATE, FREE, GIMBAL], ids=["by rate", "free", "gimbal"])
def test_a_stabilised_gimbal_is_not_told_to_cancel_the_turn_again(mount):
    """The subject stands still in the world, while the base weaves."""
    turning = {"yaw_rate": lambda time: 0.6 * sin(time), "aim": lambda time: 0.6 * (cos(time) - 1)}
    run = Bench(stabilised=True, **turning, **mount).run(12)
    assert abs(run.error).max() < 0.05
    assert abs(run.sent[run.time > 2]).max() < 0.1
    assert not run.warnings


@pytest.mark.parametrize("waits", [False, True])
def test_a_stabilised_gimbal_holds_its_heading_until_the_turn_takes_it_to_a_stop(waits):
    turning = {"yaw_rate": lambda time: 0.5 * (time > 1), "aim": lambda t: 0.5 * min(1 - t, 0)}
    run = Bench(stabilised=True, waiting=lambda _: waits, **turning, **BY_RATE).run(10)
    assert abs(run.sent[(run.time > 2) & (run.time < 3)]).max() <= (0 if waits else 0.1)
    assert -TRAVEL < run.pan.min() < -TRAVEL + 0.1
    assert run.sent[-1] == pytest.approx(0.5, abs=0.02)
    assert not run.warnings


def test_a_stabilised_gimbal_that_jams_is_reported_and_forgiven():
    bench = Bench(stabilised=True, yaw_rate=lambda t: 0.2 * sin(t), jammed=for_a_while, **BY_RATE)
    run = bench.run(34)
    found, cleared = run.time[1:][np.diff(run.fault) != 0]
    assert 5 < found < 8.5 < 15 < cleared < 28


@pytest.mark.parametrize(
    ("mount", "conditions", "amplitude", "frequency"),
    [
        (GIMBAL, {"heaviness": 2, "rate": 50}, 0.02, 24),
        (GIMBAL, {"heaviness": 0.5, "delay": 0.05}, 0.003, 38),
        (FREE, {"heaviness": 2, "delay": 0.05, "rate": 50}, 0.08, 23),
    ],
)
def test_a_vibrating_base_is_no_fault(mount, conditions, amplitude, frequency):
    motion = {"aim": lambda t: 0.03 * t, "yaw_rate": lambda t: amplitude * sin(frequency * t)}
    assert not Bench(velocity="none", **mount, **conditions, **motion).run(12).warnings


@every_mount
@pytest.mark.parametrize("creep", [0.0, 0.01, 0.03])
def test_the_drive_adds_no_shake_to_a_slow_pan(mount, creep):
    run = Bench(aim=lambda time: 0.3 + creep * time, **mount).run(14)
    late = run.time > 8
    assert np.diff(run.rate[late]).std() * 20 < 0.005
    assert run.rate[late].mean() == pytest.approx(creep, abs=0.001)


@both_mounts
def test_a_joint_that_has_come_to_rest_at_a_stop_leaves_it_at_once(mount):
    run = Bench(aim=lambda time: 3.0 if time < 8 else 0.0, **mount).run(10)
    assert run.pan[run.time == 8] - run.pan[run.time == 9] > 0.1
