import pytest

from benchmarks.abuse import abuse
from test.support import SECOND, tick
from turret_guidance import Body, Guidance, Phase, State, load_scenario
from turret_guidance.model.forecast import believed


@pytest.mark.parametrize("first", [0, 15])
def test_random_scenarios_and_corrupted_samples_break_no_limit(first):
    runs = [abuse(seed, 150) for seed in range(first, first + 15)]
    assert [fault for _, fault in runs if fault] == []
    assert sum(phases[Phase.WAITING] for phases, _ in runs) < 0.7 * 15 * 150


@pytest.mark.parametrize("seed", [212, 280])
def test_recalling_an_unseen_joint_against_friction_stays_within_max_torque(seed):
    assert abuse(seed, 1200)[1] == ""


def test_tiny_estimates_are_believed_in_proportion():
    state = State(Body(0, 0, 0, 1), Body(1, 1, 0, 3e-170, 1e-170), 0, 0)
    velocity, turn_rate = believed(state._replace(target_spread=(1.0, 2e-170, 1e-200)))
    assert (velocity * 1e170, turn_rate) == pytest.approx((1.5, 0))


def test_a_turn_rate_too_small_to_divide_by_is_planned_as_none():
    def first_commands(turn_rate):
        guidance = Guidance(load_scenario("rover"))
        state = State(Body(0, 0, 0, 2), Body(30, 20, 1, 0.5, turn_rate), 0, 0)
        return [tick(guidance, SECOND + step * SECOND // 20, state).accel for step in range(8)]

    assert first_commands(1e-320) == first_commands(0.0) != [0.0] * 8
