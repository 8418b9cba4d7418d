import json
from copy import deepcopy
from dataclasses import asdict
from html.parser import HTMLParser

import pytest

from test.bags.making import only_states, write_bag
from test.bags.test_reader import AS_RECORDED, assert_exact
from test.support import SECOND, read_messages, read_rows, record, sets

MESS = {
    "target.message": "point",
    "plant.target.noise": 0.05,
    "plant.target.delay": 0.12,
    "plant.target.loss": 0.2,
    "plant.turret.delay": 0.05,
    "plant.publish_actuators": True,
    "pursuer.actuator.lag": 0.2,
}


def texts(outcome):
    return " | ".join(finding["text"] for finding in outcome.json["findings"])


def assert_same_commands(outcome, within=0.0):
    result = outcome.json
    differences = [result[f"max_{name}_difference"] for name in ("accel", "torque", "speed")]
    assert max(differences) <= within, texts(outcome)
    return result


@pytest.mark.parametrize("values", [MESS, MESS | {"law": "lq"}])
def test_our_own_recordings_replay_exactly(cli, tmp_path, values):
    run = record(tmp_path, "rover", values)
    replayed = assert_same_commands(cli("replay", tmp_path, "--json"))
    assert replayed.items() >= json.loads(json.dumps(asdict(run.summary))).items()


def test_the_verdict_can_be_had_from_the_states_alone(cli, tmp_path, recorded, messages):
    truth = cli("replay", recorded, "--json").json
    bag = write_bag(tmp_path / "bag", only_states(messages))
    assert cli("replay", bag).refused("--scenario")
    judged = cli("replay", bag, *AS_RECORDED).json
    assert judged["max_accel_difference"] is None
    for key in ("captured", "time", "effort", "min_range", "peak_accel"):
        assert judged[key] == pytest.approx(truth[key], rel=1e-6)


def test_the_status_is_not_needed_and_makes_the_log_order_irrelevant(cli, tmp_path, messages):
    assert_exact(
        cli(
            "replay",
            write_bag(tmp_path / "a", [m for m in messages if "status" not in m[0]]),
            "--json",
        )
    )
    late = [
        [topic, time + 60_000_000 * ("target" in topic), message]
        for topic, time, message in messages
    ]
    assert_exact(
        cli("replay", write_bag(tmp_path / "b", sorted(late, key=lambda m: m[1])), "--json")
    )


def test_other_settings_show_where_and_by_how_much(cli, tmp_path, recorded):
    outcome = cli(
        "replay", recorded, "--set=pursuer.max_accel=20", "--json", "--csv", tmp_path / "t.csv"
    )
    assert outcome.json["max_accel_difference"] == pytest.approx(outcome.json["peak_accel"] - 20)
    assert "acceleration was at pursuer.max_accel from" in texts(outcome)
    assert "recomputed acceleration differs" in texts(outcome)
    assert min(float(row["accel_command"]) for row in read_rows(tmp_path / "t.csv")) == -20
    narrow = cli("replay", recorded, "--set=sensor.half_angle=0.1", "--json")
    assert (narrow.status, narrow.json["captured"]) == (0, False)
    assert "beyond sensor.half_angle" in texts(narrow)


def test_gaps_stale_periods_and_stray_stamps(cli, tmp_path, messages):
    kept = [
        m
        for m in only_states(messages)
        if not ("target" in m[0] and 3 * SECOND < m[1] < 5 * SECOND)
    ]
    kept[30][2].header.stamp.sec += 10**6
    outcome = cli("replay", write_bag(tmp_path / "bag", kept), *AS_RECORDED)
    assert "target/state sent nothing from 2.00 to 4.00 s" in texts(outcome)
    assert "target/state is stale (older than 0.5 s), from 2.55 to 4.00 s" in texts(outcome)
    assert "future" in outcome.err
    assert round(outcome.json["time"], 2) == 7.88


def test_two_vehicles_need_a_choice_and_one_flag_makes_it(cli, tmp_path, messages):
    both = [[f"/{name}{topic}", time, m] for topic, time, m in messages for name in "ab"]
    bag = write_bag(tmp_path / "bag", both)
    assert cli("replay", bag).refused(
        "--topic pursuer=/a/pursuer/state", "--topic pursuer=/b/pursuer/state"
    )
    assert cli("replay", bag, "--topic=pursuer=/c").refused(
        "/c", "--topic pursuer=/a/pursuer/state"
    )
    assert_exact(cli("replay", bag, "--topic=pursuer=b/pursuer/state", "--json"))


def test_topics_with_a_robots_own_names(cli, tmp_path, messages):
    names = {"/pursuer/state": "/odom", "/target/state": "/track", "/turret/state": "/joint_states"}
    bag = write_bag(
        tmp_path / "bag", [[names.get(topic, topic), *rest] for topic, *rest in messages]
    )
    assert cli("replay", bag).refused("--topic pursuer=/odom", "--topic pursuer=/track")
    flags = ["--topic=pursuer=/odom", "--topic=target=/track", "--json"]
    assert_exact(cli("replay", bag, *flags))
    assert cli("replay", bag, *flags, "--set=turret.joint=pan").refused("turret_pan")


def test_a_change_of_parameters_is_replayed_at_its_time(cli, tmp_path, messages):
    change = deepcopy(messages[0][2])
    change.header.stamp.sec, change.scenario = (
        4,
        change.scenario.replace("alpha: 0.5", "alpha: 0.9"),
    )
    bag = write_bag(
        tmp_path / "bag", [messages[0], [messages[0][0], messages[0][1] + 1, change], *messages[1:]]
    )
    assert "acceleration differs from the recorded one from 3.05" in texts(
        cli("replay", bag, "--json")
    )


def test_text_from_a_bag_stays_text_on_the_page(cli, tmp_path, messages):
    hostile = "<script>alert(1)</script><img src=//x>\x1b[2J"
    for topic, _, message in messages:
        if topic == "/target/state":
            message.header.frame_id = hostile
    bag = write_bag(tmp_path / "<b>bag", only_states(messages))
    outcome = cli("replay", bag, "--scenario=paper", "--report", page := tmp_path / "page.html")
    tags, words, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda *tag: tags.append(tag), words.append
    parser.feed(page.read_text())
    assert not {"script", "b", "link"} & {name for name, _ in tags}
    assert all(
        dict(attributes)["src"].startswith("data:") for name, attributes in tags if name == "img"
    )
    assert "<script>alert(1)</script>" in "".join(words)
    assert "\x1b" not in outcome.out + outcome.err


def test_the_page_has_the_verdict_first(recorded):
    page = (recorded / "report.html").read_text()
    places = [
        page.index(part)
        for part in (">Captured at 7.8", "<h2>Findings", "<h2>Figures", "<h2>Parameters")
    ]
    assert places == sorted(places)


@pytest.mark.parametrize("drive", ["torque", "rate"])
@pytest.mark.parametrize("commands", [True, False])
def test_a_mount_is_not_blamed_for_ignoring_commands_that_it_never_had(
    cli, tmp_path, drive, commands
):
    values = {"turret.drive": drive, "plant.hold": 3, "rate": 10}
    flown = record(bag := tmp_path / "bag", "follow_walker", values)
    assert flown.summary.captured
    if not commands:
        bag = write_bag(tmp_path / "states", only_states(read_messages(bag)))
    other = values | {"law": "lq", "turret.torque_scale": 5}
    result = cli(
        "replay", bag, "--scenario=follow_walker", *sets(other), f"--csv={tmp_path}/b.csv", "--json"
    ).json
    assert (result["captured"], result["warnings"]) == (True, [])
    seen = read_rows(tmp_path / "b.csv")[-1]
    assert float(seen["pan"]) == pytest.approx(flown.trace["pan"][-1], abs=1e-9)
