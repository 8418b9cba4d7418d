import numpy as np
import pytest

from benchmarks.trials import faults
from test.support import SECOND, odometry, tick
from turret_guidance import Body, Guidance, Phase, State, load_scenario, simulate

TICK = SECOND // 20
AT_REST = State(Body(0, 0, 0, 0), Body(30, 0, 0, 0), 0, 0)


def speeds(guidance, state, seconds, start=1):
    ticks = range(start * 20, (start + seconds) * 20)
    outputs = [tick(guidance, step * TICK, state) for step in ticks]
    return np.array([output.speed for output in outputs]), outputs[-1]


@pytest.mark.parametrize("values", [{"cmd_vel.cruise_speed": 2}, {"pursuer.fastest": 2}])
def test_a_vehicle_that_never_seems_to_move_is_soon_given_the_idle_speed(values):
    guidance = Guidance(load_scenario("rover", values | {"deadline": 5}))
    sent, last = speeds(guidance, AT_REST, 20)
    assert 0 < sent.sum() / 20 < 6.5
    assert not sent[90:].any()
    assert (last.phase, "does not move" in last.reason) == (Phase.WAITING, True)
    guidance.restart()
    assert speeds(guidance, AT_REST, 2, start=21)[0].any()


@pytest.mark.parametrize(("ahead", "most"), [(1.0, 0.0), (3.0, 1.5)])
def test_a_start_from_rest_stops_short_of_the_subject(ahead, most):
    guidance = Guidance(load_scenario("rover", {"cmd_vel.cruise_speed": 2}))
    sent, _ = speeds(guidance, AT_REST._replace(target=Body(ahead, 0, 0, 0)), 6)
    assert 0.5 * most <= sent.sum() / 20 <= most


@pytest.mark.parametrize("claim", [0.0, 2.4, 300.0, -2.0])
def test_no_single_message_moves_the_repeated_speed(claim):
    guidance, sent = Guidance(load_scenario("rover")), []
    for step in range(20, 80):
        state = AT_REST._replace(pursuer=Body(0, 0, 0, 2).after(step / 20))
        sample = odometry(step * TICK, state.pursuer._replace(speed=claim if step == 50 else 2))
        sent.append(tick(guidance, step * TICK, state, pursuer=sample).speed)
    assert sent == pytest.approx([2] * 60, abs=0.01)


@pytest.mark.parametrize("case", ["ZeroTwist", "SpeedGlitch", "CameraIsTheDetector"])
def test_the_trials_that_turn_on_speed(case):
    assert getattr(faults, case)().run().right()


def test_following_in_a_wind_that_it_does_not_estimate_the_speed_does_not_creep():
    values = {"after_capture": "follow", "plant": {"wind.speed": 4, "hold": 20}, "rate": 10}
    sent = set()
    simulate(load_scenario("camera_drone", values), observer=lambda _, o, __: sent.add(o.speed))
    assert len(sent) == 1
