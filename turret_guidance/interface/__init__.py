"""The ROS interface without ROS: topics, and the fields of their messages. Nodes and bags share it."""
