"""The ROS interface without ROS, for nodes and bags alike.

topics        names and types
decode        samples from messages
encode        messages from samples and outputs
goals         what an action's goal asks for
placing/      brings samples and places from their own frames into the pursuer's
pose          one frame in another
pose_history  where the odometry had the vehicle
navsat        latitude and longitude as positions in the odometry's frame
"""
