"""The ROS interface without ROS: topics and message fields, for nodes and bags alike."""
