"""A constant-turn extended Kalman filter for the target.

The state is (x, y, vx, vy, turn rate). Cartesian velocity stays well defined for a target at rest.
"""

from cmath import exp
from math import atan2, cos, hypot, sin, sqrt

import numpy as np

from turret_guidance.model.state import Body, Vector3, clip
from turret_guidance.scenario.actuator import Array
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import HUGE
from turret_guidance.sensing.samples import NANOSECONDS

GATE = 25.0
"""The squared Mahalanobis distance beyond which a position is an outlier."""
OUTLIERS_TO_RESTART = 3
POSITIONS_TO_START = 3
TURN_PRIOR = 0.05
"""σ of the turn rate before any is seen, rad/s."""
TURN_DRIFT = 1e-3
"""How fast a steady target's turn rate wanders, rad/s per √s."""
SPEED_DRIFT = 2e-3
"""How fast its velocity wanders, as a share of its speed, per √s."""
BIAS_MEMORY = 0.15
BIAS_ALARM = 11.0
"""χ² of the smoothed innovation that means a manoeuvre."""
MAX_BOOST = 1e6


class NoiseEstimate:
    """Learns σ² of the positions from how far each lies off the line through its neighbours."""

    MEMORY = 50
    CLAMP = 9.0
    """One outlier raises the estimate by no more than a sample of this many σ²."""

    def __init__(self, guess: float) -> None:
        """`guess` is σ, and counts for a few samples."""
        self.variance = guess * guess
        self._floor = 1e-4 * self.variance
        self._count = 2
        self._recent: list[tuple[int, complex]] = []

    def update(self, stamp: int, position: complex) -> None:
        """Take the next position."""
        self._recent = [*self._recent[-2:], (stamp, position)]
        if len(self._recent) < 3:
            return
        (t0, before), (t1, middle), (t2, after) = self._recent
        if not t0 < t1 < t2:
            return
        share = (t1 - t0) / (t2 - t0)
        off = abs(middle - before - share * (after - before))
        sample = 0.5 * off * off / (1.0 + share**2 + (1.0 - share) ** 2)
        self._count = min(self._count + 1, self.MEMORY)
        self.variance += (min(sample, self.CLAMP * self.variance) - self.variance) / self._count
        self.variance = max(self.variance, self._floor)


class ConstantTurnFilter:
    """Estimates a target's arc from its positions, and from its twist where there is one.

    It expects a steady turn, so that it smooths hard. Innovations that lean one way raise the
    process noise until they stop; several outliers in a row start a new track.
    """

    def __init__(self, scenario: Scenario) -> None:
        """The sensor's range sets the scale of what is not yet known."""
        self._scale = scenario.sensor.range
        self._agility = scenario.tracker.agility
        self._given_variance = scenario.tracker.position_noise**2
        self.reset()

    def reset(self) -> None:
        """Forget the track, and what has been learnt of the noise."""
        self._noise = NoiseEstimate(0.01 * self._scale)
        self._mean: Array = np.zeros(5)
        self._covariance: Array = np.eye(5)
        self._stamp = self._count = self._outliers = 0
        self._bias: Array = np.zeros(2)
        self._boost = 1.0

    @property
    def ready(self) -> bool:
        """Whether the velocity is known."""
        return self._count >= POSITIONS_TO_START

    @property
    def body(self) -> Body:
        """The estimate at the last position used."""
        x, y, vx, vy, turn_rate = self._mean.tolist()
        return Body(x, y, atan2(vy, vx), hypot(vx, vy), turn_rate)

    @property
    def spread(self) -> Vector3:
        """Standard deviations of its position, velocity and lateral acceleration."""
        xx, yy, uu, vv, ww = np.abs(self._covariance.diagonal()).tolist()
        return sqrt(max(xx, yy)), sqrt(max(uu, vv)), sqrt(ww) * hypot(*self._mean[2:4])

    def update(
        self, stamp: int, x: float, y: float, motion: Body | None, variance: Vector3
    ) -> bool:
        """Take a position, with the twist if any. False if it is an outlier and was not used."""
        of_position, of_velocity, of_turn = (min(v, HUGE) if v > 0.0 else 0.0 for v in variance)
        self._noise.update(stamp, complex(x, y))
        noise = of_position or self._given_variance or self._noise.variance
        if self._count and not self._follow(stamp, x, y, noise):
            self._outliers += 1
            if self._outliers < OUTLIERS_TO_RESTART:
                return False
            self._count = 0
        if not self._count:
            self._start(x, y, noise)
        self._stamp, self._outliers = stamp, 0
        self._count += 1
        if motion is not None:
            _, _, heading, speed, turn_rate = motion
            of_velocity = of_velocity or (0.05 * speed) ** 2 + 1e-6
            self._correct(2, speed * cos(heading), of_velocity)
            self._correct(3, speed * sin(heading), of_velocity)
            self._correct(4, turn_rate, of_turn or TURN_PRIOR**2)
            self._count += POSITIONS_TO_START
        return True

    def _start(self, x: float, y: float, noise: float) -> None:
        unknown = (10.0 * self._scale) ** 2
        self._mean = np.array([x, y, 0.0, 0.0, 0.0])
        self._covariance = np.diag([noise, noise, unknown, unknown, TURN_PRIOR**2 * self._agility])
        self._bias, self._boost = np.zeros(2), 1.0

    def _follow(self, stamp: int, x: float, y: float, noise: float) -> bool:
        mean, covariance = self._predict((stamp - self._stamp) / NANOSECONDS)
        innovation = np.array([x, y]) - mean[:2]
        surprise = innovation / np.sqrt(covariance.diagonal()[:2] + noise)
        if not surprise @ surprise <= GATE:
            self._boost = min(10.0 * self._boost, MAX_BOOST)
            return False
        self._mean, self._covariance = mean, covariance
        self._correct(0, x, noise)
        self._correct(1, y, noise)
        self._bias += BIAS_MEMORY * (surprise - self._bias)
        leaning = float(self._bias @ self._bias) * (2.0 - BIAS_MEMORY) / BIAS_MEMORY
        self._boost = clip(self._boost * (4.0 if leaning > BIAS_ALARM else 0.9), 1.0, MAX_BOOST)
        return True

    def _predict(self, duration: float) -> tuple[Array, Array]:
        x, y, vx, vy, turn_rate = self._mean.tolist()
        velocity, half_turn = complex(vx, vy), 0.5 * turn_rate * duration
        chord = duration * exp(1j * half_turn) * (sin(half_turn) / half_turn if half_turn else 1.0)
        rotation = exp(2j * half_turn)
        moved, turned = chord * velocity, rotation * velocity
        bend, swing = 0.5j * duration * moved, 1j * duration * turned
        jacobian = np.array(
            [
                [1.0, 0.0, chord.real, -chord.imag, bend.real],
                [0.0, 1.0, chord.imag, chord.real, bend.imag],
                [0.0, 0.0, rotation.real, -rotation.imag, swing.real],
                [0.0, 0.0, rotation.imag, rotation.real, swing.imag],
                [0.0, 0.0, 0.0, 0.0, 1.0],
            ]
        )
        drift = self._boost * self._agility**2 * duration
        of_velocity = drift * (SPEED_DRIFT * (abs(velocity) + 1e-2 * self._scale)) ** 2
        of_turn = min(drift * TURN_DRIFT**2, duration)
        wander = np.diag([0.0, 0.0, of_velocity, of_velocity, of_turn])
        covariance = jacobian @ (self._covariance + wander) @ jacobian.T
        mean = np.array([x + moved.real, y + moved.imag, turned.real, turned.imag, turn_rate])
        return mean, covariance

    def _correct(self, index: int, measured: float, noise: float) -> None:
        """One scalar update, in Joseph's form so that the covariance stays positive."""
        gain = self._covariance[index] / (self._covariance[index, index] + noise)
        self._mean = self._mean + gain * (measured - self._mean[index])
        keep = np.eye(5)
        keep[:, index] -= gain
        self._covariance = keep @ self._covariance @ keep.T + noise * gain[:, None] * gain
