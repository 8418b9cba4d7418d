from math import pi

import pytest

from test.sim.flying import BASE
from turret_guidance import Output, Phase, load_scenario
from turret_guidance.reports.account import Account
from turret_guidance.reports.findings import findings
from turret_guidance.reports.report import write_report
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.loop import Run
from turret_guidance.sim.trace import Trace
from turret_guidance.sim.world import World

ABEAM = {"turret.pan": pi / 2, "sensor.range": 8, "target.x": 10.01, "target.y": 3}


def coast(values, change=lambda time: {}):
    """Straight along x at 2 m/s, with the sensor looking left."""
    scenario = load_scenario("paper", BASE | ABEAM | values)
    world, trace = World(scenario), Trace(scenario)
    while True:
        output = Output(0, Phase.APPROACHING, "", 0, 0, 2, 0, 0, 0)._replace(
            **change(world.plant.time)
        )
        trace.append(world.plant.time, output, world.plant.state)
        if world.finished:
            return Account(Run(scenario, world.referee.summary, trace))
        world.advance(Drive.of(output))


def told(account):
    return " | ".join(text for _, text in findings(account))


def test_losses_and_a_broken_min_range_are_told_with_their_times(tmp_path):
    account = coast({"plant.hold": 4, "sensor.min_range": 3.5})
    assert findings(account)[1].text == (
        "Too near: sensor.min_range = 3.5 m was broken, down to 3 m, from 4.15 to 5.95 s. "
        "In there, the vehicle moved towards it."
    )
    assert "Lost from 4.15 to 5.95 s, from 6.55 to 7.55 s" in told(account)
    assert "of 1.80 s, the range, 3.0 m, was under sensor.min_range" in told(account)
    write_report(account, "", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert page.index("min_range was broken") < page.index("Longest loss") < page.index("Findings")
    assert 'alt="speed"' in page


def test_a_mount_fault_is_told_once():
    def stuck(time):
        return dict.fromkeys(("mount_fault", "reason"), "it is stuck" * (1 <= time < 2))

    text = told(coast({}, stuck))
    assert "Mount fault: it is stuck, from 1.00 to 2.00 s." in text
    assert text.count("stuck") == 1


def test_each_place_is_told_and_min_range_holds_for_those_not_looked_at():
    values = {"places": {"x": [10, 20, 4], "y": [3, -3, -1]}, "deadline": 6, "sensor.min_range": 2}
    text = told(coast(values, lambda time: {"place": int(time >= 5)}))
    assert "Place 1, at (10, 3), was captured." in text
    assert "Place 2, at (20, -3), was missed. Closest to capture: the pointing error" in text
    assert "Place 3, at (4, -1), was never attempted." in text
    assert "down to 1 m, from 1.15 to 2.90 s" in text


@pytest.mark.parametrize(("tilt", "cause"), [(0.0, "elevation error"), (0.7, "came into view")])
def test_in_space_a_miss_may_be_in_elevation(tilt, cause):
    values = {"pursuer.z": 4, "tilt": {"min": tilt, "max": tilt}, "sensor.half_height": 0.3}
    assert cause in findings(coast(values | {"deadline": 8}))[0].text
