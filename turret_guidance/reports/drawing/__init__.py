"""What the figures and the animation are drawn from.

track        a run's rows as points, and the colours
paths        a run seen from above
site         the walls, keep-out zones and fence under it
scene        one frame of the animation
camera_view  its inset of what the camera sees
"""
