"""Follows docs/vehicle.md: its file and its remappings, on a rover that starts at rest."""

import shlex
from math import atan2, hypot

from geometry_msgs.msg import PointStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from test.ros.robot import odometry
from test.support import SECOND
from test.test_docs import blocks
from turret_guidance import Body
from turret_guidance.model.state import wrap
from turret_guidance.msg import GuidanceStatus


def test_the_rover_drives_off_and_gets_the_subject_in_view(robot, tmp_path):
    (path := tmp_path / "rover.yaml").write_text(blocks("vehicle.md", "yaml")[0])
    remaps = shlex.split(
        blocks("vehicle.md", "sh")[1].replace("\\\n", "").partition("rover.yaml")[2]
    )
    rover = {"body": Body(0, 0, 0, 0), "pan": 0.0, "rate": 0.0, "time": None}

    def move(now):
        step, rover["time"] = (now - (rover["time"] or now)) * 1e-9, now
        for command in robot.heard["base/cmd_vel"][-1:]:
            rover["body"] = rover["body"]._replace(
                speed=command.twist.linear.x, turn_rate=command.twist.angular.z
            )
        for effort in robot.heard["pan/commands"][-1:]:
            rover["rate"] += effort.data[0] / 0.02 * step
        rover["body"], rover["pan"] = rover["body"].after(step), rover["pan"] + rover["rate"] * step
        return odometry(rover["body"], "odom")

    subject = PointStamped()
    subject.header.frame_id, subject.point.x, subject.point.y = "odom", 9.0, 8.0
    robot.sources = {
        "base/odom": move,
        "subject": lambda _: subject,
        "joint_states": lambda _: JointState(
            name=["wheel", "camera_pan"], position=[0.0, rover["pan"]]
        ),
    }
    robot.listen("base/cmd_vel")
    robot.listen("pan/commands", Float64MultiArray)
    robot.use_sim_time(step=SECOND // 20)
    robot.start({"deadline": 8}, scenario=path, flags=remaps)
    robot.status(GuidanceStatus.HOLDING)
    x, y, heading, *_ = rover["body"]
    assert 1.5 <= hypot(9 - x, 8 - y) <= 8.1
    assert abs(wrap(atan2(8 - y, 9 - x) - heading - rover["pan"])) <= 0.53
