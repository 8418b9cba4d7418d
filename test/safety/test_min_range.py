from cmath import rect

import numpy as np
import pytest

from benchmarks import engagements
from benchmarks.families import FAMILIES, draw
from turret_guidance import Body, Guidance, Phase, State, load_scenario, simulate
from turret_guidance.model.state import Space
from turret_guidance.model.vehicle import Motion
from turret_guidance.safety.min_range import MinRangeGuard
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.trace import Trace
from turret_guidance.sim.world import World

HEAD_ON = {"pursuer": {"x": -30, "y": 0}, "target": {"speed": 0}, "plant.hold": 20}


def towards(trace: Trace):
    """The vehicle's own speed towards the target."""
    return trace["pursuer_speed"] * np.cos(trace["pursuer_heading"] - trace["bearing"])


@pytest.mark.parametrize("law", ["lq", "predictive"])
@pytest.mark.parametrize("kind", FAMILIES)
def test_no_law_goes_inside_before_or_after_capture(law, kind):
    values = draw(kind, 5) | {"law": law, "rate": 10}
    values["sensor.min_range"] = 0.6 * values["sensor.range"]
    assert not engagements.fly_past(values).too_near


def test_a_pass_within_the_steerings_delay_counts_too():
    values = next(
        values for name, values, _ in engagements.load("engagements") if name == "drone-023"
    )
    assert not engagements.fly_past(engagements.lagging(values) | {"law": "lq"}).too_near


def test_lagging_actuators_passes_outside():
    run = simulate(load_scenario("lagging_actuators", {"plant.hold": 3, "rate": 50}))
    assert run.summary.captured
    assert run.trace["range"].min() >= 100


@pytest.mark.parametrize("law", ["lq", "predictive"])
def test_a_slow_turner_head_on_turns_before_it_is_in_range(law):
    run = simulate(load_scenario("rover", HEAD_ON | {"law": law, "pursuer.max_accel": 0.1}))
    assert run.trace["range"].min() >= 1.5
    assert run.summary.limit_hits == 0


def test_a_dwell_gives_way():
    values = {"dwell": 20, "deadline": 15, "turret": {"min_pan": 0, "max_pan": 0}}
    run = simulate(load_scenario("rover", HEAD_ON | values))
    assert not run.summary.captured
    assert run.trace["range"].min() >= 1.5


def test_a_wait_for_the_target_still_keeps_clear_of_where_it_was():
    outage = {"plant.target": {"outage_start": 1, "outage": 99}, "cmd_vel.idle_speed": 2}
    outage["cmd_vel.release"] = np.inf
    trace = simulate(load_scenario("rover", HEAD_ON | outage | {"deadline": 25})).trace
    assert trace["phase"][trace["range"].argmin()] == Phase.WAITING
    assert 1.5 <= trace["range"].min() < 5


@pytest.mark.parametrize("seed", range(2))
def test_a_slow_noisy_beacon_widens_the_berth(seed):
    beacon = {"target": {"speed": 0, "message": "point", "timeout": 3}, "plant.seed": seed}
    beacon |= {"plant.target": {"rate": 1, "noise": 1.5}, "plant.hold": 15, "deadline": 30}
    beacon["rate"] = 10
    assert simulate(load_scenario("rover", beacon)).trace["range"].min() >= 1.5


@pytest.mark.parametrize("after", ["pass", "stop", "follow"])
@pytest.mark.parametrize("slowest", [0.0, -1.5])
def test_it_never_drives_at_a_subject_that_walks_into_it(after, slowest):
    values = {"after_capture": after, "pursuer": {"slowest": slowest, "heading": 0}}
    values["target"] = {"x": 9, "y": 0.1, "heading": 3.1416, "speed": 1.2}
    values["plant"] = {"hold": 12, "wander.leg": 0}
    trace = simulate(load_scenario("follow_walker", values)).trace
    assert not (towards(trace)[trace["range"] < 1.5] > 0.02).any()
    if after == "follow":  # It gets out of the way.
        assert trace["range"].min() > 1.5


def test_the_yaw_rate_is_bounded_in_the_plan_too():
    values = {"pursuer": {"max_yaw_rate": 0.09, "heading": 3.0}, "deadline": 70, "rate": 10}
    plans = []
    run = simulate(
        load_scenario("rover", values),
        observer=lambda _, output, guidance: plans.append((output.yaw_rate, guidance.path)),
    )
    assert run.summary.captured
    assert max(abs(yaw_rate) for yaw_rate, _ in plans) == pytest.approx(0.09)
    planned = [abs(np.diff(path.heading) / np.diff(path.times)).max() for _, path in plans if path]
    assert max(planned) <= 0.09 + 1e-9


@pytest.mark.parametrize(("sigma", "least", "most"), [(0, 1.5, 2.2), (0.5, 3, 4), (1e3, 1.5, 2.2)])
def test_a_stated_covariance_widens_the_berth_unless_it_is_a_placeholder(sigma, least, most):
    scenario = load_scenario("rover", HEAD_ON | {"plant.hold": 8, "rate": 10})
    world, guidance = World(scenario), Guidance(scenario)
    while not world.finished:
        for role, sample in world.sense():
            stated = sample._replace(variance=(sigma**2, 0, 0)) if role == "target" else sample
            guidance.receive(role, stated, world.stamp)
        world.advance(Drive.of(guidance.step(world.stamp)))
    assert least <= world.referee.summary.nearest <= most


FIXED_TILT = {"tilt.min": -0.2, "tilt.max": -0.2, "sensor.half_height": 0.6}


def guarded(values, height, others=()):
    """The radii, for a camera at `height` above a target at z = 0."""
    space = Space(height)
    state = State(Body(0, 0, 0, 0), Body(9, 0, 0, 0), 0, 0, space=space, others=others)
    guard = MinRangeGuard(load_scenario("rover", FIXED_TILT | values))
    return [hazard.radius for hazard in guard.hazards(state, 0.0)]


def test_only_height_by_which_the_whole_vehicle_is_above_a_point_is_clearance():
    level = guarded({}, 0.0)
    assert guarded({}, -1.6) == guarded({"turret.z": 3}, 1.4) == level
    assert guarded({}, 1.0) == guarded({"turret.z": -0.5}, 1.0) < level
    assert guarded({}, 2.0, others=((5, 5, 4), (5, -5, -1))) == [0, *level, 0]


def test_the_vehicle_and_the_subject_do_not_touch_whatever_the_range():
    assert guarded({"sensor.min_range": 0, "pursuer.radius": 0.5}, 0.0)[0] > 0.5 + 0.3


@pytest.mark.parametrize("pivot", [1.0, -0.8, 0.4 + 0.7j])
def test_the_camera_and_the_origin_both_keep_the_range(pivot):
    values = {"turret": {"x": pivot.real, "y": pivot.imag}, "pursuer.max_yaw_rate": 1}
    guard = MinRangeGuard(
        load_scenario("rover", values | {"pursuer": {"slowest": -1, "fastest": 1}})
    )
    random = np.random.default_rng(0)
    for _ in range(12):
        subject, place, yaw = rect(random.uniform(1.6, 3), random.uniform(-3, 3)), 0j, 0.0
        least = min(abs(subject - pivot), 1.5) - 0.01
        wanted, speed = random.uniform(-1, 1, 2), 0.0
        for _ in range(120):
            bodies = (
                Body(place.real, place.imag, yaw, speed),
                Body(subject.real, subject.imag, 0, 0),
            )
            state = State(*bodies, 0, 0, pivot=pivot)
            yaw_rate, speed = guard.limit(state, Motion(yaw, speed, 0.0), *wanted, surge=1.0)
            place, yaw = place + rect(speed / 20, yaw), yaw + yaw_rate / 20
            assert abs(subject - place) >= 1.5
            assert abs(subject - state.camera) >= least
