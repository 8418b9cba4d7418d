"""Sensors that lie and a mount that sticks, against the real node."""

from math import hypot, nan

import pytest
from geometry_msgs.msg import Twist
from sensor_msgs.msg import JointState

from test.ros.robot import Rover, odometry
from turret_guidance import Body
from turret_guidance.msg import GuidanceStatus, GuidanceView


@pytest.fixture
def rover(robot):
    return Rover(robot)


def test_with_no_twist_and_no_joint_velocity_it_captures_and_stops(robot, rover):
    def without_twist(now):
        message = rover.odometry(now)
        message.twist.twist = Twist()
        return message

    robot.sources["pursuer/state"] = without_twist
    robot.sources["turret/state"] = lambda _: JointState(
        name=["turret_pan"], position=[robot.mount.position], velocity=[nan]
    )
    rover.subject_at(14, 3)
    rover.start({"after_capture": "stop"})
    robot.status(GuidanceStatus.HOLDING)
    robot.until(lambda: rover.body.speed == 0)
    assert 1.5 < hypot(14 - rover.body.x, 3 - rover.body.y) < 8
    assert "pursuer/state: the twist disagrees" in robot.log


def test_one_wild_twist_is_not_echoed_and_frozen_odometry_stops_the_vehicle(robot, rover):
    rover.subject_at(90, 0)
    rover.body, wild = Body(0, 0, 0, 2), []

    def lying(now):
        rover.body = rover.body._replace(speed=2)
        robot.heard["speeds"] += [each.twist.linear.x for each in robot.heard["cmd_vel"]]
        robot.heard["cmd_vel"].clear()  # Something else drives it.
        message = rover.odometry(now)
        message.twist.twist.linear.x = wild.pop() if wild else 2.0
        return message

    robot.sources["pursuer/state"] = lying
    rover.start({"cmd_vel.cruise_speed": 0, "rate": 100})
    robot.status()
    robot.wait(1.0)
    wild.append(300.0)
    robot.wait(0.5)
    assert max(robot.heard["speeds"]) == pytest.approx(2, abs=0.2)

    frozen = odometry(rover.body)
    robot.sources["pursuer/state"] = lambda _: frozen
    assert "frozen" in robot.status(GuidanceStatus.WAITING, "pursuer/state").reason
    assert robot.tick("cmd_vel", GuidanceStatus.WAITING, "frozen").twist == Twist()


def test_a_stuck_mount_is_in_the_log_the_diagnostics_and_the_view(robot, rover):
    rover.subject_at(12, 25)
    robot.joints.clear()
    robot.listen("guidance/view", GuidanceView)
    rover.start({"after_capture": "follow", "sensor.range": 40})
    fault = robot.next("guidance/view", lambda view: view.mount_fault).mount_fault
    mount = robot.next("/diagnostics", lambda report: report.status[-1].level == b"\2").status[-1]
    assert (mount.name.endswith(": mount"), mount.message) == (True, fault)
    assert "stuck" in fault
    assert robot.until(lambda: fault in robot.log)
