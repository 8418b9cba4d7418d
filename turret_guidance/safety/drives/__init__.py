"""Driving a real joint.

by_rate    a joint that has a servo of its own
by_torque  a joint that takes torque, and needs ours
servo      the reference, and the loop that keeps the joint on it
blind      keeps a joint whose encoder may be frozen within its limits, and takes it back
stall      how to tell that a joint does not follow
recovery   and that it does again
"""
