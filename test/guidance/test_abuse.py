import pytest

from benchmarks.abuse import abuse
from turret_guidance import Body, Phase, State
from turret_guidance.model.forecast import believed


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_random_scenarios_and_corrupted_samples_break_no_limit(first):
    runs = [abuse(seed, 150) for seed in range(first, first + 30)]
    assert [fault for _, fault in runs if fault] == []
    assert sum(phases[Phase.WAITING] for phases, _ in runs) < 0.6 * 30 * 150


def test_tiny_estimates_are_believed_in_proportion():
    state = State(Body(0, 0, 0, 1), Body(1, 1, 0, 3e-170, 1e-170), 0, 0)
    velocity, turn_rate = believed(state._replace(target_spread=(1.0, 2e-170, 1e-200)))
    assert (velocity * 1e170, turn_rate) == pytest.approx((1.5, 0))
