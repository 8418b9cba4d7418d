"""The simulated plant and the closed loop, without ROS.

loop             guidance and the world, tick by tick
world            everything but the guidance
drive            what it is told
plant            the true state, moved by the parts in `motion/`
target           the scripted subject; `recorded_target` follows a track
site             the walls, keep-out zones and fence, and the `bystanders`
sensors          what the topics would say of it all, with the parts in `instruments/`
referee          judges the run on the truth, with the parts in `judging/`
trace            a run as a table; `thinned` keeps a sample of its plans
"""
