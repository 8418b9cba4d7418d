"""What stands behind the pan and the tilt joint's inputs.

channel  mounting, freshness, and carrying a sample forward
motion   what to believe of each reading
checks   the velocity against the positions; jumps; a frozen position
encoder  steps, noise, and the rate from positions
scale    the positions against the commands: degrees, ticks, a reversed sign
rates    the rates that a joint was sent
unseen   where the pan joint is if its encoder is frozen
ideal    whether the torque alone explains the pan
"""
