"""Driving a real joint.

by_torque  the servo, watched; and holding a joint that does not follow
servo      the reference, and the loop that keeps the joint on it
blind      keeps a joint whose encoder may be frozen within its limits, and takes it back
by_rate    a joint that has a servo of its own, watched
stall      how to tell that a joint does not follow, and that it does again
"""
