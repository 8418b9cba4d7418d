"""The quick test that lets exact odometry pass without the slower checks."""

from math import remainder, tau

Reading = tuple[complex, float, complex, float]
"""The position, yaw, velocity and yaw rate, in the parent frame."""

CLOSE = 0.02
"""The share of a step by which the twist may miss it."""
ROUNDING = 1e-6
"""m or rad."""


class Agreement:
    """Whether each pose is where the twists put it, and no twist leaps."""

    def __init__(self, leap: float, yaw_leap: float) -> None:
        """The greatest changes of velocity and yaw rate that are surely no glitch."""
        self._leap, self._yaw_leap = leap, yaw_leap
        self.last: Reading = (0j, 0.0, 0j, 0.0)

    def holds(self, reading: Reading, interval: float) -> bool:
        """Take the next sample."""
        position, yaw, velocity, yaw_rate = reading
        old_position, old_yaw, old_velocity, old_yaw_rate = self.last
        self.last, half = reading, 0.5 * interval
        step, push = position - old_position, abs(velocity - old_velocity)
        travel = abs(step)
        miss = abs(step - half * (velocity + old_velocity))
        if push > self._leap + travel or miss > CLOSE * travel + half * push + ROUNDING:
            return False
        turn, swerve = remainder(yaw - old_yaw, tau), abs(yaw_rate - old_yaw_rate)
        miss = abs(turn - half * (yaw_rate + old_yaw_rate))
        return swerve <= self._yaw_leap and miss <= CLOSE * abs(turn) + half * swerve + ROUNDING
