import pytest
import yaml

from test.support import FIXTURES, ROOT
from turret_guidance import load_scenario, simulate
from turret_guidance.scenario.files import dump_scenario, shipped_scenarios
from turret_guidance.scenario.validation import scenario_values
from turret_guidance.sim.loop import summarise

PAPER = (ROOT / "config" / "paper.yaml").read_text()
SENSOR = "sensor: {range: 500.0, min_range: 0.0, half_angle: 0.785398163397}"
BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12)
)


@pytest.mark.parametrize(
    "data",
    [
        PAPER.replace("500.0", "500").replace("1.0e-4", "1e-4").encode(),
        PAPER.replace(
            SENSOR, "sensor.half_angle: 0.785398163397\n    sensor: {range: '500'}"
        ).encode(),
        PAPER.replace("/**", "guidance_node").encode(),
        PAPER.replace("/**", "/robot/renamed")
        .replace("law: lq", "law: LQ\n    use_sim_time: true")
        .encode(),
        (
            PAPER
            + "other_node:\n  ros__parameters: {x: 1}\n"
            + "plant_node:\n  ros__parameters: {rate: 100}\n"
        ).encode(),
        PAPER.encode("utf-8-sig"),
        PAPER.replace("\n", "\r\n").encode(),
        PAPER.encode("utf-16"),
        PAPER.encode("utf-16-be"),
        b"# 45\xb0 \x81\x85 caf\xe9\n" + PAPER.encode(),
    ],
)
def test_files_as_people_save_them_give_the_clean_result(tmp_path, data):
    (path := tmp_path / "scenario.yaml").write_bytes(data)
    assert load_scenario(path) == load_scenario("paper")


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("sensor.rnage=3", ["sensor.rnage", "3", "did you mean sensor.range"]),
        ("colour_scheme=3", ["unknown parameter; docs/parameters.md"]),
        ("vehicle.max_acel=3", ["did you mean pursuer.max_accel"]),
        ("max_accel=3", ["did you mean pursuer.max_accel"]),
        ("alpha=nan", ["alpha", "nan", "above 0 and below 1"]),
        ("alpha=1", ["alpha", "below 1"]),
        ("deadline=inf", ["deadline", "inf"]),
        ("sensor.half_angle=45", ["sensor.half_angle", "45", "degrees", "0.785398"]),
        ("law=pn", ["law", "pn", "predictive, lq"]),
        ("plant.seed=1.5", ["plant.seed", "whole"]),
        ("sensor.min_range=600", ["sensor.min_range", "600", "sensor.range"]),
        ("turret.max_pan=0.1", ["turret.pan", "turret.max_pan = 0.1"]),
        (
            "pursuer.actuator.a=[[-1,0],[0,-1]] pursuer.actuator.b=[1]",
            ["actuator.b", "[1.0]", "2×2"],
        ),
        ("pursuer.actuator.a=[[-1,0],[0]]", ["actuator.a", "square"]),
        (
            "turret.actuator.numerator=[1,0,1] turret.actuator.denominator=[1,1]",
            ["numerator", "improper"],
        ),
        (
            "turret.actuator.numerator=1 turret.actuator.denominator=[1,-1]",
            ["denominator", "stable"],
        ),
        (
            "turret.actuator.numerator=1 turret.actuator.denominator=" + "1," * 10,
            ["order is 9", "8"],
        ),
        ("turret.actuator.lag=1 turret.actuator.frequency=2", ["lag", "frequency"]),
        ("deadline=1e6", ["deadline", "5,000,000 ticks"]),
        ("alpha", ["KEY=VALUE"]),
        ("cmd_vel.release=-1", ["cmd_vel.release", "from 0"]),
        ("cmd_vel.release=1 cmd_vel.idle_speed=9", ["cmd_vel.release", "cmd_vel.idle_speed = 9"]),
        ("pursuer.radius=-1", ["pursuer.radius", "from 0"]),
        ("target.radius=nan", ["target.radius", "nan"]),
        ("tracker.stamp_lag=200", ["tracker.stamp_lag", "to 5 s"]),
        ("turret.x=inf", ["turret.x", "inf"]),
        ("target.message=gps", ["target.message", "navsat"]),
        ("obstacles.scan=true", ["obstacles.scan", "needs pursuer.radius"]),
        ("fence.x=[0,9,9] fence.y=[0,0]", ["fence.y", "each of the 3 fence.x"]),
        ("fence.x=[0,9,0] fence.y=[0,9,0]", ["fence.x", "at least 3 different corners"]),
        ("fence.x=[0,4,9] fence.y=[0,4,9]", ["fence.x", "no area"]),
        ("fence.x=[0,9,0,9] fence.y=[0,0,9,8]", ["sides 1 and 3", "cross"]),
        ("fence.x=[0,9,nan] fence.y=[0,0,9]", ["fence.x", "nan"]),
    ],
)
def test_a_bad_value_is_refused_in_one_line(cli, assignment, words):
    assert cli("sim", "--json", *(f"--set={each}" for each in assignment.split())).refused(*words)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", ["no parameters"]),
        ("alpha: [1\nrate: 2\n", ["line", "not valid YAML"]),
        (PAPER + "    alpha: 0.7\n", ["alpha", "twice"]),
        (PAPER + "    sensor.range: 7\n", ["sensor.range", "also given"]),
        (PAPER + "alpha: 0.7\n", ["alpha", "ros__parameters"]),
        (PAPER + "    dwell:\n", ["dwell"]),
        ("[" * 100_000, ["nest"]),
        (PAPER + "\tdwell: 1\n", ["line 12", "tabs"]),
        (BOMB, ["at most"]),
        ("a: &a [*a]", ["at most"]),
        ("#" * 2**21, ["1 MiB"]),
        ("PK\3\4\0\0", ["not a text file"]),
    ],
    ids=range(12),
)
def test_a_bad_file_is_refused_in_one_line(cli, tmp_path, text, words):
    (path := tmp_path / "bad.yaml").write_text(text)
    assert cli("sim", path).refused("bad.yaml", *words)


def test_the_forms_of_an_actuator_agree():
    forms = [
        {"lag": 0.5},
        {"numerator": 1, "denominator": [0.5, 1]},
        {"A": [[-2]], "B": [[4]], "C": [[0.5]], "d": 0},
    ]
    efforts = [
        simulate(load_scenario("paper", {"pursuer.actuator": form})).summary.effort
        for form in forms
    ]
    assert efforts == pytest.approx([efforts[0]] * 3, rel=1e-9)


@pytest.mark.parametrize("name", shipped_scenarios())
def test_shipped_scenarios_capture_and_survive_a_round_trip(name, tmp_path):
    scenario = load_scenario(name)
    (path := tmp_path / "copy.yaml").write_text(dump_scenario(scenario))
    assert load_scenario(path) == scenario
    assert scenario.law == ("lq" if name == "paper" else "predictive")
    assert summarise(load_scenario(name, {"plant.hold": 1})).succeeded
    is_a_robot = scenario.pursuer.speed < 400  # The paper's vehicle is none.
    if is_a_robot and scenario.can_stop:
        assert scenario.cmd_vel.release == 1


@pytest.mark.parametrize("turn", [1, -1])
def test_a_fence_may_be_concave_closed_at_utm_coordinates_and_go_either_way(turn):
    x, y = [0, 5, 9, 9, 5, 0, 0][::turn], [0, 0, 0, 9, 2, 9, 0][::turn]
    fence = {"x": [500_000 + each for each in x], "y": [5_400_000 + each for each in y]}
    assert len(load_scenario("rover", {"fence": fence}).fence.corners) == 7


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_scenario_from_each_release_opens_whole(release):
    path = FIXTURES / f"release_{release}" / "scenario.yaml"
    stored = yaml.safe_load(path.read_text())["/**"]["ros__parameters"]
    loaded = scenario_values(load_scenario(path))
    assert {key: list(v) if isinstance(v := loaded[key], tuple) else v for key in stored} == stored
