"""What stands behind the pursuer's and the target's inputs.

pose     the monitors of a position, a heading and a height, and their verdict
freezes  the same position under fresh stamps
"""
