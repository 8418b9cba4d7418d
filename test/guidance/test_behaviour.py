import numpy as np
import pytest

from turret_guidance import Guidance, InputError, Phase, load_scenario, simulate
from turret_guidance.guidance.search_pattern import SearchPattern

STILL = {"target.speed": 0, "plant.hold": 20}


def flown(name, values):
    outputs = []
    run = simulate(load_scenario(name, values), observer=lambda _, out, __: outputs.append(out))
    assert run.summary.limit_hits == 0
    return run.summary, run.trace, outputs


@pytest.mark.parametrize("law", ["lq", "predictive"])
@pytest.mark.parametrize("band", [{}, {"pursuer.fastest": 2}])
def test_stop_comes_to_rest_with_the_subject_in_view(law, band):
    values = STILL | band | {"law": law, "after_capture": "stop", "pursuer.heading": 0.5}
    summary, trace, outputs = flown("rover", values)
    assert (summary.captured, summary.too_near) == (True, False)
    assert not any(output.speed or output.yaw_rate for output in outputs[-100:])
    assert (outputs[-1].phase, outputs[-1].view.in_view) == (Phase.HOLDING, True)
    assert abs(trace["pointing_error"][-1]) < 0.02


def test_stop_stops_after_a_miss_too():
    summary, trace, outputs = flown("rover", STILL | {"after_capture": "stop", "deadline": 4})
    assert not summary.captured
    assert (outputs[-1].phase, outputs[-1].speed) == (Phase.MISSED, 0)
    assert trace["range"][-1] > 25


@pytest.mark.parametrize("key", ["cmd_vel.idle_speed", "pursuer.slowest"])
def test_stop_is_refused_for_a_vehicle_that_cannot(key):
    with pytest.raises(InputError, match=f"cannot stop, as {key}"):
        load_scenario("rover", {"after_capture": "stop", "pursuer.fastest": 2, key: 1})


@pytest.mark.parametrize("band", [{}, {"pursuer.fastest": 2}])
def test_it_follows_after_lq_captures_with_or_without_a_band(band):
    values = band | {"law": "lq", "after_capture": "follow", "pursuer.heading": 0.5}
    summary, _, outputs = flown("rover", values | {"plant.hold": 40})
    assert summary.in_view > 0.9
    assert outputs[-1].view.share == pytest.approx(summary.in_view, abs=0.01)
    assert outputs[-1].view.longest_loss == pytest.approx(summary.longest_loss, abs=0.2)


def test_a_missed_deadline_is_reported_and_following_goes_on():
    _, _, outputs = flown("follow_walker", {"deadline": 3, "plant.hold": 20})
    phases = list(dict.fromkeys(output.phase for output in outputs))
    assert phases == [Phase.WAITING, Phase.APPROACHING, Phase.MISSED, Phase.HOLDING]


def test_without_the_target_a_rover_stops_and_then_goes_on():
    outage = {"plant.target": {"outage_start": 14, "outage": 4}, "plant.hold": 25}
    _, trace, outputs = flown("follow_walker", outage | {"plant.wander.leg": 0})
    silent = np.flatnonzero((trace["t"] > 14.7) & (trace["t"] < 18))
    assert {(outputs[row].speed, outputs[row].yaw_rate) for row in silent} == {(0, 0)}
    assert outputs[-1].view.in_view


def test_without_the_target_an_aircraft_circles_where_it_was():
    outage = {"plant.target": {"outage_start": 30, "outage": 999}, "rate": 10}
    _, trace, outputs = flown("circle_cyclist", outage | {"target.speed": 0, "plant.hold": 80})
    assert (outputs[-1].phase, outputs[-1].speed) == (Phase.WAITING, 18)
    assert trace["range"][trace["t"] > 30].min() > 70
    assert trace["range"][trace["t"] > 30].max() < 260


def test_the_sensor_that_detects_keeps_the_subject_from_first_sight():
    values = {"tracker.uses_sensor": True, "pursuer.heading": 0.4, "target.message": "point"}
    summary, trace, _ = flown("rover", values | {"target.speed": 1.0, "target.heading": 2.4})
    assert summary.captured
    assert abs(trace["pointing_error"]).max() < 0.5


def test_a_subject_lost_round_a_corner_is_found_by_searching():
    values = {"tracker.uses_sensor": True, "pursuer.heading": 0, "plant.hold": 40}
    values["target"] = {"x": 6, "y": 0, "heading": 0, "speed": 0.6}
    values["target"] |= {"change_times": [10, 12], "change_accels": [0.6, 0]}
    values["plant"] = {"wander.leg": 0, "target": {"outage_start": 9.5, "outage": 10}}
    _, trace, outputs = flown("follow_walker", values)
    assert abs(trace["pointing_error"]).max() > 0.6
    assert all(output.view.in_view for output in outputs[-100:])


def test_the_search_is_smooth_and_covers_every_direction():
    search_pattern = SearchPattern(load_scenario("follow_walker"))
    asides = np.array([search_pattern.aside(time) for time in np.arange(0, 300, 0.05)])
    assert not asides[:40].any()
    assert abs(np.diff(asides)).max() <= 0.05 * 1.0
    assert asides.min() <= -np.pi < np.pi <= asides.max()


def test_a_round_moves_on_after_a_miss_and_keeps_clear_of_every_place():
    places = {"x": [12, 500, 26, 14], "y": [0, 0, 0.5, 0.2]}
    guidances = []
    run = simulate(
        load_scenario("inspection_round", {"places": places, "deadline": 15, "plant.hold": 5}),
        observer=lambda _, __, guidance: guidances.append(guidance),
    )
    assert list(run.summary.places_captured) == guidances[-1].outcomes == [True, False, True, True]
    assert guidances[-1].finished
    path = run.trace["pursuer_x"] + 1j * run.trace["pursuer_y"]
    assert abs(path[:, None] - np.add(places["x"], 1j * np.array(places["y"]))).min() >= 2


def test_nothing_moves_without_autostart():
    guidance = Guidance(load_scenario("inspection_round", {"autostart": False}))
    assert (guidance.step(10**9).reason, guidance.step(10**9).speed) == ("disabled", 0)


@pytest.mark.parametrize("law", ["lq", "predictive"])
def test_a_fixed_tilt_needs_no_joint_and_keeps_out_of_the_blind_cone(law):
    values = {"tilt": {"min": 0.5, "max": 0.5}, "pursuer.z": 40, "dwell": 0, "law": law}
    summary, trace, _ = flown("camera_drone", values | {"pursuer.heading": 0.1, "rate": 10})
    assert summary.captured
    assert 40 / np.sin(0.76) <= trace["range"][-1] <= 120


@pytest.mark.parametrize(
    ("values", "cause"), [({"pursuer.z": 300}, "sensor.range"), ({"tilt.max": -0.1}, "tilt.max")]
)
def test_it_says_when_the_height_alone_forbids_capture(values, cause):
    _, _, outputs = flown("circle_cyclist", values | {"deadline": 1, "plant.hold": 0.1})
    assert any("impossible at this height" in o.reason and cause in o.reason for o in outputs)
