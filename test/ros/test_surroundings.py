"""A map, a mask and a scan as ROS users publish them, against the real node."""

from array import array
from math import inf, pi

import numpy as np
import psutil
import pytest
from geometry_msgs.msg import Quaternion
from nav_msgs.msg import OccupancyGrid
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from sensor_msgs.msg import LaserScan
from visualization_msgs.msg import MarkerArray

from test.ros.robot import Rover, facing, needs_tf2, tf
from test.ros.test_action import ABORTED, BAND, Mission, place
from test.ros.test_closed_loop import alive
from turret_guidance.msg import GuidanceStatus, GuidanceView

WAITING = GuidanceStatus.WAITING
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
INDOORS = BAND | {"pursuer.radius": 0.3, "after_capture": "follow"}


def room(wall=None, frame="map"):
    """24 m square about the origin, with its columns along y. A wall may cross it at an x."""
    grid, cells = OccupancyGrid(), np.full((240, 240), 60, np.int8)
    if wall is not None:
        cells[round((12 - wall) / 0.1) - 1] = 100
    grid.header.frame_id, grid.data = frame, array("b", cells.tobytes())
    info = grid.info
    info.width, info.height, info.resolution = 240, 240, 0.1
    info.origin.position.x, info.origin.position.y = 12.0, -12.0
    info.origin.orientation = facing(pi / 2)
    return grid


def scan(frame, post=inf):
    """All round, with something `post` away at 90° by the laser's own angles."""
    ranges = [post if 268 <= beam <= 272 else inf for beam in range(360)]
    message = LaserScan(angle_min=-pi, angle_increment=pi / 180, range_max=10.0, ranges=ranges)
    message.header.frame_id = frame
    return message


def points(robot, name, accept):
    """Wait for a marker whose points, as x + iy, are accepted."""

    def shown(array):
        found = [m for m in array.markers if m.ns == name and m.points]
        return found and accept(np.array([complex(p.x, p.y) for p in found[0].points]))

    return robot.next("guidance/markers", shown)


def test_a_latched_map_blocks_the_view_until_it_is_replaced_and_a_scan_must_keep_coming(robot):
    robot.send("map", room(wall=4), qos=LATCHED)  # Before the node starts.
    robot.send("keep_out", room())  # Not latched.
    robot.listen("guidance/view", GuidanceView)
    robot.listen("guidance/markers", MarkerArray)
    used = {f"obstacles.{name}": True for name in ("map", "scan", "keep_out")}
    mission = Mission(robot, INDOORS | used | {"turret.x": 0.2, "autostart": True})
    mission.subject_at(6, 0)
    assert robot.tick("cmd_vel", WAITING, "keep_out is silent; scan is silent").twist.linear.x == 0
    robot.until(lambda: "keep_out has a publisher that cannot be heard" in robot.log)

    def levels(report):
        by_name = {each.name.partition(": ")[2]: each.level for each in report.status}
        return [by_name[name] for name in ("map", "keep_out", "scan")]

    assert robot.next("/diagnostics", lambda report: levels(report) == [b"\0", b"\2", b"\2"])

    robot.send(f"/{robot.name}/keep_out", room(), qos=LATCHED)
    robot.send("scan", scan("base_link"), qos=qos_profile_sensor_data)
    robot.sources["scan"] = lambda _: scan("base_link")
    assert points(robot, "sector", lambda sector: 3.8 < sector.real.max() < 4.1)
    assert points(robot, "walls", lambda wall: np.all(abs(wall.real - 4.05) < 0.1))
    shown = robot.next("guidance/markers", lambda array: array.markers[0].ns).markers
    at = {each.ns: complex(each.pose.position.x, each.pose.position.y) for each in shown}
    assert (abs(at["camera"] - at["vehicle"]), "route" in at) == (pytest.approx(0.2), True)
    assert not any(view.in_view for view in robot.heard["guidance/view"])
    status, _, reason = mission.outcome(mission.ask(place(9, 0), place(-3, 0)))
    assert (status, reason.partition(": ")[0]) == (ABORTED, "missed places[0]; places[0]")
    assert "route" in reason
    assert mission.body.x < 3.7

    broken = room()
    broken.data.pop()
    robot.send("map", broken)
    robot.until(lambda: "map: dropped a message" in robot.log)
    robot.send("map", room())
    assert mission.outcome(mission.ask(place(9, 0)))[1] == [True]
    del robot.sources["scan"]
    assert mission.comes_to_rest("scan is stale")


def test_the_process_that_receives_the_maps_is_restarted_and_never_left_behind(robot):
    robot.send("site/map", room(), qos=LATCHED)
    node = Rover(robot).start(INDOORS | {"obstacles.map": True}, flags=["-r", "map:=site/map"])
    (relay,) = robot.until(psutil.Process(node.pid).children)
    relay.kill()
    robot.until(lambda: "the process that receives the maps died" in robot.log)
    robot.next("guidance/status", lambda status: status.reason == "target/state is silent")
    (relay,) = psutil.Process(node.pid).children()
    node.kill()
    robot.until(lambda: not alive([relay]))
    assert "Traceback" not in robot.log


@needs_tf2
def test_tf_places_an_upside_down_laser_and_a_map_that_drifts(robot):
    rover, drift = Rover(robot), [0.0]
    rover.subject_at(6, 0)
    robot.sources["pursuer/state"] = lambda now: rover.commands.clear() or rover.odometry(now)
    robot.sources["scan"] = lambda _: scan("laser", post=2.0)
    robot.send("map", room(wall=4, frame="site"), qos=LATCHED)
    robot.listen("guidance/markers", MarkerArray)
    rover.start(INDOORS | {"obstacles.map": True, "obstacles.scan": True, "deadline": 600})
    robot.status(WAITING, "scan: no transform from frame 'laser' to 'base_link'")
    robot.send(
        "/tf_static", tf(0, "base_link", "laser", 0.5, 0, Quaternion(x=1.0, w=0.0)), qos=LATCHED
    )
    robot.status(WAITING, "map: no transform from frame 'site' to 'map'")
    robot.sources["/tf"] = lambda now: tf(now, "site", "map", drift[0])
    assert points(robot, "scan", lambda ends: abs(ends.mean() - (0.5 - 2j)) < 0.01)
    assert points(robot, "sector", lambda sector: 3.8 < sector.real.max() < 4.1)
    drift[0] = 1.0
    assert points(robot, "sector", lambda sector: 2.8 < sector.real.max() < 3.1)
    del robot.sources["/tf"]
    assert robot.status(WAITING, "map: the transform from frame 'site' to 'map' is stale")
