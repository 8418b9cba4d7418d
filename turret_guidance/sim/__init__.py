"""The plant, its sensors and the closed loop, without ROS."""
