from dataclasses import replace
from math import inf

import pytest

from test.sim.flying import BASE
from test.support import FIXTURES
from turret_guidance import Guidance, Output, Phase, load_scenario
from turret_guidance.bags.message_types import blank, typestore
from turret_guidance.bags.sim_recorder import SimRecorder
from turret_guidance.bags.writer import BagWriter
from turret_guidance.interface import topics
from turret_guidance.interface.encode import Encoder
from turret_guidance.reports.judge import Judge
from turret_guidance.scenario.parameters import Places
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.world import World


def test_in_space_it_agrees_with_the_referee_between_ticks():
    values = {"rate": 2, "pursuer.z": 10, "tilt.joint": "tilt", "sensor.half_height": 0.1}
    scenario = load_scenario("paper", BASE | values | {"target.x": 30, "plant.hold": 4})
    world, judge = World(scenario), Judge(scenario)
    output = Output(0, Phase.APPROACHING, "", 0, 0, 2, 0, 0, 0, tilt_rate=0.2)
    while True:
        judge.see(world.plant.time, output._replace(state=world.plant.state), (0, 0), 0)
        if world.finished:
            break
        world.advance(Drive.of(output))
    judged, true = judge.verdict.summary, world.referee.summary
    assert 0 < true.in_view < 0.5
    assert true.time % 0.5 > 0.1
    for key in ("captured", "time", "in_view", "longest_loss", "nearest"):
        assert getattr(judged, key) == pytest.approx(getattr(true, key), abs=1e-6)


def test_goals_that_arrive_as_parameters_and_a_restart_are_each_judged(cli, tmp_path):
    values = {"rate": 10, "deadline": 4, "pursuer": {"x": 0, "y": 0}, "autostart": False}
    scenario = load_scenario("rover", values | {"target": {"x": 500, "speed": 0}})
    goals = {5: Places((12.0, 200.0), (2.0, 0.0)), 90: Places((28.0,), (3.0,))}
    world, guidance = World(scenario), Guidance(scenario)
    with BagWriter(tmp_path / "bag") as bag:
        record = SimRecorder(bag, scenario)
        for tick in range(130):
            samples = world.sense()
            for role, sample in samples:
                guidance.receive(role, sample, world.stamp)
            record(samples, output := guidance.step(world.stamp), guidance)
            if tick in goals:
                guidance.configure(goal := replace(scenario, places=goals[tick]))
                guidance.enabled = True
                guidance.restart()
                message = Encoder(goal, blank).parameters(goal, world.stamp)
                data = typestore().serialize_cdr(message, message.__msgtype__)
                bag.write(topics.absolute(topics.PARAMETERS), world.stamp, bytes(data))
            world.advance(Drive.of(output))
    result = cli("replay", tmp_path / "bag", "--json").json
    places = [each["text"] for each in result["findings"] if each["text"].startswith("Place ")]
    assert [text.partition(".")[0] for text in places] == [
        "Place 1, at (12, 2), was captured",
        "Place 2, at (200, 0), was missed",
        "Place 1, at (28, 3), was captured",
    ]
    assert (result["places_captured"], result["max_accel_difference"]) == ([True], 0)


def test_a_released_bag_gains_what_its_summary_lacks(cli):
    result = cli("replay", FIXTURES / "release_0.1" / "bag", "--json").json
    assert result["captured"]
    assert 0 < result["nearest"] < inf
    assert result["nearest"] == pytest.approx(result["min_range"], rel=0.1)
