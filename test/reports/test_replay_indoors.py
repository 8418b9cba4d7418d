"""Bags with a map, a mask and scans: our own, and the same as another robot would record it."""

from cmath import rect
from copy import deepcopy
from math import cos, pi, sin

import numpy as np
import pytest

from test.bags.making import stamped, tf, transform, write_bag
from test.reports.test_replay import assert_same_commands, texts
from test.support import SECOND, read_messages, read_rows, record
from turret_guidance.bags.recording import Recording
from turret_guidance.reports.replay import replay

SHORT = {"plant.hold": 2, "rate": 10}
INPUTS = ("/pursuer/state", "/target/state", "/turret/state", "/map", "/keep_out", "/scan")
AS_FLOWN = ["--scenario=follow_indoors", "--set=rate=10", "--json"]


@pytest.fixture(scope="module")
def flown(tmp_path_factory):
    folder = tmp_path_factory.mktemp("indoors")
    return folder, record(folder, "follow_indoors", SHORT)


@pytest.fixture
def indoors(flown):
    """Without the plant's verdict, as a robot's bag would be."""
    return [each for each in read_messages(flown[0]) if each[0] != "/plant/summary"]


def on(topic, messages):
    return [message for name, _, message in messages if name == topic]


def in_order(messages):
    return sorted(messages, key=lambda each: each[1])


def test_our_own_recording_replays_exactly(cli, flown):
    result = assert_same_commands(cli("replay", flown[0], "--json"))
    assert (result["captured"], result["hits"], result["warnings"]) == (True, 0, [])
    assert flown[1].trace["speed_command"].max() > 0.3


def test_a_latched_map_that_was_logged_late_with_no_stamp(cli, tmp_path, indoors):
    for each in indoors:
        if each[0] == "/map":
            each[1], each[2].header.stamp.sec = each[1] + SECOND, 0
    assert_same_commands(cli("replay", write_bag(tmp_path / "bag", in_order(indoors)), "--json"))


def as_another_robot(messages):
    """The map is in a frame of its own, and the laser is upside down and faces backwards."""
    shift, turn, made = 3.0 - 2.0j, 0.5, []
    for topic, time, message in messages:
        if topic in ("/map", "/keep_out"):
            origin, home = message.info.origin, message.header.frame_id
            at = (complex(origin.position.x, origin.position.y) - shift) * rect(1.0, -turn)
            origin.position.x, origin.position.y = at.real, at.imag
            origin.orientation.z, origin.orientation.w = sin(-turn / 2), cos(-turn / 2)
            message.header.frame_id = "building"
        elif topic == "/scan":
            message.header.frame_id = "laser"
            message.angle_min = pi - message.angle_min
            message.angle_increment *= -1
        if topic in INPUTS:
            made.append([topic if topic == "/map" else f"/robot{topic}", time, message])
    about_z = (0, 0, sin(turn / 2), cos(turn / 2))
    for time in range(made[0][1], made[-1][1], SECOND):
        link = transform(time, home, "building", (shift.real, shift.imag, 0), about_z)
        made.append(["/robot/tf", time, tf(link)])
    laser = transform(0, "base_link", "laser", turn=(0, 1, 0, 0))
    return in_order([*made, ["/robot/tf_static", made[-1][1], tf(laser)]])


def test_another_robots_map_and_scans_are_placed_by_its_tf(tmp_path, flown, indoors):
    bags = {
        "ours": [each for each in deepcopy(indoors) if each[0] in INPUTS],
        "theirs": as_another_robot(indoors),
    }
    traces = []
    for name, messages in bags.items():
        with Recording(write_bag(tmp_path / name, messages), {}) as recording:
            account = replay(recording, "follow_indoors", SHORT)
        assert (account.warnings, account.run.summary.captured) == ([], True)
        traces.append(account.run.trace)
    ours, theirs = (trace.site for trace in traces)
    assert theirs.walls.origin == pytest.approx(flown[1].trace.site.walls.origin, abs=1e-6)
    for (_, expected), (_, found) in zip(ours.returns, theirs.returns, strict=True):
        assert abs(found - expected).max() < 1e-4
    assert traces[1]["speed_command"] == pytest.approx(traces[0]["speed_command"], abs=0.05)


@pytest.mark.parametrize(
    ("left_out", "reason"),
    [("/map", "map"), ("/robot/scan", "scan"), ("/robot/tf_static", "frame 'laser'")],
)
def test_what_the_bag_lacks_is_waited_for_by_name(cli, tmp_path, indoors, left_out, reason):
    bag = write_bag(tmp_path / "bag", [m for m in as_another_robot(indoors) if m[0] != left_out])
    outcome = cli("replay", bag, *AS_FLOWN, f"--csv={tmp_path}/t.csv")
    assert reason in texts(outcome).partition("Waiting: ")[2]
    assert {row["speed_command"] for row in read_rows(tmp_path / "t.csv")} == {"0.0"}


def test_topics_of_other_names_are_chosen_or_refused(cli, tmp_path, indoors):
    front = [["/front" if topic == "/scan" else topic, *rest] for topic, *rest in indoors]
    rear = [["/rear", time, m] for topic, time, m in indoors if topic == "/scan"]
    bag = write_bag(tmp_path / "bag", in_order(front + rear))
    assert cli("replay", bag).refused("--topic scan=/front", "--topic scan=/rear")
    assert_same_commands(cli("replay", bag, "--topic=scan=/front", "--json"))
    unused = cli("replay", bag, "--topic=scan=/front", "--set=obstacles.scan=false")
    assert "--set obstacles.scan=true" in unused.err


def with_a_wall_at(messages, point):
    """A new map, half a second in, that has a square of wall round a point."""
    topic, time, grid = deepcopy(next(each for each in messages if each[0] == "/map"))
    info, origin = grid.info, grid.info.origin.position
    cell = (point - complex(origin.x, origin.y)) / info.resolution
    cells = grid.data.reshape(info.height, info.width).copy()
    cells[int(cell.imag) - 2 : int(cell.imag) + 3, int(cell.real) - 2 : int(cell.real) + 3] = 100
    grid.data = cells.ravel()
    return in_order([*messages, [topic, time + SECOND // 2, grid]])


def test_a_wall_hides_the_subject_and_a_hit_is_named(cli, tmp_path, flown, indoors):
    trace = flown[1].trace
    rover, walker = (trace[f"{who}_x"] + 1j * trace[f"{who}_y"] for who in ("pursuer", "target"))
    clear = cli("replay", write_bag(tmp_path / "clear", indoors), "--json").json
    screened = with_a_wall_at(indoors, (rover[-8] + walker[-8]) / 2)
    hidden = cli("replay", write_bag(tmp_path / "hidden", screened), "--json").json
    assert hidden["in_view"] < clear["in_view"] - 0.1
    # The subject is lost by then, so guidance is waiting as the vehicle reaches the wall.
    lost = [m for m in indoors if m[0] != "/target/state" or m[1] < indoors[0][1] + SECOND // 2]
    hit = cli("replay", write_bag(tmp_path / "hit", with_a_wall_at(lost, rover[-1])), "--json")
    assert (clear["hits"], hit.json["hits"], hit.json["hit_objects"]) == (0, 1, "a wall")
    assert "hit a wall" in texts(hit)


def test_a_follow_goal_is_told_with_its_result(cli, tmp_path, indoors):
    start, goals = indoors[0][1], []
    for after, ended in ((0, False), (start + SECOND, True)):
        goal = stamped("turret_guidance/msg/GuidanceGoal", after, "")
        goal.action, goal.number, goal.ended = "follow", 1, ended
        goal.reason, goal.in_view = "cancelled" * ended, 0.75 * ended
        goals.append(["/guidance/goal", max(after, start), goal])
    outcome = cli("replay", write_bag(tmp_path / "bag", in_order(indoors + goals)), "--json")
    told = "Follow goal 1 ran from 0.00 to 1.10 s, with the subject in view for 75.0% of it"
    assert f"{told}: cancelled." in texts(outcome)


@pytest.mark.parametrize(("storage", "suffix"), [("MCAP", "mcap"), ("SQLITE3", "db3")])
def test_a_bag_that_was_cut_short_keeps_a_large_map(cli, tmp_path, indoors, storage, suffix):
    (grid,) = on("/map", indoors)
    grid.info.height += 1000
    grid.data = np.append(grid.data, np.full(1000 * grid.info.width, -1, np.int8))
    (file,) = write_bag(tmp_path / "bag", indoors, storage).glob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:-40_000])
    result = cli("replay", file, "--json").json
    assert result["captured"]
    assert ["truncated" in warning for warning in result["warnings"]] == [True]
