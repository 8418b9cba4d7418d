"""What stands round the vehicle: where it may go, and what it can see from there.

grid  an occupancy grid, and rays through it

Points are complex numbers, x + iy, in the pursuer's frame.
"""
