"""Many plans flown through the kinematics at once.

Positions are complex numbers, with the vehicle at zero and travelling along the real axis, at the
time when a command given now takes effect.
"""

from typing import NamedTuple

import numpy as np

from turret_guidance.laws.rollouts.envelope import STEPS, Batch, Envelope
from turret_guidance.model.forecast import travel
from turret_guidance.model.state import State
from turret_guidance.model.vehicle import Motion
from turret_guidance.safety.escape import Hazard, arc

TURN_MEMORY = 0.08
"""The share of the horizon over which the target is expected to go on turning."""
SO_FAR = np.triu(np.ones((STEPS, STEPS), np.float32))
"""Multiplying by this adds up along each row, quicker than `cumsum` does."""
CHANGE = np.eye(STEPS, dtype=np.float32) - np.eye(STEPS, k=1, dtype=np.float32)
"""And this takes the difference from the step before."""


class Flights(NamedTuple):
    """The commands in each step, within the limits, and where things stand at its end."""

    speeds: Batch
    yaw_rates: Batch
    surges: Batch
    """The change of speed in the step."""
    headings: Batch
    x: Batch
    y: Batch


class Rollout:
    """One tick's state, as every plan starts from it."""

    def __init__(
        self,
        envelope: Envelope,
        state: State,
        motion: Motion,
        hazards: list[Hazard],
        *,
        band: tuple[float, float],
        yaw_rate: float,
        delay: float,
        first_step: float,
    ) -> None:
        """The vehicle turns at `yaw_rate` through the `delay`. `first_step` is in seconds."""
        self.envelope, self.state, self.motion, self.band = envelope, state, motion, band
        self.yaw_rate, self.delay = yaw_rate, delay
        self.lead, self.turned = arc(motion.speed, yaw_rate, delay), yaw_rate * delay
        self.hazards = [each.after(delay, self.lead, self.turned) for each in hazards]
        self.steps: Batch = np.full(STEPS, envelope.step, np.float32)
        self.steps[0] = first_step
        self.times: Batch = self.steps @ SO_FAR
        self.target = self.path_of(self.hazards[0])
        self._surges = np.float32(envelope.surge) * self.steps
        reach = np.float32(envelope.surge) * self.times
        self._lowest = np.minimum(band[0], motion.speed + reach)
        self._highest = np.maximum(band[1], motion.speed - reach)

    def path_of(self, hazard: Hazard) -> tuple[Batch, Batch]:
        """Its x and y at each step's end, in the vehicle's medium."""
        turning = TURN_MEMORY * STEPS * self.envelope.step
        moved, _ = travel(hazard.velocity, hazard.turn_rate, self.times, turning)
        path = hazard.offset + moved + hazard.drift * self.times
        return path.real.astype(np.float32), path.imag.astype(np.float32)

    def fly(self, speeds: Batch, yaw_rates: Batch) -> Flights:
        """Bring the commands within the limits, and follow them."""
        envelope, start = self.envelope, np.float32(self.motion.speed)
        if self.band[0] < self.band[1] or abs(start - self.band[0]) > self._surges[0]:
            surges = np.clip((speeds - start) @ CHANGE, -self._surges, self._surges)
            speeds = np.clip(surges @ SO_FAR + start, self._lowest, self._highest)
        else:
            speeds = np.full_like(yaw_rates, self.band[0])
        surges = (speeds - start) @ CHANGE
        mean = speeds - 0.5 * surges
        pace = abs(mean) + 1e-6 * envelope.top
        most = np.minimum(min(envelope.max_accel, 1e12) / pace, envelope.spin)
        if envelope.min_radius:
            most = np.minimum(most, pace / envelope.min_radius)
        yaw_rates = np.clip(yaw_rates, -most, most)
        turns = yaw_rates * self.steps
        headings = turns @ SO_FAR
        middles, lengths = headings - 0.5 * turns, mean * self.steps
        return Flights(
            speeds=speeds,
            yaw_rates=yaw_rates,
            surges=surges,
            headings=headings,
            x=(lengths * np.cos(middles)) @ SO_FAR,
            y=(lengths * np.sin(middles)) @ SO_FAR,
        )


def ramp(values: Batch, start: float, width: float) -> Batch:
    """From 0 at `start` to 1, `width` later."""
    return np.minimum(np.maximum((values - start) * (1.0 / width), 0.0), 1.0)
