import re
import signal
from itertools import pairwise
from math import pi
from pathlib import Path

import pytest
import yaml
from geometry_msgs.msg import Twist, TwistStamped
from matplotlib.path import Path as Polygon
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
from std_msgs.msg import Float64MultiArray
from std_srvs.srv import SetBool, Trigger
from visualization_msgs.msg import MarkerArray

from test.ros.robot import LEAD, PURSUER, Joint, odometry, stamp_of
from test.support import ROOT, SECOND
from turret_guidance import Body, load_scenario
from turret_guidance.msg import GuidanceStatus, GuidanceView
from turret_guidance.ros.guidance.advice import on_speeds
from turret_guidance.scenario.validation import SCHEMA

WAITING = GuidanceStatus.WAITING


def set_parameters(robot, kind=SetParameters, **values):
    parameters = [Parameter(key, value=value).to_parameter_msg() for key, value in values.items()]
    service = "set_parameters" + "_atomically" * (kind is SetParametersAtomically)
    answer = robot.call(f"guidance_node/{service}", kind, parameters=parameters)
    return answer.results[0] if kind is SetParameters else answer.result


@pytest.mark.parametrize("stamped", [True, False])
def test_cmd_vel_is_the_speed_and_the_yaw_rate(robot, stamped):
    robot.listen("cmd_vel", *[Twist] * (not stamped))
    robot.start({"cmd_vel.stamped": stamped, "pursuer.max_accel": 1})
    assert robot.status().accel_saturated
    twist = robot.tick("cmd_vel").twist if stamped else robot.next("cmd_vel", lambda m: m.angular.z)
    assert (twist.linear.x, twist.angular.z) == pytest.approx((400, 1 / 400))
    robot.next("/diagnostics")
    assert "cmd_vel.stamped to" not in robot.log
    robot.listen("cmd_vel", Twist if stamped else TwistStamped)
    robot.until(lambda: f"set cmd_vel.stamped to {str(not stamped).lower()}" in robot.log)


def test_stale_inputs_stop_the_turn_and_the_mount_and_guidance_resumes(robot):
    mount = robot.mount
    robot.listen("cmd_vel")
    robot.use_sim_time()
    robot.start({"turret.max_torque": 2, "cmd_vel.idle_speed": 15})
    robot.status()
    mount.velocity, sources = 1.0, dict(robot.sources)
    del robot.sources["target/state"]
    robot.status(WAITING, "target/state is stale")
    robot.until(lambda: abs(mount.velocity) < 1e-3)
    twist = robot.tick("cmd_vel", WAITING, "target/state").twist
    assert (twist.linear.x, twist.angular.z) == (15, 0)
    assert max(abs(message.data[0]) for message in robot.heard["turret/effort"]) == pytest.approx(2)

    mount.velocity = 3.0
    robot.next("turret/effort", lambda message: message.data[0] == -2)
    del robot.sources["turret/state"]
    assert robot.commands(WAITING, "turret/state is stale") == (0, 0)
    assert robot.last("turret/rate", lambda message: message.data[0] == 0)
    robot.sources = sources
    assert robot.status()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_on_exit_the_mount_is_parked_and_the_last_word_is_zero(robot, ending):
    mount = robot.mount
    robot.listen("cmd_vel")
    node = robot.start({"turret.max_torque": 2})
    robot.status()
    mount.velocity = 0.8
    robot.next("turret/rate", lambda message: message.data[0] > 0.7)
    for _ in range(2):
        node.send_signal(ending)
        robot.wait(0.05)
    robot.until(lambda: node.poll() is not None)
    robot.spin()  # The node has waited for its last messages to be acknowledged.
    assert "shut down" in robot.heard["guidance/status"][-1].reason
    command, twist = robot.heard["guidance/command"][-1], robot.heard["cmd_vel"][-1].twist
    assert (command.lateral_acceleration, command.torque, twist.angular.z, twist.linear.x) == (
        0,
        0,
        0,
        0,
    )
    assert robot.heard["turret/effort"][-1].data[0] == robot.heard["turret/rate"][-1].data[0] == 0
    assert abs(mount.velocity) < 0.05
    assert (node.returncode, "Traceback" in robot.log) == (0, False)


def test_an_error_inside_the_law_is_survived(robot, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import turret_guidance.laws.lq.law as lq\nlq.solve_terminal_qp = None\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    robot.start(afresh=True)
    assert robot.commands(WAITING, "internal error") == (0, 0)
    assert robot.next("/diagnostics", lambda report: report.status[0].level == b"\2")


def test_enable_and_restart(robot):
    robot.use_sim_time()
    robot.start({"deadline": 1.5})
    robot.status()
    assert robot.call("guidance/enable", SetBool, data=False).success
    assert not robot.status(WAITING, "disabled").enabled
    robot.until(lambda: robot.commands(WAITING, "disabled") == (0, 0))
    robot.call("guidance/enable", SetBool, data=True)
    robot.status()
    robot.until(lambda: robot.commands(GuidanceStatus.MISSED, "deadline") == (0, 0))
    abreast = Body(0, 300, PURSUER.heading, PURSUER.speed)
    robot.sources["target/state"] = robot.moving(abreast)
    robot.next("guidance/status", lambda status: 0 < status.range < 400)
    assert robot.call("guidance/restart", Trigger).success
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
    assert robot.guides()
    assert set_parameters(robot, **{"pursuer.max_accel": 1}).successful
    assert robot.last("guidance/command", lambda command: command.lateral_acceleration == 1)
    values = robot.call(
        "guidance_node/get_parameters",
        GetParameters,
        names=["pursuer.max_accel", "sensor.min_range"],
    ).values
    assert [value.double_value for value in values] == [1, 0]


def test_the_node_reads_files_as_the_command_line_does_and_describes_it_all(robot, tmp_path):
    text = (
        (ROOT / "config" / "paper.yaml").read_text().replace("1.0e-4", "1e-4").replace("lq", "LQ")
    )
    text += "    turret.actuator: {A: [[-1000, 0.0], [0, -1]], B: [1000, 0], C: [1, 0]}\n"
    (path := tmp_path / "messy.yaml").write_bytes(b"# caf\xe9\r\n" + text.encode())
    robot.start({"deadline": 321}, scenario=path)
    assert robot.guides()
    names = robot.call("guidance_node/list_parameters", ListParameters).result.names
    described = robot.call(
        "guidance_node/describe_parameters", DescribeParameters, names=list(SCHEMA)
    ).descriptors
    assert set(SCHEMA) <= set(names)
    assert all(each.description and each.additional_constraints for each in described)
    assert "deadline=321.0" in robot.log


def test_a_file_keyed_to_another_node_is_noticed(robot, tmp_path):
    (path := tmp_path / "other.yaml").write_text("guidence:\n  ros__parameters: {alpha: 7}\n")
    robot.start(scenario=path)
    assert robot.until(lambda: "all parameters are defaults" in robot.log)


def test_so_is_each_such_file_among_other_parameters_and_so_are_risky_speeds(robot, tmp_path):
    files = {
        "other": "/**:\n  ros__parameters: {use_sim_time: false}\n"
        "/elsewhere/guidance_node:\n  ros__parameters: {alpha: 0.3}\n",
        "empty": "",
        "ours": f"/{robot.name}/guidance_node:\n  ros__parameters: {{alpha: 0.3}}\n",
        "launch": "/**:\n  ros__parameters: {use_sim_time: false}\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.yaml").write_text(text)
    flags = [part for name in files for part in ("--params-file", tmp_path / f"{name}.yaml")]
    robot.start({"pursuer.slowest": 300, "pursuer.fastest": 400}, flags=flags)
    robot.next("guidance/status")
    assert re.findall(r"(\w+)\.yaml' gave this node no", robot.log) == ["other", "empty"]
    assert "after_capture is pass" in robot.log
    assert "cmd_vel.idle_speed = 0 is below pursuer.slowest = 300" in robot.log


@pytest.mark.parametrize(
    "values",
    [{}, {"after_capture": "stop", "pursuer.fastest": 2}, {"cmd_vel.idle_speed": 9}],
)
def test_sound_speeds_draw_no_advice(values):
    assert not list(on_speeds(load_scenario("paper", values)))


@pytest.mark.parametrize("executable", ["guidance_node", "plant_node"])
def test_a_bad_parameter_exits_2_with_one_line(nodes, executable):
    assert nodes.start({"sensor.rang": 3}, executable).wait(30) == 2
    assert nodes.log.splitlines() == [
        f"{executable}: sensor.rang = 3: unknown parameter; did you mean sensor.range?"
    ]


def test_diagnostics_and_the_log_name_the_silent_topic(robot):
    del robot.sources["target/state"]
    robot.start()
    robot.status(WAITING, "target/state is silent")

    def values(status):
        return {pair.key: float(pair.value) for pair in status.values}

    def parts(report):
        return {status.name.partition(": ")[2]: status for status in report.status}

    def is_steady(report):
        odometry = values(parts(report)["pursuer/state"])
        return 10 < odometry["rate (Hz)"] < 60 and odometry["age (s)"] < 0.5

    report = parts(robot.next("/diagnostics", is_steady))
    assert (report["target/state"].level, report["pursuer/state"].level) == (b"\2", b"\0")
    reports = robot.heard["/diagnostics"]
    assert robot.until(
        lambda: any(0.8 < (stamp_of(b) - stamp_of(a)) / SECOND < 1.2 for a, b in pairwise(reports))
    )
    assert {"longest tick time (ms)", "torque saturated (%)"} <= set(values(report["guidance"]))
    assert "waiting: target/state is silent" in robot.log


def test_the_plan_and_the_markers(robot):
    robot.listen("guidance/plan", PathMessage)
    robot.listen("guidance/markers", MarkerArray)
    robot.start({"law": "predictive", "deadline": 60})
    status = robot.next("guidance/status", lambda s: s.capture_time.sec)
    assert status.capture_time.sec - status.header.stamp.sec == pytest.approx(
        status.time_to_go, abs=1
    )
    plan = robot.next("guidance/plan", lambda path: path.poses)
    first, last = (plan.poses[index].pose.position for index in (0, -1))
    vehicle = PURSUER.after(robot.time(stamp_of(plan.poses[0])))
    assert (plan.header.frame_id, abs(first.x - vehicle.x) < 100) == ("map", True)
    assert 2000 < last.x < 4000
    markers = {
        m.ns: m
        for m in robot.next("guidance/markers", lambda array: len(array.markers) == 4).markers
    }
    assert set(markers) == {"vehicle", "target", "sector", "plan"}
    top = max(point.y for point in markers["sector"].points)
    assert top - markers["vehicle"].pose.position.y == pytest.approx(500, abs=60)
    displays = yaml.safe_load((ROOT / "config" / "guidance.rviz").read_text())[
        "Visualization Manager"
    ]["Displays"]
    assert {each["Topic"]["Value"] for each in displays if "Topic" in each} == {
        "guidance/plan",
        "guidance/markers",
        "map",
        "keep_out",
    }


@pytest.mark.parametrize("together", [True, False])
def test_tilt_is_read_commanded_shown_and_zeroed(robot, together):
    robot.listen("turret/tilt_rate", Float64MultiArray)
    robot.listen("guidance/markers", MarkerArray)
    robot.listen("guidance/view", GuidanceView)
    robot.joints.append(tilt := Joint("nod", robot.heard["turret/tilt_rate"]))

    def aloft(now):
        message = odometry(Body(0, 0, 0, 1).after(robot.time(now) + LEAD))
        message.pose.pose.position.z = 130.0
        return message

    def subject(_):
        message = odometry(Body(70, 70, 0, 0))
        message.pose.pose.position.z = 30.0
        return message

    def both(_):
        return JointState(
            name=["nod", "turret_pan"],
            position=[tilt.position, robot.mount.position],
            velocity=[tilt.velocity, robot.mount.velocity],
        )

    robot.sources |= {"pursuer/state": aloft, "target/state": subject}
    robot.sources |= (
        {"turret/state": both} if together else {f"/{robot.name}/turret/state": tilt.state}
    )
    node = robot.start({"tilt.joint": "nod", "tilt.max_rate": 1, "sensor.half_height": 0.2})
    assert robot.next("guidance/view", lambda view: view.in_view).tilt_stamp
    robot.until(lambda: abs(tilt.position - pi / 4) < 0.1)
    shown = {
        marker.ns: marker
        for marker in robot.next("guidance/markers", lambda array: array.markers[0].ns).markers
    }
    assert (shown["vehicle"].pose.position.z, shown["target"].pose.position.z) == (130, 30)
    assert {point.z for point in shown["footprint"].points} == {30}
    assert Polygon([(p.x, p.y) for p in shown["footprint"].points]).contains_point((70, 70))
    node.terminate()
    robot.status(WAITING, "shut down")
    assert node.wait(30) == 0
    robot.spin()
    assert robot.heard["turret/tilt_rate"][-1].data[0] == 0


def test_two_vehicles_do_not_hear_each_other(make_robot):
    left, right = make_robot(), make_robot()
    right.sources["pursuer/state"] = right.moving(Body(0, 0, -pi / 4, 400))
    right.sources["target/state"] = right.moving(Body(5000, 0, -3 * pi / 4, 350))
    right.mount.position = -pi / 4
    for robot in (left, right):
        robot.start()

    def guided(robot):
        return [
            c.lateral_acceleration
            for c in robot.heard["guidance/command"]
            if c.lateral_acceleration
        ]

    left.until(lambda: right.spin() or min(len(guided(left)), len(guided(right))) > 30)
    assert min(guided(left)) > 0 > max(guided(right))


@pytest.mark.parametrize("executable", ["guidance_node", "plant_node"])
def test_the_nodes_load_no_plotting_or_bag_library(robot, executable):
    node = robot.start({"law": "predictive"}, executable, afresh=True)
    robot.until(lambda: "waiting for" in robot.log or robot.heard["guidance/status"])
    loaded = Path(f"/proc/{node.pid}/maps").read_text()
    assert "rclpy" in loaded
    assert not [
        name
        for name in ("matplotlib", "apsw", "zstandard", "lz4", "PIL")
        if f"/{name}" in loaded.replace("/liblz4", "")
    ]


def without(tmp_path, monkeypatch, *modules):
    """Children find these modules missing."""
    (tmp_path / "sitecustomize.py").write_text(
        f"import sys\nsys.modules.update(dict.fromkeys({modules!r}))\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")


def test_guidance_needs_no_library_for_bags_or_transforms(robot, tmp_path, monkeypatch):
    absent = "rosbags", "mcap", "zstandard", "lz4", "transforms3d", "tf2_ros"
    without(tmp_path, monkeypatch, *absent, "pymap3d", "matplotlib", "PIL", "jinja2")
    robot.start(afresh=True)
    assert robot.guides()


@pytest.mark.parametrize(
    ("executable", "library"), [("recorder_node", "mcap"), ("guidance_node", "scipy")]
)
def test_a_missing_library_is_named_in_one_line(nodes, tmp_path, monkeypatch, executable, library):
    without(tmp_path, monkeypatch, library)
    assert nodes.start({"law": "predictive"}, executable, afresh=True).wait(30) == 2
    (line,) = nodes.log.splitlines()
    assert library in line
    assert "install" in line


@pytest.mark.parametrize("sign", ["variable", "version"])
def test_an_older_ros_is_refused_in_one_line(nodes, tmp_path, monkeypatch, sign):
    if sign == "variable":
        monkeypatch.setenv("ROS_DISTRO", "humble")
    else:
        (record := tmp_path / "rclpy-3.3.16.egg-info").mkdir()
        (record / "PKG-INFO").write_text("Metadata-Version: 2.1\nName: rclpy\nVersion: 3.3.16\n")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    assert nodes.start(afresh=True).wait(30) == 2
    (line,) = nodes.log.splitlines()
    assert "Jazzy or later" in line
