"""Pointing the camera as an operator would: the subject may drift, and the picture stays steady.

pan         the pan torque, which also cancels the vehicle's turn
tilt        the tilt rate, which also cancels its roll and pitch
framing     how hard one axis follows the subject: a spring that stiffens towards the picture's edge
travel      the pan for a direction, easing into the stops and crossing the blind arc between them
sight_line  the subject's angle about one axis, and what makes that angle change
"""
