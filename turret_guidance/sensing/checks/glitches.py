"""A rate that leaps for a message or two."""

JITTER_MEMORY = 16
JITTERS = 5.0
"""A change of up to this many times the usual one is noise."""
BORNE_OUT = 0.25
"""The share of a leap that must show in the positions."""
PERSISTENT = 0.25
"""A leap that the positions cannot judge is believed after this long, s, and a few messages."""


class GlitchCheck:
    """Keeps the last believable rate until the positions bear a leap out."""

    def __init__(self, least: float, accel: float) -> None:
        """A leap is more than `least`, and more than `accel` explains."""
        self._least, self._accel = least, accel
        self._jitter, self._count = 0.0, 0
        self.certain = False
        """Whether the last leap was more than a noise that is not yet learnt."""
        self.start(0j)

    def start(self, rate: complex) -> None:
        """Believe this rate."""
        self.rate = rate
        self.held = 0
        """How many messages in a row have not been believed."""
        self._moved, self._elapsed = 0j, 0.0

    def leaps(self, rate: complex, interval: float, variance: float) -> bool:
        """Whether the rate is too far from the last. If not, it is believed."""
        change = abs(rate - self.rate)
        self._count += self._count < JITTER_MEMORY
        if change > self._least or self._jitter:
            speed = min(abs(rate), abs(self.rate))
            allowed = self._least + 0.1 * speed + (self._accel + speed) * interval
            allowed += JITTERS * max(self._jitter, 1.5 * variance**0.5)
            if not self.held:
                self._jitter += (min(change, allowed) - self._jitter) / (self._count + 3)
            if change > allowed:
                self.certain = self._count >= JITTER_MEMORY or change > 2.0 * allowed
                return True
        self.rate = rate
        if self.held:
            self.start(rate)
        return False

    def weigh(self, rate: complex, step: complex, interval: float, noise: float) -> None:
        """Believe a leap or hold it back, by the step in position that came with it."""
        self.held += 1
        self._moved, self._elapsed = self._moved + step, self._elapsed + interval
        leap = (rate - self.rate) * self._elapsed
        shown = ((self._moved - self.rate * self._elapsed) / leap).real
        visible = abs(leap) > 16.0 * noise
        lasting = self.held > 2 and self._elapsed > PERSISTENT
        if (visible and shown > BORNE_OUT) or (lasting and not (visible and self._moved)):
            self.start(rate)
        elif lasting:  # Weigh it afresh, in case a jump has spoilt the evidence.
            self._moved, self._elapsed = 0j, 0.0
