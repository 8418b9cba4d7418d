"""What stands behind the pan and the tilt joint's inputs.

channel  mounting, freshness, and carrying a sample forward
motion   what to believe of each reading
checks   the velocity against the positions; jumps; a frozen position
encoder  steps, noise, and the rate from positions
ideal    whether the torque alone explains the pan
"""
