"""What was made with each release still works. A later law may command otherwise."""

from contextlib import closing
from dataclasses import fields

import pytest
import yaml

import turret_guidance
from test.bags.test_reader import assert_exact
from test.support import FIXTURES
from turret_guidance import load_scenario, simulate
from turret_guidance.bags.reader import Bag
from turret_guidance.scenario.map_paths import MAP_KEYS
from turret_guidance.scenario.validation import scenario_values

NAMES_OF_0_2 = """
    ActuatorSample Body BodySample Guidance InputError JointSample Output Phase Scenario State
    load_scenario open_loop_plan simulate
"""
SUMMARY_OF_0_2 = """
    captured time effort min_range peak_accel peak_torque limit_hits watched in_view longest_loss
    nearest too_near places_captured place_times
"""


def test_a_program_for_0_2_finds_its_names_and_its_result():
    assert set(NAMES_OF_0_2.split()) <= set(turret_guidance.__all__)
    summary, keys = simulate(load_scenario("paper")).summary, SUMMARY_OF_0_2.split()
    assert [field.name for field in fields(summary)][: len(keys)] == keys
    assert (summary.time, summary.effort) == pytest.approx((7.876595346911345, 1316.002024910602))


def test_a_bag_from_0_1_replays_exactly(cli):
    assert_exact(outcome := cli("replay", FIXTURES / "release_0.1" / "bag", "--json"))
    assert outcome.json["warnings"] == []


def test_a_bag_from_0_2_opens_whole(cli):
    """It follows with pan and tilt in wind."""
    result = cli("replay", FIXTURES / "release_0.2" / "bag", "--set=dwell=1", "--json").json
    assert (result["captured"], result["in_view"], result["warnings"]) == (True, 1.0, [])
    assert result["time"] == pytest.approx(3.37, abs=0.2)
    assert result["max_accel_difference"] is not None


def test_a_bag_from_0_3_opens_whole(cli):
    """Real nodes follow indoors for a goal that is cancelled. With a dwell, replay judges anew."""
    path = FIXTURES / "release_0.3" / "bag"
    with closing(Bag(path)) as bag:
        read = [topic for topic, _, _ in bag.messages({name: name for name in bag.topics})]
    assert {name: read.count(name) for name in read} == {
        name: topic.messages for name, topic in bag.topics.items()
    }
    assert {"/map", "/keep_out", "/scan", "/guidance/goal"} <= set(read)
    result = cli("replay", path, "--set=dwell=1", "--json").json
    assert (result["captured"], result["hits"], result["warnings"]) == (True, 0, [])
    assert result["in_view"] > 0.9
    assert result["max_speed_difference"] is not None
    told = [finding["text"] for finding in result["findings"]]
    assert any(text.startswith("Follow goal 1 ran") and "cancelled" in text for text in told)


@pytest.mark.parametrize("name", ["scenario.yaml", "round.yaml"])
def test_the_scenarios_of_0_3_open_whole_and_find_their_maps(name):
    path = FIXTURES / "release_0.3" / name
    stored = yaml.safe_load(path.read_text())["/**"]["ros__parameters"]
    stored |= {key: str(path.parent / stored[key]) for key in MAP_KEYS}
    loaded = scenario_values(load_scenario(path))
    assert {key: list(v) if isinstance(v := loaded[key], tuple) else v for key in stored} == stored
    brief = {"deadline": 0.2, "dwell": 0, "plant.hold": 0.2}
    assert simulate(load_scenario(path, brief)).trace.site.walls.cells.shape == (240, 380)
