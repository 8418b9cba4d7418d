"""One round of the search: the plan, variations on it and on a challenger, and seeds."""

from collections.abc import Sequence

import numpy as np

from turret_guidance.laws.rollouts.envelope import STEPS, Batch
from turret_guidance.laws.rollouts.proposals import COUNT, proposals
from turret_guidance.laws.rollouts.rollout import Flights, Rollout
from turret_guidance.laws.route.cost import Cost
from turret_guidance.laws.route.seeds import Seed

OF_LEADER, OF_CHALLENGER, FRESH = 48, 24, 20
LOYALTY = 0.97
"""Another plan takes over only at this share of the leader's cost, so that it does not dither."""


class Search:
    """Plans are [speed or yaw rate, step]. The challenger is the best of the rest."""

    def __init__(self, speed: float) -> None:
        """Start with both going straight on."""
        self.leader: Batch = np.zeros((2, STEPS), np.float32)
        self.leader[0] = speed
        self._challenger, self._downhill = self.leader.copy(), np.zeros_like(self.leader)
        self._drawn = 0

    def shift(self) -> None:
        """Drop the first step, and repeat the last."""
        for plan in (self.leader, self._challenger, self._downhill):
            plan[:, :-1] = plan[:, 1:]

    def improve(self, rollout: Rollout, cost: Cost, seeds: Sequence[Seed]) -> Flights:
        """Play one round, and return the leader's flight."""
        own, others = self._plans(rollout)
        plans = np.concatenate([own, others, np.array(seeds, np.float32)])
        flights = rollout.fly(plans[:, 0], plans[:, 1])
        plans, costs, count = (
            np.stack([flights.speeds, flights.yaw_rates], 1),
            cost(flights),
            len(own),
        )
        leader, challenger = int(costs[:count].argmin()), count + int(costs[count:].argmin())
        helped = costs[:count] < costs[0]
        helped[leader] = False
        self._downhill = (plans[:count][helped] - plans[0]).sum(axis=0)
        if costs[challenger] < LOYALTY * costs[leader]:
            leader, challenger = challenger, leader
        self.leader, self._challenger = plans[leader], plans[challenger]
        return Flights(*(part[leader] for part in flights))

    def _plans(self, rollout: Rollout) -> tuple[Batch, Batch]:
        """The leader and its variations; the challenger, its variations and fresh manoeuvres."""
        stock, (slowest, fastest), leader = proposals(), rollout.band, self.leader
        scales = np.array([[fastest - slowest], [rollout.envelope.spin]], np.float32)
        count = OF_LEADER + OF_CHALLENGER
        self._drawn = (self._drawn + count) % (COUNT - count)
        varied, fresh = (slice(self._drawn, self._drawn + each) for each in (count, FRESH))
        changes = np.stack([stock.speed_changes[varied], stock.yaw_changes[varied]], 1) * scales
        manoeuvres = np.stack([stock.speeds[fresh], stock.yaws[fresh]], 1) * scales
        manoeuvres[:, 0] += slowest
        smoother, slower, stopping = leader.copy(), leader.copy(), leader.copy()
        smoother[:, 1:-1] = 0.5 * leader[:, 1:-1] + 0.25 * (leader[:, 2:] + leader[:, :-2])
        slower[0] *= 0.8
        stopping[:, STEPS // 2 :] = 0.0  # What was clear stays clear, as the horizon moves on.
        downhill = [leader + share * self._downhill for share in (0.2, 0.5)]
        tidied = [leader, smoother, slower, stopping, 0.0 * leader, *downhill]
        others = [
            [self._challenger],
            self._challenger + changes[OF_LEADER:],
            np.where(stock.kept[fresh, None], leader, manoeuvres),
        ]
        return np.concatenate([tidied, leader + changes[:OF_LEADER]]), np.concatenate(others)
