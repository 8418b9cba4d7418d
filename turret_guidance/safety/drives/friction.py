"""Friction and load compensation: the servo's integral action."""

from turret_guidance.model.state import clip, wrap

FRICTION_GAIN, LOAD_GAIN = 0.22, 0.04
"""The two integrals' bandwidths, as shares of the rate loop's."""
SLIDING = 0.002
"""rad/s. From this rate on, all of the friction acts."""
STIRRING = 0.002
"""rad. A motion that shows the joint to be free."""
FIRST_PUSH, RISE_TIME = 0.035, 0.15
"""The push on a sticking joint grows from this share of the torque, with this time constant, s."""
OVERSHOOT = 0.5
"""The share of that push which is taken off again once the joint is seen to move."""


class FrictionCompensator:
    """Learns a Coulomb friction and a steady load, as torques per unit inertia."""

    def __init__(self) -> None:
        """Start by knowing of neither."""
        self.friction = self.load = 0.0
        self.most = 0.0
        """The torque that there is, which its owner sets."""
        self._last_free = self._owed = self._stuck_for = self._before_sticking = 0.0

    def torque(self, rate: float, resolution: float) -> float:
        """What it takes to keep up a rate, if the encoder's error is `resolution`."""
        return _direction(rate, resolution) * self.friction + self.load

    def learn(self, step: float, rate: float, resolution: float) -> None:
        """Share out a step of the error's integral. Friction takes the sign of the motion."""
        friction = self.friction + FRICTION_GAIN * step * _direction(rate, resolution)
        self.friction = clip(friction, 0.0, self.most)
        self.load = clip(self.load + LOAD_GAIN * step, -0.5 * self.most, 0.5 * self.most)

    def withstood(self, effort: float) -> None:
        """The joint has not moved under an effort, so its friction is at least that."""
        self.friction = self._before_sticking = clip(
            abs(effort - self.load), self.friction, self.most
        )

    def break_away(
        self, pan: float, rate: float, duration: float, latency: float, resolution: float
    ) -> bool:
        """Push ever harder while a joint ignores the `rate` asked of it. True while doing so."""
        unseen, rise_time = 2.0 * resolution + STIRRING, latency + RISE_TIME
        added = max(self.friction - self._before_sticking, 0.0)
        if abs(wrap(pan - self._last_free)) > unseen:
            if self._stuck_for >= latency:  # It broke away a delay ago; the rest was too much.
                self.friction -= OVERSHOOT * added
            self._last_free, self._owed, self._stuck_for = pan, 0.0, 0.0
        self._owed = clip(self._owed + rate * duration, -3.0 * unseen, 3.0 * unseen)
        overdue = self._owed * rate > 2.0 * unseen * abs(rate)
        self._stuck_for = self._stuck_for + duration if overdue else 0.0
        if self._stuck_for < latency:
            self._before_sticking = self.friction
            return False
        growth = (added + FIRST_PUSH * self.most) * duration / rise_time
        self.friction = min(self.friction + growth, self.most)
        return True


def _direction(rate: float, resolution: float) -> float:
    """The sign of a rate, softened so that the encoder's error does not make it chatter."""
    return clip(rate / (SLIDING + 4.0 * resolution), -1.0, 1.0)
