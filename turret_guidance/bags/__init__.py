"""Reading and writing bags, without ROS.

reader         any bag's messages; `parts` finds its files, and `salvage` mends a cut one
roles          which topic is which
recording      a bag as one engagement; `timeline` makes its ticks
track          a subject's track
writer         a bag that survives a kill; `sim_recorder` fills one from `sim`
message_types  definitions for the rosbags library; `odometry_cdr` is a short cut past it
"""
