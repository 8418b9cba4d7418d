"""Driving a real joint.

by_rate    a joint that has a servo of its own
by_torque  a joint that takes torque, and needs ours:
  servo      the reference, and the loop that keeps the joint on it
  friction   its friction and steady load
  coupling   how the vehicle's turning throws it
  stops      the rates from which it can still stop
  blind      where it would be if its encoder were frozen, and the way back
stall      how to tell that a joint does not follow
recovery   and that it does again
"""
