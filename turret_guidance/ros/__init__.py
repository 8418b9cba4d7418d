"""The nodes. This is the only place that imports rclpy.

guidance/    the guidance node
simulation/  the plant, recorder and player nodes, and running them apart from any robot
executables  entry points
map_relay    the process that receives the guidance node's maps
session      starting and ending rclpy
wiring       message classes, quality of service, and a node's scenario
parameters   the schema as ROS parameters
launching    what the launch files share
"""
