import numpy as np
import pytest

from turret_guidance import Body, State, load_scenario
from turret_guidance.model.geometry import in_view, line_of_sight
from turret_guidance.model.ring import height_trouble, ring
from turret_guidance.model.state import Space


def with_tilt(low, high):
    return load_scenario("circle_cyclist", {"tilt": {"min": low, "max": high}})


@pytest.mark.parametrize("height", [-100.0, 0.0, 30.0, 150.0, 230.0])
@pytest.mark.parametrize(("low", "high"), [(-0.5, 1.5), (0.6, 0.6), (-1.0, 0.3)])
def test_the_ring_is_where_some_tilt_has_the_target_in_view(height, low, high):
    scenario = with_tilt(low, high)
    near, far = ring(scenario, height)

    def seen(distance):
        states = (
            State(Body(0, 0, 0, 1), Body(distance, 0, 0, 0), 0, 0, space=Space(height, tilt=tilt))
            for tilt in np.linspace(low, high, 15)
        )
        under_it = height < 0 and distance < scenario.sensor.min_range
        return not under_it and any(in_view(line_of_sight(s), scenario.sensor) for s in states)

    distances = np.arange(0.5, 240, 3.0)
    assert [seen(each) for each in distances] == [near <= each <= far for each in distances]
    assert bool(height_trouble(scenario, height)) == (not any(map(seen, distances)))
