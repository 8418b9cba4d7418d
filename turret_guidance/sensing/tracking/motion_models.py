"""Three models of how a subject moves, mixed by how well each has been predicting it (an IMM).

    still  ⇄  agile  ⇄  steady

A steady subject keeps its speed and turn, so that model smooths hard. Every stop, start and corner
passes through the agile one. How often this subject manoeuvres is learnt as it goes.
"""

from collections.abc import Sequence
from math import exp, expm1, sqrt

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.tracking.estimate import Estimate

WALKING_RANGE = 8.0
"""A sensor of this range, m, is taken to watch a subject of about 1 m/s; pace goes as √range."""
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
RESTLESS = 0.02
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
"""The position's doubt is wholly the agile model's from a probability of 1 / this."""
UNLIKELY = 1e-12
"""No model's probability falls below this."""


class MotionModels:
    """The three estimates, and their mixture: `position`, `velocity`, `turn_rate` and `spread`."""

    def __init__(self, scenario: Scenario) -> None:
        """The sensor's range sets the scale of what is not yet known."""
        self._agility = scenario.tracker.agility
        self._pace = sqrt(scenario.sensor.range / WALKING_RANGE)
        self._habit = 0.0
        """The share of late that the subject has spent manoeuvring."""
        self.start(0j, 1.0, 0.0)

    def start(self, position: complex, noise: float, speed: float) -> None:
        """Begin a track at one position. `speed` is a rough idea of the subject's."""
        unknown = (self._pace + 3.0 * speed) ** 2
        turning = TURN_PRIOR**2 * self._agility
        self._estimates = [
            Estimate(position, 0j, 0.0, noise, 0j, of_velocity, 0j, 0j, turning)
            for of_velocity in (0.0, unknown, unknown)
        ]
        self._weights = list(AT_FIRST)
        self._mix()

    def predict(self, duration: float) -> None:
        """Let the subject change its ways, and carry each model forward."""
        self._switch(duration)
        still, steady, agile = self._estimates
        drift, keep = self._agility**2 * duration, exp(-duration / MANOEUVRE)
        creep = drift * (SPEED_DRIFT * self._pace) ** 2
        steady_push = drift * (SPEED_DRIFT * (abs(steady.velocity) + self._pace)) ** 2
        agile_push = drift * (AGILE_SPEED_DRIFT * (0.5 * abs(agile.velocity) + self._pace)) ** 2
        self._estimates = [
            Estimate(still.position, 0j, 0.0, still.pp + creep, 0j, 0.0, 0j, 0j, TURN_PRIOR**2),
            steady.after(duration, steady_push, drift * TURN_DRIFT**2),
            agile.after(duration, agile_push, (1.0 - keep * keep) * AGILE_TURN**2, keep),
        ]

    def take_position(self, position: complex, noise: float, gate: float) -> bool:
        """Correct by a position, unless its squared distance from every model exceeds the gate."""
        estimates, distances, likelihoods = zip(
            *[each.given_position(position, noise) for each in self._estimates], strict=True
        )
        if min(distances) > gate:
            self._mix()
            return False
        self._weigh(estimates, likelihoods)
        return True

    def take_twist(self, velocity: complex, noise: float, turn: float, turn_noise: float) -> None:
        """Correct by a velocity and a turn rate, each with its variance."""
        estimates, likelihoods = zip(
            *[each.given_velocity(velocity, noise) for each in self._estimates], strict=True
        )
        turn_noise = turn_noise or TURN_PRIOR**2
        self._weigh([each.given_turn_rate(turn, turn_noise) for each in estimates], likelihoods)

    def _switch(self, duration: float) -> None:
        """Pass probability from model to model, and with it a share of the estimate."""
        still, steady, agile = self._estimates
        of_still, of_steady, of_agile = self._weights
        self._habit -= (of_agile - self._habit) * expm1(-duration / HABIT_MEMORY)
        habit = HABIT_GAIN * self._habit / MANOEUVRE
        starts = -of_still * expm1(-duration * (RESTLESS * self._agility + habit))
        breaks = -of_steady * expm1(-duration * (RAREST * self._agility + habit))
        ends = -of_agile * expm1(-duration / MANOEUVRE)
        motion = abs(agile.velocity) ** 2 / (agile.vv + (0.1 * self._pace) ** 2)
        stops = 0.5 * ends * exp(-0.5 * motion)
        goes_on = of_agile - ends + UNLIKELY
        self._weights = weights = [
            of_still - starts + stops + UNLIKELY,
            of_steady - breaks + ends - stops + UNLIKELY,
            goes_on + starts + breaks,
        ]
        convincing = of_agile > CONVINCING * of_steady
        self._estimates = [
            still.blend(agile, stops / weights[0]),
            steady.blend(agile, (ends - stops) / weights[1]) if convincing else steady,
            agile.blend(steady, breaks / (goes_on + breaks)).blend(still, starts / weights[2]),
        ]

    def _weigh(self, estimates: Sequence[Estimate], likelihoods: Sequence[float]) -> None:
        best = max(likelihoods)
        self._estimates = list(estimates)
        self._weights = [
            max(weight, UNLIKELY) * exp(likelihood - best)
            for weight, likelihood in zip(self._weights, likelihoods, strict=True)
        ]
        self._mix()

    def _mix(self) -> None:
        total = sum(self._weights)
        self._weights = of_still, of_steady, of_agile = [each / total for each in self._weights]
        still, steady, agile = self._estimates
        # Squared, so that a mere suspicion does not shake the estimate.
        manoeuvring = of_agile**2 / (of_steady**2 + of_agile**2 + UNLIKELY**2)
        mixed = steady.blend(agile, manoeuvring).blend(still, of_still)
        self.position, self.velocity, self.turn_rate = mixed[:3]
        # A manoeuvre is under way before it can be proved, so the position's doubt runs ahead.
        strayed = agile.pp + 0.5 * abs(agile.position - mixed.position) ** 2
        of_position = mixed.pp + min(CAUTION * of_agile, 1.0) * max(strayed - mixed.pp, 0.0)
        of_turn = steady.ww + manoeuvring * agile.ww
        self.spread = sqrt(of_position), sqrt(mixed.vv), sqrt(of_turn) * abs(mixed.velocity)
