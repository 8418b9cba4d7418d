"""Keeps the vehicle's circle out of obstacles and keep-out zones, and inside the fence.

guard          which escape the vehicle has, and how far it must look
braking        a command passes if a straight stop after it is clear
blind_corners  slowing down where someone could step out
way_out        creeping out of a margin
circling       a command passes if a whole circle after it is clear
"""
