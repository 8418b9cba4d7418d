"""Bodies, geometry and actuators: what is true whoever steers.

state      the engagement at one instant
geometry   the line of sight, and what is in view
sight      the same in three dimensions
attitude   poses in space, as motion in the plane
vehicle    motion through the air or water, and the vehicle's limits
ring       the ground ranges that height, range and tilt allow
forecast   how much of the target's motion to count on, and where that takes it
mount      the pan mount's limits, and how to rest it or track with it
response   an actuator's time responses, tabulated in `piecewise` polynomials
aim/       pan and tilt for a steady picture
effort     the paper's cost
"""
