from cmath import rect
from math import sin

import numpy as np
import pytest

from benchmarks.trials import calm, follow
from test.laws.follow.driving import FIXED, drive
from turret_guidance import Guidance, load_scenario, simulate


@pytest.mark.parametrize(
    ("family", "run", "least"), [("rover", 3, 0.985), ("boat", 4, 0.95), ("aircraft", 0, 0.62)]
)
def test_a_run_of_the_trial_is_as_calm_as_the_usual_design(family, run, least):
    """The rover's camera is fixed, and the aircraft's cannot pan abeam."""
    *_, (keys, secret, path, random) = follow.cases(family, 1, run + 1)
    ours, usual = (
        calm.fly(keys, secret, path, pilot(keys, path, random))
        for pilot in (follow.product, calm.usual)
    )
    assert ours["in_view"] >= least
    assert ours["shake"] <= 1.25 * usual["shake"]


@pytest.mark.parametrize("mount", [{}, FIXED])
def test_steadiness_trades_a_centred_subject_against_a_calm_picture(mount):
    runs = [
        drive(mount | {"steadiness": steadiness}, 5 + 0j, lambda t: rect(1, sin(t / 1.5)), 30)
        for steadiness in (0, 1)
    ]
    off_centre = [np.std(run.error[100:]) for run in runs]
    shake = [np.std(np.diff(run.pan_rate + run.yaw_rate)[100:]) for run in runs]
    assert off_centre[0] < 0.7 * off_centre[1]
    assert shake[1] < 0.8 * shake[0]
    assert all(run.seen.all() for run in runs)


@pytest.mark.parametrize(
    ("radius", "subject", "values"),
    [
        (2, rect(11, 3.1), {}),
        (2, rect(2.5, -1.7), FIXED),
        (2, rect(11, 3.1), {"pursuer.slowest": -1}),
        (5, rect(6, 3.1), {}),
        (5, rect(6, 1.0), FIXED),  # Within its turning circle.
    ],
)
def test_a_car_at_rest_gets_round_to_the_subject_and_stops(radius, subject, values):
    run = drive(values | {"pursuer.min_turn_radius": radius}, subject, lambda _: 0j, 36)
    assert run.seen[-100:].all()
    assert not run.speed[-20:].any()
    assert run.range.min() > 1.5


@pytest.mark.parametrize(("distance", "pace"), [(5, 0.3), (9, 1.2)])
def test_a_rover_makes_way_for_a_subject_who_comes_slowly_or_from_afar(distance, pace):
    run = drive({}, complex(distance, 0.1), lambda _: -pace + 0j, 1.5 * distance / pace)
    assert run.range.min() > 1.5


def test_a_rover_stands_still_for_one_who_comes_briskly_from_nearby():
    run = drive({}, 4.5 + 0.8j, lambda time: -1.3 * (time > 3) + 0j, 8)
    assert not run.speed[run.range < 2].any()


def test_the_plant_flies_a_plan_to_where_the_planner_says():
    """In wind, through a lag. The plan changes as it goes, so only its first seconds hold."""
    values = {"plant": {"hold": 25, "wander.leg": 0, "wind.gust": 0}, "target.message": "odometry"}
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
    assert len(errors) > 5
    assert np.median(errors) < 0.03


def test_a_run_is_the_same_whenever_it_thinks():
    scenario = load_scenario("follow_walker", {"plant.hold": 3})
    lazy = simulate(scenario).trace
    eager = simulate(scenario, observer=lambda _, __, guidance: Guidance.think(guidance)).trace
    assert all(np.array_equal(lazy[name], eager[name], equal_nan=True) for name in lazy)


def test_a_rover_waits_quite_still_by_a_subject_at_rest():
    trace = simulate(load_scenario("follow_walker", {"target.speed": 0, "plant.hold": 20})).trace
    late = trace["t"] > trace["t"][-1] - 8
    assert not trace["pursuer_speed"][late].any()
    assert np.ptp(trace["pursuer_heading"][late]) < 0.02
    assert abs(trace["pan_rate"][late]).max() < np.radians(0.3)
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
        values = {"alpha": alpha, "turret.torque_scale": 0.5}
        return abs(drive(values, 5 + 0j, lambda t: rect(1, sin(t / 3)), 30).pan_rate).sum()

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
