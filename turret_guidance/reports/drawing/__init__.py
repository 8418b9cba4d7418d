"""What the figures and the animation are drawn from.

track  a run's rows as points, and the colours
paths  a run seen from above
scene  one frame of the animation
"""
