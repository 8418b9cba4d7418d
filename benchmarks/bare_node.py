"""The floor that rclpy sets: the guidance node's topics, answered with constant messages.

It answers each `plant/step`; with `--timer`, it publishes at 100 Hz instead, as a plain node would.
"""

import sys

import rclpy
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from turret_guidance.msg import GuidanceCommand, GuidanceStatus, PlantStep


def main():
    """Spin until killed."""
    rclpy.init()
    node, seen = rclpy.create_node("bare_node"), []
    outputs = [
        (node.create_publisher(kind, topic, 100), kind())
        for topic, kind in (
            ("guidance/command", GuidanceCommand),
            ("cmd_vel", TwistStamped),
            ("turret/effort", Float64MultiArray),
            ("turret/rate", Float64MultiArray),
            ("guidance/status", GuidanceStatus),
        )
    ]

    def answer():
        for publisher, message in outputs:
            publisher.publish(message)

    def hear(message):
        stamp = message.header.stamp
        if seen and seen[-1] != stamp:
            seen.clear()
        seen.append(stamp)
        if len(seen) == 4:
            outputs[0][1].header.stamp = stamp
            answer()

    timed = "--timer" in sys.argv
    if timed:
        node.create_timer(0.01, answer)
    else:
        node.create_subscription(PlantStep, "plant/step", hear, 100)
    callback = (lambda _: None) if timed else hear
    for topic, kind in (("pursuer", Odometry), ("target", Odometry), ("turret", JointState)):
        node.create_subscription(kind, f"{topic}/state", callback, qos_profile_sensor_data)
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    executor.spin()


if __name__ == "__main__":
    main()
