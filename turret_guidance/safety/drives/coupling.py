"""How the vehicle's turning throws the pan joint."""

from turret_guidance.model.state import clip

LEARNING_TIME = 0.3
"""s, of a change in the yaw rate that is large enough to learn from."""
NOTICEABLE = 0.01
"""rad/s. Smaller changes count for less."""
MEMORY = 30.0
"""s, for which the hardest throw is remembered."""


class CouplingEstimator:
    """A free camera keeps its heading by inertia, where a geared one is carried round.

    The servo's rate error is correlated with the high-passed yaw rate, by normalised LMS.
    """

    def __init__(self, yaw_rate: float) -> None:
        """Start by taking the camera to be carried round."""
        self.share = 0.0
        """Of a change in the vehicle's yaw rate, what the joint takes out by itself."""
        self.throw = 0.0
        """The greatest recent change within about half a second, rad/s."""
        self._absorbed = self._mean = yaw_rate

    def update(self, yaw_rate: float, error: float, duration: float, bandwidth: float) -> None:
        """`error` is the reference's rate less the joint's, and `bandwidth` the servo's, 1/s."""
        change = yaw_rate - self._absorbed
        self._absorbed += change * min(bandwidth * duration, 1.0)
        missed = error * change / (change * change + NOTICEABLE**2)
        self.share = clip(self.share + clip(missed, -1.0, 1.0) * duration / LEARNING_TIME, 0.0, 1.0)
        self.throw = max(self.throw * MEMORY / (MEMORY + duration), abs(yaw_rate - self._mean))
        self._mean += (yaw_rate - self._mean) * min(2.0 * duration, 1.0)
