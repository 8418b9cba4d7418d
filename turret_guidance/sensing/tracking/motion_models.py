"""Three models of how a subject moves, mixed by how well each has been predicting it (an IMM).

    still  ⇄  agile  ⇄  steady

A steady subject keeps its speed and turn, so that model smooths hard. Every stop, start and corner
passes through the agile one. How often this subject manoeuvres is learnt as it goes.
"""

from cmath import rect
from math import exp, expm1, sin, sqrt

import numpy as np

from turret_guidance.model.forecast import usual_speed
from turret_guidance.model.state import clip
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.tracking import kalman
from turret_guidance.sensing.tracking.kalman import Array, Gaussian

X, Y, VX, VY, TURN = range(5)
"""The state: position, velocity and turn rate."""
STILL, STEADY, AGILE = range(3)
ROWS = np.eye(5)
"""The measurement matrix of each entry of the state."""
AT_REST = np.diag([1.0, 1.0, 0.0, 0.0, 0.0])
"""The still model's transition matrix."""

FASTEST_TURN = 3.0
"""rad/s."""
TURN_PRIOR = 0.05
"""σ of a steady turn rate before any is seen, rad/s."""
TURN_DRIFT = 4e-4
"""How fast a steady subject's turn rate wanders, rad/s per √s."""
SPEED_DRIFT = 1e-3
"""How fast its velocity wanders, as a share of its pace, per √s."""
AGILE_SPEED_DRIFT = 0.35
"""The same in a manoeuvre."""
AGILE_TURN = 0.25
"""σ of the turn rate in a manoeuvre, rad/s."""
MANOEUVRE = 2.0
"""How long one lasts, s."""
RAREST = 1e-4
"""Manoeuvres a second, of a subject that has never been seen to make one."""
STARTS = 0.02
"""Starts a second, of a still one."""
HABIT_MEMORY = 60.0
"""Over how long its share of time spent manoeuvring is learnt, s."""
HABIT_GAIN = 0.8
"""How far that share is expected to last. At 1 it would keep itself up with no evidence."""
AT_FIRST = (0.2, 0.79, 0.01)
"""The probabilities of still, steady and agile for a new track."""
CONVINCING = 0.5
"""Below these odds of a manoeuvre, the steady model keeps its long memory unmixed."""
CAUTION = 10.0
"""The position's variance is wholly the agile model's from a probability of 1 / this."""
UNLIKELY = 1e-12
"""No model's probability falls below this."""


def coordinated_turn(state: Array, duration: float, keep: float) -> tuple[Array, Array]:
    """The state after an arc, and its Jacobian. Only the share `keep` of the turn rate lasts."""
    x, y, vx, vy, turn_rate = state.tolist()
    half_turn = 0.5 * keep * turn_rate * duration
    chord = rect(duration * sin(half_turn) / half_turn if half_turn else duration, half_turn)
    rotation = rect(1.0, 2.0 * half_turn)
    moved, velocity = chord * complex(vx, vy), rotation * complex(vx, vy)
    bend, swing = 0.5j * keep * duration * moved, 1j * keep * duration * velocity
    after = [x + moved.real, y + moved.imag, velocity.real, velocity.imag, keep * turn_rate]
    jacobian = [
        [1.0, 0.0, chord.real, -chord.imag, bend.real],
        [0.0, 1.0, chord.imag, chord.real, bend.imag],
        [0.0, 0.0, rotation.real, -rotation.imag, swing.real],
        [0.0, 0.0, rotation.imag, rotation.real, swing.imag],
        [0.0, 0.0, 0.0, 0.0, keep],
    ]
    return np.array(after), np.array(jacobian)


def process_noise(duration: float, position: float, velocity: float, turn_rate: float) -> Array:
    """Q, for random walks that add these variances over the duration."""
    noise = np.zeros((5, 5))
    noise[X, X] = noise[Y, Y] = position + velocity * duration**2 / 3.0
    noise[X, VX] = noise[VX, X] = noise[Y, VY] = noise[VY, Y] = velocity * duration / 2.0
    noise[VX, VX] = noise[VY, VY] = velocity
    noise[TURN, TURN] = turn_rate
    return noise


def _vector(mean: Array, first: int) -> complex:
    """The position or the velocity, as x + iy."""
    return complex(mean.item(first), mean.item(first + 1))


def _variance(covariance: Array, first: int) -> float:
    """Of the position or the velocity, averaged over both axes."""
    return 0.5 * abs(covariance.item(first, first) + covariance.item(first + 1, first + 1))


class MotionModels:
    """The three filters, and their mixture: `position`, `velocity`, `turn_rate` and `sigmas`."""

    def __init__(self, scenario: Scenario) -> None:
        """The sensor's range sets the scale of what is not yet known."""
        self._agility = scenario.tracker.agility
        self._pace = usual_speed(scenario)
        self._habit = 0.0
        """The share of the recent past that the subject has spent manoeuvring."""
        self.start(0j, 1.0, 0.0)

    def start(self, position: complex, noise: float, speed: float) -> None:
        """Begin a track at one position. `speed` is a rough idea of the subject's."""
        unknown, turning = (self._pace + 3.0 * speed) ** 2, TURN_PRIOR**2 * self._agility
        self._filters = Gaussian(
            np.tile([position.real, position.imag, 0.0, 0.0, 0.0], (3, 1)),
            np.array([np.diag([noise, noise, v, v, turning]) for v in (0.0, unknown, unknown)]),
        )
        self._probabilities = np.array(AT_FIRST)
        self._combine()

    def predict(self, duration: float, wander: float = 0.0) -> None:
        """Carry each model forward. `wander` is how fast the positions' error drifts, m²/s."""
        self._interact(duration)
        still, steady, agile = self._filters.mean
        keep, scale = exp(-duration / MANOEUVRE), self._agility**2 * duration
        means, jacobians = zip(
            (AT_REST @ still, AT_REST),
            coordinated_turn(steady, duration, 1.0),
            coordinated_turn(agile, duration, keep),
            strict=True,
        )
        drift, creep = wander * duration, scale * (SPEED_DRIFT * self._pace) ** 2
        steady_sigma = SPEED_DRIFT * (abs(_vector(steady, VX)) + self._pace)
        agile_sigma = AGILE_SPEED_DRIFT * (0.5 * abs(_vector(agile, VX)) + self._pace)
        noises = [
            process_noise(duration, drift + creep, 0.0, TURN_PRIOR**2),
            process_noise(duration, drift, scale * steady_sigma**2, scale * TURN_DRIFT**2),
            process_noise(duration, drift, scale * agile_sigma**2, (1 - keep**2) * AGILE_TURN**2),
        ]
        self._filters = kalman.predict(
            self._filters, np.array(means), np.array(jacobians), np.array(noises)
        )

    def take_position(self, position: complex, noise: float, gate: float) -> bool:
        """Correct by a position, unless it is more than `gate` σ from every model."""
        filters, squared_distance, likelihood = self._corrected(X, position, noise)
        accepted = bool(squared_distance.min() <= gate * gate)
        if accepted:
            self._weigh(filters, likelihood)
        self._combine()
        return accepted

    def take_twist(self, velocity: complex, noise: float, turn: float, turn_noise: float) -> None:
        """Correct by a velocity and a turn rate, each with its variance."""
        filters, _, likelihood = self._corrected(VX, velocity, noise)
        turn = clip(turn, -FASTEST_TURN, FASTEST_TURN)
        filters, _, _ = kalman.correct(filters, ROWS[TURN], turn, turn_noise or TURN_PRIOR**2)
        self._weigh(filters, likelihood)
        self._combine()

    def _corrected(
        self, first: int, vector: complex, noise: float
    ) -> tuple[Gaussian, Array, Array]:
        """Each filter after a measurement, its squared Mahalanobis distance and log likelihood."""
        filters, miss_x, of_x = kalman.correct(self._filters, ROWS[first], vector.real, noise)
        filters, miss_y, of_y = kalman.correct(filters, ROWS[first + 1], vector.imag, noise)
        squared_distance = miss_x**2 / of_x + miss_y**2 / of_y
        return filters, squared_distance, -0.5 * (squared_distance + np.log(of_x * of_y))

    def _interact(self, duration: float) -> None:
        """Pass probability from model to model, and with it a share of the estimate."""
        before = self._probabilities.tolist()
        self._habit -= (before[AGILE] - self._habit) * expm1(-duration / HABIT_MEMORY)
        flows = self._transitions(duration).T * before + UNLIKELY * np.eye(3)
        self._probabilities = flows.sum(axis=1)
        if before[AGILE] <= CONVINCING * before[STEADY]:
            flows[STEADY, AGILE] = 0.0
        self._filters = kalman.mix(self._filters, flows / flows.sum(axis=1, keepdims=True))

    def _transitions(self, duration: float) -> Array:
        """The chance of going from each row's model to each column's."""
        habit = HABIT_GAIN * self._habit / MANOEUVRE
        starts = -expm1(-duration * (STARTS * self._agility + habit))
        breaks = -expm1(-duration * (RAREST * self._agility + habit))
        ends = -expm1(-duration / MANOEUVRE)
        mean, covariance = self._filters.mean[AGILE], self._filters.covariance[AGILE]
        motion = abs(_vector(mean, VX)) ** 2 / (_variance(covariance, VX) + (0.1 * self._pace) ** 2)
        stops = 0.5 * ends * exp(-0.5 * motion)
        return np.array([
            [1.0 - starts, 0.0, starts],
            [0.0, 1.0 - breaks, breaks],
            [stops, ends - stops, 1.0 - ends],
        ])  # fmt: skip

    def _weigh(self, filters: Gaussian, log_likelihood: Array) -> None:
        filters.mean[:, TURN] = filters.mean[:, TURN].clip(-FASTEST_TURN, FASTEST_TURN)
        prior = np.maximum(self._probabilities, UNLIKELY)
        weights = prior * np.exp(log_likelihood - log_likelihood.max())
        self._filters, self._probabilities = filters, weights / weights.sum()

    def _combine(self) -> None:
        still, steady, agile = self._probabilities.tolist()
        # Squared, so that a mere suspicion does not shake the estimate.
        manoeuvring = agile**2 / (steady**2 + agile**2 + UNLIKELY**2)
        weights = [still, (1.0 - still) * (1.0 - manoeuvring), (1.0 - still) * manoeuvring]
        mean, covariance = kalman.mix(self._filters, np.array(weights))
        self.position, self.velocity = _vector(mean, X), _vector(mean, VX)
        self.turn_rate = float(mean[TURN])

        # A manoeuvre is under way before it can be proved, so the position's variance runs ahead.
        means, covariances = self._filters
        apart = abs(_vector(means[AGILE], X) - self.position)
        of_position, if_agile = _variance(covariance, X), _variance(covariances[AGILE], X)
        of_position += min(CAUTION * agile, 1.0) * max(if_agile + 0.5 * apart**2 - of_position, 0.0)
        of_turn = abs(
            covariances[STEADY, TURN, TURN] + manoeuvring * covariances[AGILE, TURN, TURN]
        )
        self.sigmas = (
            sqrt(of_position),
            sqrt(_variance(covariance, VX)),
            sqrt(of_turn) * abs(self.velocity),
        )
