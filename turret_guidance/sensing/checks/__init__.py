"""What keeps a vehicle's or a target's messages from being believed blindly.

pose        all the checks on one topic, and their verdict
agreement   the quick test that spares exact odometry the rest
coordinate  the position or the yaw, with its rate
jumps       steps that no hardware could make, and two publishers
freezes     the same numbers under fresh stamps
rates       a rate held against its positions, and taken from them if it is wrong
glitches    a rate that leaps for a message or two
causes      the likely mistake behind a wrong rate
height      a height without its glitches and noise
"""
