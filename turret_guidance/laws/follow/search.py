"""A leader and a challenger, each improved by trying many variations of it at once."""

from math import copysign

import numpy as np

from turret_guidance.laws.follow.cost import Cost
from turret_guidance.laws.follow.newton import DAMPINGS, newton_steps
from turret_guidance.laws.rollouts.collision import REJECTED
from turret_guidance.laws.rollouts.envelope import STEPS, Batch
from turret_guidance.laws.rollouts.proposals import COUNT, proposals
from turret_guidance.laws.rollouts.rollout import CHANGE, Flights, Rollout
from turret_guidance.model.state import direction, wrap

OBVIOUS, NEWTON, OF_LEADER, OF_CHALLENGER, FRESH = 11, len(DAMPINGS), 30, 36, 35
"""The plans in a round, in this order. The first of each kind of variation is no change."""
LEADER, CHALLENGER, NEWCOMERS = np.cumsum([OBVIOUS + NEWTON, OF_LEADER, OF_CHALLENGER]).tolist()
TRIAL_ROUNDS = 6
"""A challenger that has not won by then gives way to a fresh one."""
ASIDE = 1.6
"""A way out leads this far from the subject's bearing, rad."""
GENTLE_SURGE, GENTLE_TURN = 0.4, 2.5
"""A stop uses this share of the surge, and would end the sharpest turn in so many horizons."""
LOYALTY = 0.97
"""Another plan takes over only at this share of the leader's cost, so that it does not dither."""


class Search:
    """The problem has several basins, such as an orbit either way: the challenger tries others."""

    def __init__(self, speed: float) -> None:
        """Start with both going straight on. Row 0 is the leader, and row 1 the challenger."""
        self.speeds: Batch = np.full((2, STEPS), speed, np.float32)
        self.yaw_rates: Batch = np.zeros((2, STEPS), np.float32)
        self._blend: Batch = np.zeros((2, STEPS), np.float32)
        """All the changes of yaw rate and speed that helped the leader in the last round."""
        self._drawn, self._age = 0, TRIAL_ROUNDS

    def shift(self) -> None:
        """Drop the first step, and repeat the last."""
        for rows in (self.speeds, self.yaw_rates, self._blend):
            rows[:, :-1] = rows[:, 1:]

    def improve(self, rollout: Rollout, cost: Cost) -> tuple[Flights, Batch]:
        """Play one round. Returns the leader's flight, and how far it loses the target."""
        speeds, yaws = self._field(rollout)
        stepped = newton_steps(rollout, cost, self.speeds[0], self.yaw_rates[0])
        speeds[OBVIOUS:LEADER], yaws[OBVIOUS:LEADER] = stepped
        flights = rollout.fly(speeds, yaws)
        costs, lost = cost(flights)
        leader = int(costs[:CHALLENGER].argmin())
        challenger = CHALLENGER + int(costs[CHALLENGER:NEWCOMERS].argmin())
        newcomer = NEWCOMERS + int(costs[NEWCOMERS:].argmin())
        self._age += 1
        if self._age > TRIAL_ROUNDS or costs[newcomer] < costs[challenger]:
            challenger, self._age = newcomer, 0
        if costs[challenger] < LOYALTY * costs[leader]:
            leader, challenger, self._age = challenger, leader, 0
        self._learn(flights, costs, leader)
        self.speeds = flights.speeds[[leader, challenger]]
        self.yaw_rates = flights.yaw_rates[[leader, challenger]]
        return Flights(*(part[leader] for part in flights)), lost[leader]

    def come_to_rest(
        self, rollout: Rollout, cost: Cost, yaw_rate: float
    ) -> tuple[Flights, Batch] | None:
        """Instead of a round, plan to stop gently from this yaw rate, unless that would hit."""
        envelope, speed = rollout.envelope, rollout.motion.speed
        braking = abs(speed) / (GENTLE_SURGE * envelope.surge)
        straightening = GENTLE_TURN * STEPS * envelope.step * abs(yaw_rate) / envelope.spin
        time = max(braking, straightening, 0.1 * envelope.step)
        left = np.tile(np.maximum(1.0 - rollout.times / time, 0.0), (2, 1))
        flights = rollout.fly(speed * left, yaw_rate * left)
        costs, lost = cost(flights)
        if costs[0] >= REJECTED:
            return None
        self.speeds, self.yaw_rates = flights.speeds, flights.yaw_rates
        self._blend[:] = 0.0
        return Flights(*(part[0] for part in flights)), lost[0]

    def _learn(self, flights: Flights, costs: Batch, leader: int) -> None:
        """Only the best variation is kept, but the others that helped show a way downhill."""
        helped = (costs[LEADER:CHALLENGER] < costs[LEADER]).astype(np.float32)
        if LEADER <= leader < CHALLENGER:
            helped[leader - LEADER] = 0.0
        for row, tried in enumerate((flights.yaw_rates, flights.speeds)):
            self._blend[row] = helped @ (tried[LEADER:CHALLENGER] - tried[LEADER])

    def _field(self, rollout: Rollout) -> tuple[Batch, Batch]:
        """The speeds and the yaw rates of every plan in the round."""
        stock, spin, (slowest, fastest) = proposals(), rollout.envelope.spin, rollout.band
        start = self._drawn = (self._drawn + NEWCOMERS) % (COUNT - NEWCOMERS)
        varied, fresh = slice(start, start + NEWCOMERS), slice(start, start + FRESH)
        yaws = np.empty((NEWCOMERS + FRESH, STEPS), np.float32)
        speeds = np.empty_like(yaws)
        for field, own, changes, scale in (
            (yaws, self.yaw_rates, stock.yaw_changes, spin),
            (speeds, self.speeds, stock.speed_changes, fastest - slowest),
        ):
            np.multiply(changes[varied], scale, out=field[:NEWCOMERS])
            field[:LEADER] = field[LEADER] = field[CHALLENGER] = 0.0
            field[:CHALLENGER] += own[0]
            field[CHALLENGER:NEWCOMERS] += own[1]
        kept = stock.kept[fresh]
        yaws[NEWCOMERS:] = np.where(kept, self.yaw_rates[0], stock.yaws[fresh] * spin)
        paces = np.where(kept, self.speeds[0], slowest + (fastest - slowest) * stock.speeds[fresh])
        speeds[NEWCOMERS:] = paces
        self._add_obvious(rollout, speeds, yaws)
        return speeds, yaws

    def _add_obvious(self, rollout: Rollout, speeds: Batch, yaws: Batch) -> None:
        """Tidier forms of the leader, which the first rows already hold; and the plainest plans."""
        (slowest, fastest), spin = rollout.band, rollout.envelope.spin
        for row, share in ((0, 0.5), (1, 0.2)):
            yaws[row] += share * self._blend[0]
            speeds[row] += share * self._blend[1]
        for field in (yaws, speeds):
            field[2, 1:-1] = 0.5 * field[2, 1:-1] + 0.25 * (field[2, 2:] + field[2, :-2])
        yaws[3] *= 0.85
        yaws[4], speeds[4] = 0.0, max(slowest, 0.0)
        subject = rollout.hazards[0]
        bearing = direction(subject.offset) - rollout.motion.crab
        yaws[5:8] = _turn_by(bearing, rollout)
        speeds[5], speeds[6] = fastest, abs(subject.velocity + subject.drift)
        speeds[8] = slowest
        for row, side in ((9, ASIDE), (10, -ASIDE)):  # Out of its way, once facing past it.
            yaws[row] = _turn_by(wrap(bearing + side), rollout)
            speeds[row] = np.where(abs(yaws[row]) < 0.5 * spin, fastest, max(slowest, 0.0))


def _turn_by(angle: float, rollout: Rollout) -> Batch:
    """The yaw rates that make a turn at once, and then go straight."""
    turned = np.minimum(rollout.envelope.spin * rollout.times, abs(angle))
    rates: Batch = (turned @ CHANGE) * (copysign(1.0, angle) / rollout.steps)
    return rates
