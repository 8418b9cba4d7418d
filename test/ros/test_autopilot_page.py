"""Follows docs/autopilots.md, against a stand-in with MAVROS's topics, types, frames and QoS."""

import shlex
from cmath import phase

from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import NavSatFix

from test.interface.test_navsat import fix_at
from test.ros.robot import Joint, Rover
from test.support import ROOT, SECOND
from test.test_docs import blocks
from turret_guidance.model.state import wrap
from turret_guidance.msg import GuidanceStatus


def fix(east_north, variance=-1.0):
    """MAVROS marks an unknown covariance with −1."""
    sample = fix_at(0, east_north)
    message = NavSatFix(latitude=sample.latitude, longitude=sample.longitude, altitude=100.0)
    message.header.frame_id, message.status.status = "base_link", 0
    message.position_covariance[::4] = variance
    message.position_covariance_type = 2 * (variance > 0)
    return message


def test_the_rover_follows_a_beacon_once_it_has_a_fix_of_its_own(make_robot):
    robot = make_robot(best_effort=True)
    rover = Rover(robot, "/mavros/setpoint_velocity/cmd_vel", qos_profile_sensor_data)
    robot.joints = [mount := Joint("turret_pan", robot.heard["turret/rate"])]

    def walker(now):
        return -25 + 45j + 0.7 * (now / SECOND - 100)

    robot.sources = {
        "/mavros/local_position/odom": rover.odometry,
        "beacon/fix": lambda now: None if now % SECOND else fix(walker(now), 1.0),
        "turret/state": mount.state,
    }
    command = blocks("autopilots.md", "sh")[1].replace("\\\n", "")
    remaps = shlex.split(command.partition("mavros.yaml")[2])
    robot.start(scenario=ROOT / "config" / "mavros.yaml", flags=remaps)
    robot.status(GuidanceStatus.WAITING, "pursuer/fix is silent")
    robot.sources["/mavros/global_position/global"] = lambda _: fix(complex(*rover.body[:2]))
    robot.status(GuidanceStatus.HOLDING)
    robot.wait(3.0)
    apart = walker(robot.sim_time) - complex(*rover.body[:2])
    assert 8 < abs(apart) < 40
    assert abs(wrap(phase(apart) - rover.body.heading - mount.position)) < 0.5
    for message in rover.commands:  # What BODY_NED makes of each is forward and a yaw rate alone.
        linear, angular = message.twist.linear, message.twist.angular
        assert (message.header.frame_id, linear.y, linear.z, angular.x) == ("base_link", 0, 0, 0)
        assert 0 <= linear.x <= 2
    assert "axis" not in robot.log
    assert robot.next("/diagnostics", lambda r: any("x axis is 0°" in s.message for s in r.status))
