"""The ROS interface without ROS, for nodes and bags alike.

topics  names and types
decode  samples from messages
cdr     the same from serialised ones, without building them
encode  messages from samples and outputs
"""
