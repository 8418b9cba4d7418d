"""How each part of the plant moves, from a state and over any time within a tick.

vehicle   speed and steering, through the air or water
wind      that air or water
mount     the pan and tilt axes
friction  a pan joint with friction, on a base that turns
path      a subject's path, made piece by piece
wander    the pieces of one that goes its own way
walk      the pieces of a walk along routes
floor     the routes that people can take among walls
"""
