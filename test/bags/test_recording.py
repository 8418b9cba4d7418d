from copy import deepcopy

import numpy as np
import pytest

from test.bags.making import only_states, walk, write_bag
from test.support import SECOND
from turret_guidance import InputError
from turret_guidance.bags.recording import Recording

TILT = {"tilt.joint": "tilt"}
ROUND = {"places.x": [10.0], "places.y": [0.0]}


def steps(bag, overrides, source="paper", chosen=None):
    with Recording(bag, chosen or {}) as recording:
        scenario = recording.scenario(source, {"rate": 20} | overrides)
        return list(recording.ticks(scenario)), recording.bag.warnings


def roles_in(ticks):
    return {role for samples, _ in ticks for role, _ in samples}


@pytest.mark.parametrize("separate", [False, True])
@pytest.mark.parametrize("keep", [list, only_states])
def test_tilt_comes_with_pan_at_every_tick(tmp_path, messages, separate, keep):
    for topic, time, pan in list(messages):
        if topic == "/turret/state":
            joints = deepcopy(pan) if separate else pan
            joints.name = [*pan.name[separate:], "tilt"]
            joints.position = np.append(pan.position[separate:], time / SECOND)
            joints.velocity = np.append(pan.velocity[separate:], 1.0)
            messages += [[topic, time, joints]] * separate
    bag = write_bag(tmp_path / "bag", sorted(keep(messages), key=lambda each: each[1]))
    ticks, _ = steps(bag, TILT)
    assert len(ticks) > 100
    for samples, tick in ticks:
        assert dict(samples)["tilt"] == (dict(samples)["turret"].stamp, tick.stamp / SECOND, 1.0)
    assert "tilt" not in roles_in(steps(bag, TILT | {"tilt.min": 0.0, "tilt.max": 0.0})[0])


def test_a_missing_tilt_joint_is_named(recorded):
    with pytest.raises(InputError, match=r"tilt\.joint = 'tilt'.*no such joint.*turret_pan"):
        steps(recorded, TILT)


@pytest.fixture
def targetless(messages):
    return [each for each in messages if each[0] != "/target/state"]


def test_a_round_needs_no_target_and_takes_no_stranger_for_one(tmp_path, targetless):
    bag = write_bag(tmp_path / "bag", targetless + walk(2, "/clicked_point"))
    ticks, warnings = steps(bag, ROUND)
    assert (roles_in(ticks), warnings) == ({"pursuer", "turret"}, [])
    assert "took /clicked_point for the target" in steps(bag, {})[1][0]


def test_a_round_that_began_later_needs_none_either(tmp_path, targetless):
    with pytest.raises(InputError, match="no topic is named target/state"):
        steps(write_bag(tmp_path / "a", targetless), {}, None)
    topic, time, change = deepcopy(targetless[0])
    change.scenario += "    places.x: [10.0]\n    places.y: [0.0]\n"
    bag = write_bag(tmp_path / "b", [*targetless, [topic, time + SECOND, change]])
    assert roles_in(steps(bag, {}, None)[0]) == {"pursuer", "turret"}


def test_a_sensor_may_never_have_seen_the_target(tmp_path, targetless):
    ticks, warnings = steps(write_bag(tmp_path / "bag", targetless), {"tracker.uses_sensor": True})
    assert len(ticks) > 100
    assert warnings == ["the bag has no messages on target/state"]
