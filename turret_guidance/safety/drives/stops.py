"""Keeps a joint clear of its stops, though its inertia is uncertain and its servo is late."""

from math import sqrt

from turret_guidance.model.mount import Mount

BRAKING = 0.4
"""The share of the torque that is counted on: the inertia may be double."""
REACTION = 4.5
"""The time in which the servo takes up a new rate, in delays of its loop."""
CLEARANCE, WIDEST_CLEARANCE = 0.02, 0.15
"""What is kept from a stop: at least this, rad, and at most this share of the travel."""
LEAST_THROW = 0.25
"""rad/s. An error in the rate that is always allowed for."""
RETREAT = 0.2
"""rad/s. The greatest rate at which it backs away."""


class Stops:
    """The stops as they stand at one tick."""

    def __init__(self, mount: Mount, accel: float, latency: float, throw: float) -> None:
        """`accel` is that of full torque, and `throw` what the vehicle may add to the rate."""
        self._braking, self._reaction = BRAKING * accel, REACTION * latency
        thrown = (throw + LEAST_THROW) * (latency + 0.5 * throw / accel)
        widest = WIDEST_CLEARANCE * min(mount.max_pan - mount.min_pan, 3.0)
        clearance = min(CLEARANCE + thrown, widest)
        self._low, self._high = mount.min_pan + clearance, mount.max_pan - clearance

    def fastest(self, pan: float, side: int) -> float:
        """Towards the stop on a `side`, ±1: the ω for which ω T + ω²/2b is the room left."""
        room = self._high - pan if side > 0 else pan - self._low
        if room <= 0.0:
            return max(0.5 * room / self._reaction, -RETREAT)
        lost = self._braking * self._reaction
        return sqrt(lost * lost + 2.0 * self._braking * room) - lost

    def slowing(self, speed: float, fastest: float) -> float:
        """The deceleration that keeps a joint of twice the inertia to `fastest`, as that falls."""
        if speed <= 0.0 or fastest <= 0.0:
            return 0.0
        falling = self._braking * speed / (speed + self._braking * self._reaction)
        return 2.0 * falling * min(speed / fastest, 1.0) ** 2
