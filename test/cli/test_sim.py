import subprocess
import sys

import pytest
from PIL import Image

from test.support import RECORDINGS, needs_recordings, read_rows, sets
from turret_guidance import load_scenario, simulate


def test_json_status_and_trace(cli, tmp_path):
    outcome, run = (
        cli("sim", "--json", "--csv", tmp_path / "new" / "trace.csv"),
        simulate(load_scenario()),
    )
    assert outcome.status == 0
    assert {"captured", "time", "effort", "min_range", "peak_accel", "peak_torque"} <= set(
        outcome.json
    )
    rows = read_rows(tmp_path / "new" / "trace.csv")
    assert [float(row["accel_command"]) for row in rows] == run.trace["accel_command"].tolist()
    assert float(rows[-1]["t"]) >= outcome.json["time"]
    assert (rows[0]["phase"], rows[-1]["phase"]) == ("approaching", "holding")


def test_a_miss_has_status_1_and_a_cause(cli):
    status, out, _ = cli("sim", "--set", "deadline=2")
    assert status == 1
    assert out.startswith("not captured")
    assert "beyond sensor.range = 500 m" in out


def test_what_the_node_would_warn_of_is_printed_once(cli):
    outcome = cli("sim", "rover", *sets({"plant.target.delay": 0.7, "deadline": 3}), "--json")
    (line,) = outcome.err.splitlines()
    assert line.startswith("warning: target/state")
    assert not outcome.json["captured"]


def test_a_hit_fails_a_run_and_is_counted_in_a_sweep(cli):
    """Guidance is not told of the walls, and drives straight on through them."""
    values = {"plant.map": "studio", "pursuer.x": 2, "pursuer.y": 3, "deadline": 3}
    status, out, _ = cli("sim", "rover", *sets(values))
    assert (status, "the vehicle hit a wall" in out, "obstacles.map" in out) == (1, True, True)
    assert "hit something in 1 of 1 runs" in cli("sweep", "rover", *sets(values)).out


def test_pictures(cli, tmp_path):
    assert (
        cli("sim", "rover", "--figure", tmp_path / "a.png", "--animate", tmp_path / "a.gif").status
        == 0
    )
    with Image.open(tmp_path / "a.png") as still, Image.open(tmp_path / "a.gif") as moving:
        assert still.width > 1000
        assert moving.n_frames > 30


def test_studies(cli, tmp_path):
    result = cli("studies", "--set=rate=25", "--out", tmp_path, "--json").json
    assert [run["captured"] for run in result["runs"].values()] == [True] * 11
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "study_alpha.png",
        "study_target.png",
    ]


def test_wrong_words_are_refused(cli, tmp_path):
    assert cli("sim", "drone").refused("camera_drone")
    assert cli("sim", "--frobnicate").refused("--frobnicate")
    assert cli("sim", "--csv", tmp_path).refused("folder")
    assert cli("sim", "--csv", "/dev/full").refused("No space left")


def test_a_csv_track_gives_the_scripted_result(cli, tmp_path):
    _, scripted, trace = simulate(load_scenario("rover", {"plant.hold": 3}))
    rows = zip(trace["t"] + 1.7e9, trace["target_x"], trace["target_y"], strict=True)
    (path := tmp_path / "track.csv").write_text(
        "Time (s),X,Y\n" + "".join(f"{t},{x},{y}\n" for t, x, y in rows)
    )
    tracked = cli("sim", "rover", "--json", "--target-from", path).json
    expected = pytest.approx((scripted.time, scripted.effort), rel=0.02)
    assert (tracked["time"], tracked["effort"]) == expected
    assert cli("sim", "--target-from", path, "--csv", path).refused("input")


@needs_recordings
@pytest.mark.parametrize(
    ("bag", "start"),
    [
        ("robot_localization/test1.bag", (-30, -26, 0)),
        ("evo/nav2_turtlebot.mcap", (35, 20, 1)),
    ],
)
def test_real_tracks_are_captured_by_a_rover(cli, bag, start):
    flags = [
        f"--set=pursuer.{key}={value}"
        for key, value in zip(("x", "y", "heading"), start, strict=True)
    ]
    assert cli("sim", "rover", "--target-from", RECORDINGS / bag, *flags).status == 0


def test_the_library_and_sim_import_no_ros_plotting_or_bag_library():
    code = "import sys; from turret_guidance.cli.main import main"
    code += "; main(['sim', 'rover']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"rclpy", "matplotlib", "rosbags", "mcap"} & set(loaded)
