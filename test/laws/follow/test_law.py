import numpy as np
import pytest

from benchmarks.trials import follow
from turret_guidance import Guidance, load_scenario, simulate


@pytest.mark.parametrize(("family", "least"), [("rover", 0.95), ("boat", 0.9), ("aircraft", 0.82)])
def test_a_sample_of_the_trial_with_each_kind_of_mount(family, least):
    """Three runs scatter, so the bounds are below the benchmark's targets for thirty."""
    result = follow.trial(family, 1, 3)
    assert result["in_view"] >= least
    assert result["too_near"] == 0


def test_the_plant_flies_a_plan_to_where_the_planner_says():
    """In wind, through a lag. The plan changes as it goes, so only its first seconds hold."""
    values = {"plant": {"hold": 40, "wander.leg": 0, "wind.gust": 0}, "target.message": "odometry"}
    trace = simulate(load_scenario("circle_cyclist", values | {"plant.target.noise": 0})).trace
    errors = [
        abs(
            np.interp(
                time + plan.times[3], trace["t"], trace["pursuer_x"] + 1j * trace["pursuer_y"]
            )
            - complex(plan.x[3], plan.y[3])
        )
        / (18 * plan.times[3])
        for time, plan in trace.plans
        if 20 < time < trace["t"][-1] - 5
    ]
    assert len(errors) > 10
    assert np.median(errors) < 0.03


def test_a_run_is_the_same_whenever_it_thinks():
    scenario = load_scenario("follow_walker", {"plant.hold": 3})
    lazy = simulate(scenario).trace
    eager = simulate(scenario, observer=lambda _, __, guidance: Guidance.think(guidance)).trace
    assert all(np.array_equal(lazy[name], eager[name], equal_nan=True) for name in lazy)


def test_a_rover_waits_quite_still_by_a_subject_at_rest():
    trace = simulate(load_scenario("follow_walker", {"target.speed": 0, "plant.hold": 30})).trace
    late = trace["t"] > trace["t"][-1] - 15
    assert not trace["pursuer_speed"][late].any()
    assert np.ptp(trace["pursuer_heading"][late]) < 0.02
    assert np.ptp(trace["pan"][late]) < 0.01
    assert abs(trace["pointing_error"][late]).max() < 0.25  # The middle half of the picture.
    assert 3 < trace["range"][-1] < 7


def test_a_car_keeps_to_its_turning_circle():
    outputs = []
    run = simulate(
        load_scenario("follow_walker", {"pursuer.min_turn_radius": 2.5, "plant.hold": 5}),
        observer=lambda _, output, __: outputs.append(output),
    )
    assert run.summary.captured
    guided = [output for output in outputs if output.state]
    assert all(abs(each.yaw_rate) <= each.state.pursuer.speed / 2.5 + 1e-9 for each in guided)


def test_alpha_shares_the_work():
    def turning(alpha):
        values = {"alpha": alpha, "turret.torque_scale": 0.5, "plant.hold": 50, "plant.seed": 3}
        trace = simulate(load_scenario("follow_walker", values | {"pursuer.heading": 0})).trace
        return abs(np.diff(trace["pan"])).sum()

    assert turning(0.02) < turning(0.98)


@pytest.mark.parametrize("heading", [2.4, 3.14, -2.9])
def test_a_rover_at_rest_turns_to_a_far_subject_behind_it(heading):
    values = {
        "pursuer.heading": heading,
        "target": {"x": 25, "y": 0, "speed": 0},
        "plant.hold": 0.1,
    }
    values["turret"] = {"pan": 2.0, "torque_scale": 0.001}
    assert simulate(load_scenario("follow_walker", values)).summary.time < 15


def test_an_aircraft_plans_its_turns_inside_a_fence():
    """The subject stands by the fence, so that the plain orbit would cross it."""
    fence = {"x": [-400, 460, 460, -400], "y": [-400, -400, 400, 400]}
    values = {"fence": fence, "target": {"x": 430, "y": 0, "speed": 0}, "plant.hold": 15}
    trace = simulate(load_scenario("circle_cyclist", values | {"pursuer": {"x": 0, "y": 0}})).trace
    assert 350 < trace["pursuer_x"].max() < 460
    assert max(plan.x[plan.times < 15].max() for _, plan in trace.plans) < 460
