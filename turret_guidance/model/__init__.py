"""Bodies, geometry and actuators: what is true whoever steers.

state      the engagement at one instant
geometry   the line of sight, and what is in view
sight      the same in three dimensions
attitude   poses in space, as motion in the plane
mount      the pan mount's limits, and how to rest it or track with it
response   an actuator's time responses, tabulated in `piecewise` polynomials
effort     the paper's cost
"""
