"""The ROS interface without ROS, for nodes and bags alike.

topics  names and types
decode  samples from messages
encode  messages from samples and outputs
"""
