import numpy as np
import pytest

from test.sim.flying import room, world_of
from turret_guidance import InputError, load_scenario
from turret_guidance.sim.site import Site
from turret_guidance.sim.target import scripted_target

TIMES = np.arange(0.0, 60.0, 0.1)
PARTITION = (5.0, -5.0, 5.2, 3.5)
"""With a gap from y = 3.5 to 5."""


def walked(motion):
    x, y, heading, speed, _ = np.transpose([motion.at(time) for time in TIMES])
    return x + 1j * y, speed * np.exp(1j * heading)


def distance_to_walls(points):
    left, bottom, right, top = PARTITION
    nearest = points.real.clip(left, right) + 1j * points.imag.clip(bottom, top)
    outer = np.minimum(5 - abs(points.imag), 12.5 - abs(points.real - 7.5))
    return np.minimum(abs(points - nearest), outer)


def test_waypoints_are_walked_smoothly_round_walls_with_their_pauses(tmp_path):
    waypoints = {"x": [10, 14, 10, 10], "y": [0, 0, 0, 0], "pause": [3, 0, 1, 0]}
    values = {"target": {"x": 1, "speed": 1.2}, "plant.waypoints": waypoints}
    scenario = load_scenario("paper", values | {"plant.map": room(tmp_path, PARTITION)})
    points, velocity = walked(scripted_target(scenario, Site.simulated(scenario).walls))
    assert distance_to_walls(points).min() > 0.3
    assert (points[0], points[-1], abs(velocity).max()) == pytest.approx((1, 10, 1.2))
    assert points.real.max() == pytest.approx(14, abs=0.25)
    stands = (velocity == 0) & (TIMES > 0) & (TIMES[points.real.argmax()] > TIMES)
    assert (stands.sum(), *points[stands]) == pytest.approx([30] + [10] * 30)
    assert np.diff(points) * 10 == pytest.approx(0.5 * (velocity[1:] + velocity[:-1]), abs=0.05)
    assert abs(np.diff(velocity) * 10).max() < 2


@pytest.mark.parametrize("seed", range(3))
def test_wanderers_keep_to_the_free_space_and_repeat(seed, tmp_path):
    plant = {"map": room(tmp_path, PARTITION), "seed": seed, "bystanders.count": 1, "wander.leg": 9}
    scenario = load_scenario("paper", {"target": {"x": 1, "speed": 1.2}, "plant": plant})
    site = Site.simulated(scenario)
    for person in (scripted_target(scenario, site.walls), *site.bystanders):
        points, _ = walked(person)
        assert distance_to_walls(points).min() > 0.2
        assert 10 < abs(np.diff(points)).sum() < 72
        assert abs(np.diff(points)).max() < 0.121
        assert (walked(person)[0] == points).all()


@pytest.mark.parametrize(
    ("x", "message"), [(5.1, "number 1: plant.map has no room"), (9, "has no way there")]
)
def test_a_waypoint_that_cannot_be_reached_is_refused(x, message, tmp_path):
    plant = {"map": room(tmp_path, (5, -5, 5.2, 5)), "waypoints": {"x": x, "y": 0}}
    with pytest.raises(InputError, match=message):
        world_of({"target": {"x": 1, "speed": 1}, "plant": plant})
