from math import pi, radians

import numpy as np
import pytest

from benchmarks import engagements
from benchmarks.families import FAMILIES, draw
from turret_guidance import Phase, load_scenario, simulate
from turret_guidance.scenario.validation import build_scenario


def assert_clean_capture(run):
    """Checked on the trace itself, and not only by the referee."""
    scenario, summary, trace = run
    turret, approach = scenario.turret, trace["t"] <= summary.time
    assert summary.captured
    assert summary.time <= scenario.deadline
    assert summary.limit_hits == 0
    assert abs(trace["accel_command"]).max() <= scenario.pursuer.max_accel
    assert abs(trace["torque_command"]).max() <= turret.max_torque
    assert trace["range"][approach].min() >= scenario.sensor.min_range
    assert not (trace["phase"][trace["t"] < summary.time] == Phase.HOLDING).any()
    rate = trace["pan_rate"][-1]
    assert (
        turret.min_pan - 1e-9
        <= trace["pan"][-1] + rate * abs(rate) / (2 * turret.max_torque)
        <= turret.max_pan + 1e-9
    )


@pytest.mark.parametrize(
    ("name", "every", "most"), [("engagements", 216, 1.2), ("limited_mounts", 96, 1.35)]
)
def test_a_sample_of_the_benchmark_is_captured_near_the_least_effort(name, every, most):
    ratios = []
    for _, values, least in engagements.load(name)[7::every]:
        assert_clean_capture(run := simulate(build_scenario(values)))
        ratios += [run.summary.effort / least] * (least > 1e-3)
    assert 0.99 < np.median(ratios) < 1.05
    assert max(ratios) < most


@pytest.mark.parametrize(
    ("kind", "change", "limited"),
    list(
        zip(
            FAMILIES,
            (None, engagements.noisy, engagements.lagging),
            (False, True, True),
            strict=True,
        )
    ),
)
def test_fresh_draws_are_captured_within_every_limit(kind, change, limited):
    values = draw(kind, 11, limited)
    assert_clean_capture(simulate(build_scenario(change(values, 1) if change else values)))


def noisy_case(name):
    cases = engagements.load("engagements")
    number = [case[0] for case in cases].index(name)
    _, values, least = cases[number]
    return simulate(build_scenario(engagements.noisy(values, number))), least


def test_a_new_track_does_not_set_off_a_hard_turn():
    run, least = noisy_case("drone-033")
    assert_clean_capture(run)
    assert run.summary.effort < 2.0 * least


def test_a_turn_that_any_track_would_need_is_not_put_off():
    run, _ = noisy_case("boat-010")  # It has 1% of its deadline to spare.
    assert_clean_capture(run)


@pytest.mark.parametrize(
    "values",
    [
        {"alpha": 0.999},
        {"target.accel": -30},
        {"target.heading": pi},
        {"target.heading": radians(200)},
        {"target": {"speed": 0}},
        {"target": {"x": -3000, "speed": 100}},
        {"target": {"speed": 600, "heading": 2.8}},
        {
            "pursuer.heading": 3.1,
            "target": {"x": -5000, "y": -1, "heading": -1.5, "speed": 100},
            "turret.pan": -3.1,
        },
        {"turret": {"min_pan": 1.2, "max_pan": 1.2, "pan": 1.2}},
        {
            "turret.actuator": {"numerator": [6], "denominator": [1, 6, 11, 6]},
            "pursuer.actuator.frequency": 3,
        },
    ],
)
def test_captures_where_the_paper_does_not_reach(values):
    assert_clean_capture(
        simulate(load_scenario("paper", values | {"law": "predictive", "rate": 25}))
    )


@pytest.mark.parametrize("dwell", [5.0, 25.0])
def test_the_target_stays_in_view_for_the_dwell(dwell):
    run = simulate(load_scenario("camera_drone", {"dwell": dwell}))
    assert_clean_capture(run)
    times, trace = run.trace["t"], run.trace
    during = (times >= run.summary.time) & (times <= run.summary.time + dwell)
    assert during.sum() >= dwell * 20 - 1
    assert 24 <= trace["range"][during].min() <= trace["range"][during].max() <= 120
    assert abs(trace["pointing_error"][during]).max() <= 0.26


def test_a_plan_that_ends_within_the_last_tick_is_flown_in_full():
    values = {"law": "predictive", "rate": 2.7, "deadline": 81.29, "alpha": 1e-4}
    values["sensor"] = {"range": 4.14, "min_range": 2.24, "half_angle": 0.2155}
    values["pursuer"] = {"speed": 0.1073, "heading": -2.974, "accel_scale": 2e-4}
    values["target"] = {"x": -3.44, "y": 2.99, "heading": 1.785, "speed": 0.0466, "accel": 5e-4}
    values["turret"] = {"pan": 2.781, "torque_scale": 4e-4, "max_torque": 2e-4}
    assert simulate(build_scenario(values)).summary.captured


def test_the_margin_sets_the_aim_and_the_prediction_holds_steady():
    scenario, summary, trace = simulate(load_scenario("survey_boat", {"margin": 0.1}))
    settled = (trace["t"] > 10) & (trace["t"] < summary.time - 5)
    assert trace["aim_miss"][settled].max() <= 50 - 0.099 * 40
    assert abs(trace["aim_pointing"][settled]).max() <= 0.905 * 0.17
    assert np.ptp((trace["t"] + trace["time_to_go"])[settled]) < 0.02 * scenario.deadline
    accel = trace["accel_command"][settled]
    assert abs(np.diff(accel)).sum() < 2.5 * np.ptp(accel)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"deadline": 5}, "deadline"),
        ({"deadline": 24, "pursuer.max_accel": 0.005}, "pursuer.max_accel"),
        (
            {
                "deadline": 20,
                "pursuer": {"heading": 0.7, "max_accel": 0.01},
                "turret": {"pan": 3, "max_rate": 0.01},
            },
            "turret.max_rate",
        ),
    ],
)
def test_without_a_plan_it_says_why_and_does_what_it_can(values, cause):
    _, summary, trace = simulate(load_scenario("rover", values))
    assert not summary.captured
    assert summary.limit_hits == 0
    assert Phase.HOLDING not in trace["phase"]
    assert any(reason.startswith("no plan") and cause in reason for _, reason in trace.reasons)
    assert summary.min_range < trace["range"][0] - 5


def test_a_run_repeats_exactly_and_does_not_depend_on_the_frame():
    first, again = (simulate(load_scenario("rover")) for _ in range(2))
    assert (first.trace["accel_command"] == again.trace["accel_command"]).all()
    mirrored = {
        "pursuer": {"x": 499_970, "y": 5_400_026},
        "target": {"x": 500_000, "y": 5_400_000, "heading": -2, "accel": -0.01},
    }
    assert simulate(load_scenario("rover", mirrored)).summary.effort == pytest.approx(
        first.summary.effort, rel=0.02
    )
