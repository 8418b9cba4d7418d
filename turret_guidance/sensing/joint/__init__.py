"""What stands behind the pan and the tilt joint's inputs, besides the innovation monitor.

channel         one joint: its faults, and carrying a sample forward
mounting        from a position to pan or tilt
encoder         the encoder model: its step and its noise, and the angle without them
freeze          exact repeats: a joint at rest, or a frozen encoder
dead_reckoning  where a free joint is if its encoder is frozen
scale           degrees, ticks or a reversed sign, told by the
gain            of the positions against the commands
rates           the rates that a joint was sent
ideal           whether the torque alone explains the pan
"""
