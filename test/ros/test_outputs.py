import signal
import time
from math import pi
from pathlib import Path

import pytest
import yaml
from geometry_msgs.msg import Twist
from nav_msgs.msg import Path as PathMessage
from rcl_interfaces.srv import (
    DescribeParameters,
    GetParameters,
    ListParameters,
    SetParameters,
    SetParametersAtomically,
)
from rclpy.parameter import Parameter
from sensor_msgs.msg import JointState
from std_srvs.srv import SetBool, Trigger
from visualization_msgs.msg import MarkerArray

from test.ros.robot import odometry
from test.ros.test_inputs import ABOUT_THE_FIRST
from test.support import ROOT
from turret_guidance import Body
from turret_guidance.msg import GuidanceStatus
from turret_guidance.scenario.validation import SCHEMA

WAITING = GuidanceStatus.WAITING


def spinning_mount(robot, rate):
    """A mount of unit inertia that obeys `turret/effort`, and keeps the last value."""
    mount = {"pan": 0.0, "rate": rate, "time": None}

    def source(now):
        step, mount["time"] = (now - (mount["time"] or now)) * 1e-9, now
        efforts = robot.heard["turret/effort"]
        mount["rate"] += efforts[-1].data[0] * step if efforts else 0.0
        mount["pan"] += mount["rate"] * step
        return JointState(name=["turret_pan"], position=[mount["pan"]], velocity=[mount["rate"]])

    robot.sources["turret/state"] = source
    return mount


def set_parameters(robot, kind=SetParameters, **values):
    parameters = [Parameter(key, value=value).to_parameter_msg() for key, value in values.items()]
    service = "set_parameters" + "_atomically" * (kind is SetParametersAtomically)
    answer = robot.call(f"guidance_node/{service}", kind, parameters=parameters)
    return answer.results[0] if kind is SetParameters else answer.result


@pytest.mark.parametrize("stamped", [True, False])
def test_cmd_vel_is_the_speed_and_the_yaw_rate(robot, stamped):
    robot.listen("cmd_vel", *[Twist] * (not stamped))
    robot.start({"cmd_vel.stamped": stamped, "pursuer.max_accel": 8})
    assert robot.status().accel_saturated
    robot.commands()
    message = robot.next("cmd_vel")
    twist = message.twist if stamped else message
    assert (twist.linear.x, twist.angular.z) == pytest.approx((400, -8 / 400))


def test_stale_inputs_stop_the_turn_and_the_mount_and_guidance_resumes(robot):
    mount = spinning_mount(robot, 0.0)
    robot.listen("cmd_vel")
    robot.start({"turret.max_torque": 2, "cmd_vel.idle_speed": 15})
    robot.status()
    mount["rate"], sources = 1.0, dict(robot.sources)
    del robot.sources["target/state"]
    robot.status(WAITING, "target/state is stale")
    robot.until(lambda: abs(mount["rate"]) < 1e-3)
    twist = robot.next("cmd_vel").twist
    assert (twist.linear.x, twist.angular.z) == (15, 0)
    assert max(abs(message.data[0]) for message in robot.heard["turret/effort"]) == 2

    robot.sources["turret/state"] = lambda _: JointState(
        name=["turret_pan"], position=[0.0], velocity=[1.0]
    )
    robot.next("turret/effort", lambda message: message.data[0] == -2)
    del robot.sources["turret/state"]
    robot.status(WAITING, "turret/state is stale")
    assert robot.commands() == (0, 0)
    assert robot.next("turret/rate").data[0] == 0
    robot.sources = sources
    assert robot.status()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_on_exit_the_mount_is_parked_and_the_last_word_is_zero(robot, ending):
    mount = spinning_mount(robot, 0.0)
    robot.listen("cmd_vel")
    node = robot.start({"turret.max_torque": 2})
    robot.status()
    mount["rate"] = 0.8
    robot.next("turret/rate", lambda message: message.data[0] > 0.7)
    for _ in range(2):
        node.send_signal(ending)
        robot.wait(0.05)
    robot.until(lambda: node.poll() is not None)
    robot.wait(0.3)
    command, twist = robot.heard["guidance/command"][-1], robot.heard["cmd_vel"][-1].twist
    assert (command.lateral_acceleration, command.torque, twist.angular.z, twist.linear.x) == (
        0,
        0,
        0,
        0,
    )
    assert robot.heard["turret/effort"][-1].data[0] == robot.heard["turret/rate"][-1].data[0] == 0
    assert abs(mount["rate"]) < 0.05
    assert (node.returncode, "Traceback" in robot.log) == (0, False)


def test_an_error_inside_the_law_is_survived(robot, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import turret_guidance.laws.lq.law as lq\nlq.solve_terminal_qp = None\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    robot.start()
    robot.status(WAITING, "internal error")
    assert robot.commands() == (0, 0)
    assert robot.next("/diagnostics", lambda report: report.status[0].level == b"\2")


def test_enable_and_restart(robot):
    robot.start({"deadline": 1.5})
    robot.status()
    assert robot.call("guidance/enable", SetBool, data=False).success
    assert not robot.status(WAITING, "disabled").enabled
    robot.until(lambda: robot.commands() == (0, 0))
    robot.call("guidance/enable", SetBool, data=True)
    robot.status()
    robot.status(GuidanceStatus.MISSED, "deadline")
    robot.until(lambda: robot.commands() == (0, 0))
    assert robot.call("guidance/restart", Trigger).success
    robot.sources["target/state"] = lambda _: odometry(Body(0, 300, 0, 0))
    assert robot.status(GuidanceStatus.HOLDING).engagement == 2


def test_parameters_change_at_run_time_or_are_refused_whole(robot):
    robot.start()
    robot.status()
    refused = set_parameters(
        robot, SetParametersAtomically, **{"pursuer.max_accel": 1, "sensor.min_range": 900}
    )
    assert (refused.successful, "sensor.min_range = 900" in refused.reason) == (False, True)
    assert "degrees" in set_parameters(robot, **{"sensor.half_angle": 45}).reason
    assert "nan" in set_parameters(robot, alpha=float("nan")).reason
    assert "read-only" in set_parameters(robot, rate=5.0).reason
    assert robot.commands() == ABOUT_THE_FIRST
    assert set_parameters(robot, **{"pursuer.max_accel": 3}).successful
    assert robot.commands()[0] == -3
    values = robot.call(
        "guidance_node/get_parameters",
        GetParameters,
        names=["pursuer.max_accel", "sensor.min_range"],
    ).values
    assert [value.double_value for value in values] == [3, 0]


def test_every_parameter_is_described_and_logged(robot):
    robot.start({"sensor.range": 321})
    names = robot.call("guidance_node/list_parameters", ListParameters).result.names
    described = robot.call(
        "guidance_node/describe_parameters", DescribeParameters, names=list(SCHEMA)
    ).descriptors
    assert set(SCHEMA) <= set(names)
    assert all(each.description and each.additional_constraints for each in described)
    assert "sensor.range=321.0" in robot.log


def test_the_node_reads_files_as_the_command_line_does(robot, tmp_path):
    text = (
        (ROOT / "config" / "paper.yaml").read_text().replace("1.0e-4", "1e-4").replace("lq", "LQ")
    )
    text += "    turret.actuator: {A: [[-1000, 0.0], [0, -1]], B: [1000, 0], C: [1, 0]}\n"
    (path := tmp_path / "messy.yaml").write_bytes(b"# caf\xe9\r\n" + text.encode())
    robot.start(scenario=path)
    robot.status()
    assert robot.commands() == ABOUT_THE_FIRST


def test_a_file_keyed_to_another_node_is_noticed(robot, tmp_path):
    (path := tmp_path / "other.yaml").write_text("guidence:\n  ros__parameters: {alpha: 7}\n")
    robot.start(scenario=path)
    assert robot.until(lambda: "all parameters are defaults" in robot.log)


@pytest.mark.parametrize("executable", ["guidance_node", "plant_node"])
def test_a_bad_parameter_exits_2_with_one_line(robot, executable):
    assert robot.start({"sensor.rang": 3}, executable).wait(30) == 2
    assert robot.log.splitlines() == [
        f"{executable}: sensor.rang = 3: unknown parameter; did you mean sensor.range?"
    ]


def test_diagnostics_and_the_log_name_the_silent_topic(robot):
    del robot.sources["target/state"]
    robot.start()
    robot.status(WAITING, "target/state is silent")
    robot.next("/diagnostics")
    start, report = time.monotonic(), robot.next("/diagnostics")
    assert time.monotonic() - start == pytest.approx(1.0, abs=0.5)
    parts = {status.name.partition(": ")[2]: status for status in report.status}
    values = {
        name: {pair.key: float(pair.value) for pair in status.values}
        for name, status in parts.items()
    }
    assert (parts["target/state"].level, parts["pursuer/state"].level) == (b"\2", b"\0")
    assert 10 < values["pursuer/state"]["rate (Hz)"] < 60
    assert values["pursuer/state"]["age (s)"] < 0.5
    assert {"longest tick time (ms)", "torque saturated (%)"} <= set(values["guidance"])
    assert "waiting: target/state is silent" in robot.log


def test_the_plan_and_the_markers(robot):
    robot.listen("guidance/plan", PathMessage)
    robot.listen("guidance/markers", MarkerArray)
    robot.start({"law": "predictive"})
    status = robot.next("guidance/status", lambda s: s.capture_time.sec)
    assert status.capture_time.sec - status.header.stamp.sec == pytest.approx(
        status.time_to_go, abs=1
    )
    plan = robot.next("guidance/plan", lambda path: path.poses)
    first, last = (plan.poses[index].pose.position for index in (0, -1))
    assert (plan.header.frame_id, abs(first.x) < 100, 2000 < last.x < 4000) == ("map", True, True)
    markers = {
        m.ns: m
        for m in robot.next("guidance/markers", lambda array: len(array.markers) == 4).markers
    }
    assert set(markers) == {"vehicle", "target", "sector", "plan"}
    assert max(point.y for point in markers["sector"].points) == pytest.approx(500, abs=60)
    displays = yaml.safe_load((ROOT / "config" / "guidance.rviz").read_text())[
        "Visualization Manager"
    ]["Displays"]
    assert {each["Topic"]["Value"] for each in displays if "Topic" in each} == {
        "guidance/plan",
        "guidance/markers",
    }


def test_two_vehicles_do_not_hear_each_other(make_robot):
    left, right = make_robot(), make_robot()
    right.sources["pursuer/state"] = lambda _: odometry(Body(0, 0, -pi / 4, 400))
    right.sources["target/state"] = lambda _: odometry(Body(5000, 0, -3 * pi / 4, 350))
    right.sources["turret/state"] = lambda _: JointState(
        name=["turret_pan"], position=[-pi / 4], velocity=[0.0]
    )
    for robot in (left, right):
        robot.start()

    def guided(robot):
        return [
            c.lateral_acceleration
            for c in robot.heard["guidance/command"]
            if c.lateral_acceleration
        ]

    left.until(lambda: right.spin() or min(len(guided(left)), len(guided(right))) > 30)
    assert max(guided(left)) < 0 < min(guided(right))


@pytest.mark.parametrize("executable", ["guidance_node", "plant_node"])
def test_the_nodes_load_no_plotting_or_bag_library(robot, executable):
    node = robot.start({"law": "predictive"}, executable)
    robot.until(lambda: "waiting for" in robot.log or robot.heard["guidance/status"])
    loaded = Path(f"/proc/{node.pid}/maps").read_text()
    assert "rclpy" in loaded
    assert not [
        name
        for name in ("matplotlib", "apsw", "zstandard", "lz4", "PIL")
        if f"/{name}" in loaded.replace("/liblz4", "")
    ]
