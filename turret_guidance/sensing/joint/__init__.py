"""What stands behind the pan and the tilt joint's inputs, besides the innovation monitor.

channel         mounting, faults, and carrying a sample forward
encoder         the encoder model: its step and its noise
freeze          exact repeats: a joint at rest, or a frozen encoder
dead_reckoning  where a free joint is if its encoder is frozen
scale           the positions against the commands: degrees, ticks, a reversed sign
rates           the rates that a joint was sent
ideal           whether the torque alone explains the pan
"""
